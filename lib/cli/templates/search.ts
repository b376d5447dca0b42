/** Finds templates by what they say. */
import type { Entry } from "./entries.ts";

/** Fewer words than this in a row could be any template's. */
const MIN_RUN = 4;

/**
 * The entries whose text has the words in a row; else those that have them all, anywhere; else those that share the
 * longest run with them, as a sentence from a posted comment does, which has values where its template has placeholders.
 */
export function findByWording(entries: readonly Entry[], query: string): Entry[] {
  const wanted = wordsOf(query);
  const searchable = entries.map((entry) => ({
    entry,
    said: ` ${wordsOf(`${entry.text} ${entry.default_text}`.replace(/\]\([^)]*\)/g, "")).join(" ")} `,
    all: wordsOf(`${entry.id} ${entry.purpose} ${entry.text} ${entry.default_text}`).join(" "),
  }));
  const withRun = (length: number): typeof searchable => {
    const runs = wanted.slice(length - 1).map((_, start) => ` ${wanted.slice(start, start + length).join(" ")} `);
    return searchable.filter(({ said }) => runs.some((run) => said.includes(run)));
  };
  let found = wanted.length > 1 ? withRun(wanted.length) : [];
  if (!found.length) found = searchable.filter(({ all }) => wanted.every((word) => all.includes(word)));
  for (let length = Math.min(wanted.length, 12); !found.length && length >= MIN_RUN; length--) found = withRun(length);
  return found.map(({ entry }) => entry);
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}
