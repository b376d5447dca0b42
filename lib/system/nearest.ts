import { distance } from "fastest-levenshtein";

/** Longer than any name; comparing such a word would only cost time. */
const MAX_LENGTH = 200;

/** The candidate that `word` was most likely meant to be, or nothing when none is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > MAX_LENGTH) return undefined;
  const typed = fold(word);
  let best: { candidate: string; edits: number } | undefined;
  for (const candidate of candidates) {
    const name = fold(candidate);
    const edits = distance(typed, name);
    const close = edits <= Math.min(typed.length - 1, Math.max(2, Math.max(typed.length, name.length) / 3));
    const partOf = Math.min(typed.length, name.length) >= 3 && (name.includes(typed) || typed.includes(name));
    if ((close || partOf) && (!best || edits < best.edits)) best = { candidate, edits };
  }
  return best?.candidate;
}

function fold(name: string): string {
  return name.toLowerCase().replace(/[-\s]/g, "_");
}
