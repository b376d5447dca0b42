/** The stretch of a file where most of an issue's terms come together. */

import type { Query } from "./query.ts";

export interface Passage {
  /** The summed worth of the different terms in it. */
  score: number;
  /** Where in the text its first and last matching terms start. */
  start: number;
  end: number;
}

/** The best stretch of `length` terms. `worth` has a value for each of the query's slots. */
export function bestPassage(text: string, query: Query, worth: Float64Array, length: number): Passage {
  const { terms, starts } = query.scanner.scan(text);
  const hits: { at: number; slot: number }[] = [];
  terms.forEach((term, at) => {
    const slot = query.slotOf(term);
    if (slot !== undefined) hits.push({ at, slot });
  });
  const counts = new Uint32Array(worth.length);
  let best = { score: 0, start: 0, end: 0 };
  let [first, score] = [0, 0];
  for (const { at, slot } of hits) {
    if (counts[slot]++ === 0) score += worth[slot];
    for (; hits[first].at <= at - length; first++) {
      if (--counts[hits[first].slot] === 0) score -= worth[hits[first].slot];
    }
    if (score > best.score) best = { score, start: starts[hits[first].at], end: starts[at] };
  }
  return best;
}
