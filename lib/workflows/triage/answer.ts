/** The agent's triage, reduced to what it is allowed to say. */

import * as z from "zod";
import { bullets, isBlank, join, oneLine, paragraphs, prose } from "../../markdown/parts.ts";
import type { RunInfo } from "../../engine/workflow.ts";
import { type Facts, MAX_QUESTIONS, type Triage } from "./conclude.ts";

export const ANSWER = z.object({
  summary: z.string().describe("One sentence for maintainers: what the issue is about."),
  labels: z.array(z.string()).describe("Names from the labels to choose from."),
  issue_body: z.string().optional().describe(
    "For maintainers: the likely cause, the files involved, and who knows them.",
  ),
  statements: z.string().optional().describe("For the reporter: only what helps them now, such as a workaround."),
  follow_up_questions: z.array(z.object({ question: z.string(), reasoning: z.string().optional() })).optional()
    .describe("At most five questions that only the reporter can answer, each with the reason for maintainers."),
  duplicate_of: z.array(z.object({ issue_number: z.number().int(), similarity_reason: z.string().optional() }))
    .optional()
    .describe("Listed older issues that report the same thing."),
});
export type Answer = z.infer<typeof ANSWER>;

export function fromAnswer({ say }: RunInfo, { shortlist }: Facts, answer: Answer): Triage {
  const duplicates = new Map(
    (answer.duplicate_of ?? []).filter(({ issue_number }) => shortlist.includes(issue_number))
      .map(({ issue_number, similarity_reason = "" }) => [issue_number, similarity_reason]),
  );
  const questions = (answer.follow_up_questions ?? []).filter(({ question }) => question.trim()).slice(
    0,
    duplicates.size ? 0 : MAX_QUESTIONS,
  );
  const reasons = bullets(
    questions.flatMap(({ question, reasoning }) =>
      reasoning ? [join([oneLine(question), oneLine(reasoning)], " ")] : []
    ),
  );
  return {
    labels: answer.labels,
    complete: true,
    statements: prose(answer.statements?.trim() ?? ""),
    questions: questions.map(({ question }) => oneLine(question)),
    duplicates: [...duplicates].map(([number, reason]) => ({ number, reason })),
    details: paragraphs(
      prose(answer.summary.trim()),
      prose(answer.issue_body?.trim() ?? ""),
      isBlank(reasons) ? undefined : say("triage-new-issues.details_questions", { questions_markdown: reasons }),
    ),
  };
}
