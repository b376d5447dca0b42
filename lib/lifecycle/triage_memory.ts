/** What triage keeps in its markers, which `learn` reads too. */

import * as z from "zod";
import { memoryReader } from "../engine/memory.ts";

export const triageMemory = memoryReader({
  /** The labels that Ozma applied. */
  labels: z.array(z.string()),
  /** The issues that the comment names as likely duplicates. */
  duplicates: z.array(z.number()),
  /** The comment has questions for the reporter. */
  asks: z.boolean(),
  /** A digest of all that the reporter had written when it was read. */
  read: z.string(),
  /** A later round has dealt with the answer, or has taken this one's place. */
  folded: z.boolean(),
});
export type TriageMemory = ReturnType<typeof triageMemory>;
