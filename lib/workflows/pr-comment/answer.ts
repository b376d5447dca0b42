import * as z from "zod";

export const ANSWER = z.object({
  summary: z.string().describe(
    "The reply to the maintainer: what you changed and how you checked it, or why you did not.",
  ),
  pr_title: z.string().optional().describe("Only if the pull request's scope changed: its new title."),
  pr_summary: z.string().optional().describe("Only if the pull request's scope changed: its whole new description."),
  resolved_review_comments: z.array(z.object({ comment_id: z.number().int(), summary: z.string().optional() }))
    .optional()
    .describe("The inline comments that your change fully settles, each with one sentence on how."),
  kept_files: z.array(z.string()).optional().describe(
    "Only in a merge: the paths in conflict that have no markers, and are right as they stand in the checkout.",
  ),
});

export type Answer = z.infer<typeof ANSWER>;
