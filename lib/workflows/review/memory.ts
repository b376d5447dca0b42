import * as z from "zod";
import { memoryReader } from "../../engine/memory.ts";
import { COVERAGE } from "../../lifecycle/coverage.ts";

export const reviewMemory = memoryReader({
  /** Counted from 1. Older markers have no number, no `coverage` and no `verdict`. */
  round: z.number(),
  /** The commit that was reviewed. */
  head: z.string(),
  coverage: COVERAGE,
  /** What the review was submitted as, which GitHub no longer says once it is dismissed. */
  verdict: z.enum(["APPROVE", "REQUEST_CHANGES", "COMMENT"]),
  /** The requests that were automatic re-reviews. */
  rereviews: z.array(z.string()),
  /** The requests that came from non-maintainers. */
  asked: z.array(z.string()),
  /** Digests of the findings. */
  findings: z.array(z.string()),
  /** On an inline comment: its finding's id. */
  finding: z.string(),
  /** The threads that this round found fixed. */
  fixed: z.array(z.number()),
  /** The stakeholders who were asked. */
  reviewers: z.array(z.string()),
});
export type ReviewMemory = ReturnType<typeof reviewMemory>;
