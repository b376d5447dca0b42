/** The older issues that an issue most resembles. */

import type { Issue } from "../../github/model.ts";
import { indexIssues, rankSimilarIssues, searchTerms } from "./similarity/similarity.ts";
import type { Context } from "../../engine/workflow.ts";

const LENGTH = 15;

export type Similar = Issue & { readonly probable: boolean };

export async function shortlist({ github }: Context, issue: Issue): Promise<Similar[]> {
  const history = await github.history();
  // Of two reports of one thing, only the newer points at the older.
  const isOlder = (other: Issue): boolean => other.number < issue.number;
  const words = history.whole ? [] : searchTerms(issue, 6);
  const listed = new Set(history.items.map(({ number }) => number));
  const found = (words.length ? await github.search(words) ?? [] : []).filter((other) =>
    isOlder(other) && !listed.has(other.number)
  );
  if (found.length) return rankSimilarIssues(issue, [...history.items.filter(isOlder), ...found], LENGTH);
  const index = await github.cached("index", () => Promise.resolve(indexIssues(history.items)));
  return index.similarTo(issue, LENGTH, isOlder);
}
