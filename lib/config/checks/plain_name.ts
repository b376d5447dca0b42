import * as z from "zod";
import { explained } from "../yaml/schema_issues.ts";

/** A name that may have been pasted from a web page or a word processor. */
export const plainName = z.string().trim().min(1).refine(
  (value) => !/^[“”„‘’]/.test(value),
  explained("curly quotes would become part of the name", 'Use straight quotes ("), or none.'),
).overwrite((value) => value.replaceAll("\u00a0", " "));
