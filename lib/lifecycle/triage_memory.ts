import * as z from "zod";
import { memoryReader } from "../engine/memory.ts";

export const triageMemory = memoryReader({
  /** The labels that Ozma applied. */
  labels: z.array(z.string()),
});
