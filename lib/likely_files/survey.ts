/** The first reading: one pass over every file, which keeps only how often it has each of the terms. */

import type { Term } from "../words/terms.ts";
import { framesOf, mentionFinder } from "./mentions.ts";
import { type PathMatch, pathMatcher } from "./path_match.ts";
import type { Query } from "./query.ts";
import { extensionOf, roleOf, rolesInQuestion } from "./roles.ts";

export interface TextFile {
  path: string;
  text: string;
}

/** How many characters of a file are read. */
const MOST_READ = { central: 400_000, aside: 20_000 };
const LENGTH_DISCOUNT = 0.75;

interface Tally extends TextFile {
  /** Whether it is source, or else the kind of file that the issue is about. */
  central: boolean;
  /** Its number of terms. */
  length: number;
  /** A flat list of slot, count, slot, count, for the terms that it has. */
  counts: Uint16Array;
}

export interface Candidate extends Tally, PathMatch {
  /** From 0 to 1: how surely the issue names this file. */
  mention: number;
  /** 1 for the innermost of the project's own files in a stack trace, 1/2 for the next, and so on. */
  frame: number;
  /** The share of the title's terms that it has, or 0 when that is fewer than two. */
  titleShare: number;
}

export class Survey {
  readonly candidates: Candidate[];
  /** For each of the terms, its inverse document frequency among the central files. */
  readonly rarities: Float64Array;
  readonly #meanLength: number;
  readonly #extensionShares = new Map<string, number>();

  constructor(readonly query: Query, given: readonly TextFile[]) {
    const files = [...new Map(given.map((file) => [file.path, file])).values()];
    const findMentions = mentionFinder(files.map(({ path }) => path));
    const titled = new Set(
      findMentions(query.title).filter(({ certainty }) => certainty === 1).map(({ path }) => path),
    );
    const roles = rolesInQuestion(query.title);
    const inQuestion = files.map(({ path, text }) => titled.has(path) || roles.includes(roleOf(path, text)));
    const anyInQuestion = inQuestion.includes(true);
    const scratch = new Uint16Array(query.slots.size);
    const tallies = files.map((file, i) => tally(file, inQuestion[i] || !anyInQuestion, query, scratch));

    const central = tallies.filter((file) => file.central);
    const totalLength = Math.max(1, central.reduce((sum, { length }) => sum + length, 0));
    const holders = new Float64Array(query.slots.size);
    for (const { path, length, counts } of central) {
      for (let k = 0; k < counts.length; k += 2) holders[counts[k]]++;
      this.#extensionShares.set(extensionOf(path), this.extensionShare(path) + length / totalLength);
    }
    this.rarities = holders.map((count) => Math.log(1 + (central.length - count + 0.5) / (count + 0.5)));
    this.#meanLength = totalLength / central.length;

    const centralPaths = new Set(central.map(({ path }) => path));
    const mentions = findMentions(`${query.title}\n${query.body}`);
    const certainties = new Map(
      mentions.toSorted((a, b) => a.certainty - b.certainty).map((m) => [m.path, m.certainty]),
    );
    const frames = [...new Set(framesOf(mentions, query.body))].filter((path) => centralPaths.has(path));
    const matchPath = pathMatcher(query, [...centralPaths]);
    this.candidates = tallies.map((file) => ({
      ...file,
      ...matchPath(file.path),
      mention: certainties.get(file.path) ?? 0,
      frame: frames.includes(file.path) ? 1 / (1 + frames.indexOf(file.path)) : 0,
      titleShare: titleShare(file, query),
    }));
  }

  /** The files that have anything in common with the issue, roughly the likeliest first. */
  roughOrder(): Candidate[] {
    const matches = this.candidates.filter(({ counts, name, mention }) => counts.length > 0 || name > 0 || mention > 0)
      .map((candidate) => ({ candidate, text: this.bm25(candidate, this.query.weights.all, 1.2) }));
    const central = matches.filter(({ candidate }) => candidate.central);
    const bestText = central.reduce((best, { text }) => Math.max(best, text), Number.EPSILON);
    const bestName = central.reduce((best, { candidate }) => Math.max(best, candidate.name), Number.EPSILON);
    return matches.map(({ candidate, text }) => ({
      candidate,
      score: text / bestText + 0.4 * candidate.name / bestName + 0.5 * candidate.mention +
        0.02 * Math.log1p(candidate.length),
    })).sort((a, b) => b.score - a.score || (a.candidate.path < b.candidate.path ? -1 : 1))
      .map(({ candidate }) => candidate);
  }

  /** `saturation` is BM25's k1: the higher it is, the more a term's repeats count. */
  bm25({ counts, length }: Tally, weights: Float64Array, saturation: number): number {
    const half = saturation * (1 - LENGTH_DISCOUNT + LENGTH_DISCOUNT * length / this.#meanLength);
    let score = 0;
    for (let k = 0; k < counts.length; k += 2) {
      score += weights[counts[k]] * this.rarities[counts[k]] * counts[k + 1] / (counts[k + 1] + half);
    }
    return score;
  }

  /** The share of all central text that is in files with this path's extension. */
  extensionShare(path: string): number {
    return this.#extensionShares.get(extensionOf(path)) ?? 0;
  }

  rarityOf(term: Term | undefined): number {
    const slot = this.query.slotOf(term ?? -1);
    return slot === undefined ? 0 : this.rarities[slot];
  }
}

/** `scratch` has a zero for each slot, before and after. */
function tally({ path, text: whole }: TextFile, central: boolean, query: Query, scratch: Uint16Array): Tally {
  const text = whole.slice(0, central ? MOST_READ.central : MOST_READ.aside);
  const { terms } = query.scanner.scan(text);
  const found: number[] = [];
  for (let k = 0; k < terms.length; k++) {
    const slot = query.slotOf(terms[k]);
    if (slot !== undefined && scratch[slot] < 0xffff && scratch[slot]++ === 0) found.push(slot);
  }
  const counts = new Uint16Array(2 * found.length);
  found.forEach((slot, k) => {
    counts[2 * k] = slot;
    counts[2 * k + 1] = scratch[slot];
    scratch[slot] = 0;
  });
  return { path, text, central, length: terms.length, counts };
}

function titleShare({ counts }: Tally, { weights: { title } }: Query): number {
  let held = 0;
  for (let k = 0; k < counts.length; k += 2) held += title[counts[k]];
  return held < 2 ? 0 : held / title.reduce((sum, weight) => sum + weight, 0);
}
