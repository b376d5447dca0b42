import * as z from "zod";
import { memoryReader } from "../../engine/memory.ts";

export const reviewMemory = memoryReader({
  /** The commit that was reviewed. */
  head: z.string(),
  /** The requests that were automatic re-reviews. */
  rereviews: z.array(z.string()),
  /** The requests that came from non-maintainers. */
  asked: z.array(z.string()),
  /** Digests of the findings. */
  findings: z.array(z.string()),
  /** The stakeholders who were asked. */
  reviewers: z.array(z.string()),
});
export type ReviewMemory = ReturnType<typeof reviewMemory>;
