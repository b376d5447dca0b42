/** The older issues that an issue most resembles. */

import type { Context } from "../../engine/workflow.ts";
import type { Issue } from "../../github/model.ts";
import type { Report } from "../../words/report.ts";
import { indexIssues, searchTerms, type SimilarIssue } from "./similarity/similarity.ts";
import type { TermWeights } from "./similarity/term_index.ts";

const LENGTH = 15;
/** A sweep or a backtest indexes much the same issues again for each one that it triages. */
const WEIGHED = new WeakMap<Report, TermWeights>();

export type Similar = SimilarIssue<Issue>;

const CLOSED_AS = {
  completed: "closed as completed",
  not_planned: "closed as not planned",
  duplicate: "closed as a duplicate",
} as const;
export type State = "open" | "closed" | (typeof CLOSED_AS)[keyof typeof CLOSED_AS];

export function stateOf({ open, stateReason }: Issue): State {
  if (open) return "open";
  return Object.entries(CLOSED_AS).find(([reason]) => reason === stateReason)?.[1] ?? "closed";
}

export async function shortlist({ github }: Context, issue: Issue): Promise<Similar[]> {
  const history = await github.history();
  // Of two reports of one thing, only the newer points at the older.
  const isOlder = (other: Issue): boolean => other.number < issue.number;
  const words = history.whole ? [] : searchTerms(issue, 6);
  const listed = new Set(history.items.map(({ number }) => number));
  const found = (words.length ? await github.search(words) ?? [] : []).filter((other) =>
    isOlder(other) && !listed.has(other.number)
  );
  if (found.length) return indexIssues([...history.items.filter(isOlder), ...found], WEIGHED).similarTo(issue, LENGTH);
  const index = await github.cached("index", () => Promise.resolve(indexIssues(history.items, WEIGHED)));
  return index.similarTo(issue, LENGTH, isOlder);
}
