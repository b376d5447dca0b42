/** Ranks a repository's files by how likely each is to hold an issue's fix, from their text alone. */

import type { Report } from "../words/report.ts";
import { Query } from "./query.ts";
import { type Signals, signalsOf } from "./signals.ts";
import { type Candidate, Survey, type TextFile } from "./survey.ts";

export interface RankedFile {
  path: string;
  /** From 0 to 1: roughly the chance that the fix is in this file, if it is in any of them. */
  score: number;
}

/** Fitted by tests/bench/likely_files.ts, which prints them. */
export const WEIGHTS: Signals = {
  text: 1.6,
  title: 1.8,
  quoted: 1.4,
  passage: 1.6,
  name: 1.3,
  nameCovered: 0.6,
  folders: 1.3,
  definedWords: 1.2,
  definedNames: 1.2,
  frame: 0.8,
  mention: 3,
  branches: 1.9,
  size: -0.8,
  depth: -1.2,
  language: 3.4,
  aside: -4.9,
};

/** Only these are read closely. On the benchmark they include a fixed file for 99% of issues. */
const CLOSELY_READ = { central: 60, aside: 15 };
const CONFIDENT_SCORE = 0.5;
/** Scores are relative, so the best of a few poor matches scores high. It must also hold this much of the title. */
const CONFIDENT_TITLE_SHARE = 0.5;
const NAMED_SCORE = 0.05;
const MOST_NAMED = 3;
/** How often one of the files that are named was changed by the fix, on the benchmark, with its repository held out. */
export const PERCENT_RIGHT_WHEN_CONFIDENT = 89;

export interface Assessment {
  candidate: Candidate;
  signals: Signals;
}

export interface Ranking {
  /** Every file that has something in common with the issue, the likeliest first. */
  files: RankedFile[];
  /** The first few paths when they are likely enough to name to a person, and otherwise none. */
  confident: string[];
}

/**
 * Ranks `files` by how likely each is to be changed by the fix for `issue`, likeliest first. Give it every text file:
 * it tells source from tests, documentation and vendored code itself. Files with nothing in common with the issue are
 * left out.
 *
 * ```ts
 * const [first] = rankFiles({ title: "Export crashes on an empty sheet" }, [
 *   { path: "src/export.js", text: "function exportSheet(sheet) { return sheet.rows[0].cells; }" },
 *   { path: "src/theme.js", text: "export const dark = false;" },
 * ], 5);
 * console.log(first.path); // src/export.js
 * ```
 */
export function rankFiles(issue: Report, files: readonly TextFile[], limit = 10): RankedFile[] {
  return rankingOf(issue, files).files.slice(0, Math.max(0, limit));
}

export function rankingOf(issue: Report, files: readonly TextFile[]): Ranking {
  const { close, distant } = assess(issue, files);
  const ranking = weigh(close, WEIGHTS);
  return { ...ranking, files: [...ranking.files, ...distant.map((path) => ({ path, score: 0 }))] };
}

/** Measures the files that a first, rough reading puts ahead, and lists the other matches in that rough order. */
export function assess(issue: Report, files: readonly TextFile[]): { close: Assessment[]; distant: string[] } {
  const survey = new Survey(new Query(issue), files);
  const matches = survey.roughOrder();
  const close = [
    ...matches.filter(({ central }) => central).slice(0, CLOSELY_READ.central),
    ...matches.filter(({ central }) => !central).slice(0, CLOSELY_READ.aside),
  ];
  return {
    close: signalsOf(close, survey).map((signals, i) => ({ candidate: close[i], signals })),
    distant: matches.filter((match) => !close.includes(match)).map(({ path }) => path),
  };
}

/** A softmax over the weighted sums of the signals. */
export function weigh(assessments: readonly Assessment[], weights: Signals): Ranking {
  const names = Object.keys(weights) as (keyof Signals)[];
  const odds = assessments.map(({ signals }) =>
    Math.exp(names.reduce((sum, name) => sum + weights[name] * signals[name], 0))
  );
  const total = odds.reduce((sum, each) => sum + each, 0);
  const ranked = assessments.map((assessment, i) => ({ ...assessment, score: total && odds[i] / total }))
    .sort((a, b) => b.score - a.score);
  const files = ranked.map(({ candidate, score }) => ({ path: candidate.path, score }));
  if (ranked.length === 0 || ranked[0].score < CONFIDENT_SCORE || !hasEvidence(ranked[0])) {
    return { files, confident: [] };
  }
  const named = files.slice(0, MOST_NAMED).filter(({ score }) => score >= NAMED_SCORE);
  return { files, confident: named.map(({ path }) => path) };
}

function hasEvidence({ candidate }: Assessment): boolean {
  const isPointedAt = candidate.frame > 0 || candidate.mention === 1;
  return isPointedAt || (candidate.central && candidate.titleShare >= CONFIDENT_TITLE_SHARE);
}
