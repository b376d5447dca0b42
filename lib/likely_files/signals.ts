/** The second reading: what speaks for and against each of the leading files. */

import { definedNames } from "./definitions.ts";
import { bestPassage } from "./passages.ts";
import { roleOf } from "./roles.ts";
import type { Candidate, Survey } from "./survey.ts";

/** Each is of the order of 1. Those that measure a match are relative to the best of the files. */
export interface Signals {
  /** BM25 of the whole issue, of its title, and of what it has between backticks. */
  text: number;
  title: number;
  quoted: number;
  /** The best stretch of a few dozen lines, which finds a quoted message or one function of a long file. */
  passage: number;
  name: number;
  nameCovered: number;
  folders: number;
  /** The words among the parts of the names that the file defines. */
  definedWords: number;
  /** The names that the file defines, spelled exactly. */
  definedNames: number;
  frame: number;
  /** Shared among the files that the issue names. */
  mention: number;
  /** Fixes go where the logic is, rather than to long tables and declarations. */
  branches: number;
  size: number;
  depth: number;
  /** How much of the project is in this file's language. A document or test that the issue is about gets 1. */
  language: number;
  /** 1 for a test, an example, a document, data or vendored code, unless the issue is about those. */
  aside: number;
}

const PASSAGE_TERMS = 400;
const BRANCH = /^[ \t}]*(?:if|else|elif|elsif|unless|for|foreach|while|case|when|match|switch|guard)\b/gm;
/** A file that is set aside may match better than any central one, but that counts only so far. */
const MOST_RELATIVE = 1.3;
/** Added to the best value of a sparse signal, so that the best of several weak matches stays weak. */
const WEAK_MATCH = 2;

export function signalsOf(candidates: readonly Candidate[], survey: Survey): Signals[] {
  const { query, rarities } = survey;
  const relative = (measure: (candidate: Candidate, i: number) => number, damping = Number.EPSILON): number[] => {
    const values = candidates.map(measure);
    const best = Math.max(0, ...values.filter((_, i) => candidates[i].central));
    return values.map((value) => Math.min(MOST_RELATIVE, value / (best + damping)));
  };
  const mentioned = candidates.reduce((sum, { central, mention }) => central ? sum + mention : sum, 0);
  const worth = query.weights.all.map((weight, slot) => weight * rarities[slot]);
  const definitions = candidates.map(({ text }) => definedNames(text));
  const [wordScores, nameScores] = [definedWordScores(definitions, survey), definedNameScores(definitions, survey)];

  const text = relative((file) => survey.bm25(file, query.weights.all, 4));
  const title = relative((file) => survey.bm25(file, query.weights.title, 5));
  const quoted = relative((file) => survey.bm25(file, query.weights.quoted, 1.2));
  const passage = relative((file) => bestPassage(file.text, query, worth, PASSAGE_TERMS).score);
  const name = relative((file) => file.name, WEAK_MATCH);
  const folders = relative((file) => file.folders, WEAK_MATCH);
  const definedWords = relative((_, i) => wordScores[i]);
  return candidates.map((file, i) => ({
    text: text[i],
    title: title[i],
    quoted: quoted[i],
    passage: passage[i],
    name: name[i],
    nameCovered: file.nameCovered,
    folders: folders[i],
    definedWords: definedWords[i],
    definedNames: Math.log1p(nameScores[i]) / 2,
    frame: file.frame,
    mention: file.mention / Math.max(1, mentioned),
    branches: Math.log1p(file.text.match(BRANCH)?.length ?? 0) / 3,
    size: Math.log1p(file.length) / 3,
    depth: file.path.split("/").length / 3,
    language: file.central && roleOf(file.path, file.text) !== "source" ? 1 : survey.extensionShare(file.path),
    aside: Number(!file.central),
  }));
}

function definedWordScores(definitions: readonly Set<string>[], { query }: Survey): number[] {
  const definers = new Float64Array(query.slots.size);
  const countsByFile = definitions.map((names) => {
    const counts = new Float64Array(query.slots.size);
    for (const term of query.scanner.scan([...names].join(" ")).terms) {
      const slot = query.slotOf(term);
      if (slot !== undefined && counts[slot]++ === 0) definers[slot]++;
    }
    return counts;
  });
  const { all, title } = query.weights;
  return countsByFile.map((counts, i) => {
    const half = 0.5 + definitions[i].size / 50;
    return counts.reduce((score, count, slot) => {
      if (count === 0) return score;
      const rarity = Math.log1p(definitions.length / definers[slot]);
      return score + (all[slot] + 2 * title[slot]) * rarity * count / (count + half);
    }, 0);
  });
}

function definedNameScores(definitions: readonly Set<string>[], survey: Survey): number[] {
  const scores = definitions.map(() => 0);
  for (const [name, weight] of survey.query.names) {
    const definers = [...definitions.keys()].filter((i) => definitions[i].has(name));
    // The last term of a name is the one for the whole of it.
    const rarity = survey.rarityOf(survey.query.scanner.termsOf(name).at(-1));
    for (const i of definers) scores[i] += weight * rarity / Math.sqrt(definers.length);
  }
  return scores;
}
