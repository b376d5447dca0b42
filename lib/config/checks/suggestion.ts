import { nearest } from "../../system/nearest.ts";

/** The fix for a name that is not one of `names`: the nearest, or else all of them. */
export function suggestion(word: string, names: readonly string[]): string {
  const near = nearest(word, names);
  return near === undefined ? `Use one of: ${names.join(", ")}.` : `Did you mean "${near}"?`;
}
