/** The cases, counted. */

import { hasName } from "../github/model.ts";
import type { IssueCase, LabelScore, PullCase, Summary } from "./report.ts";

export function isTurnedAwayButMerged({ allowed, merged }: PullCase): boolean {
  return !allowed && merged;
}

/** Where people labelled nothing, a label of Ozma's is neither right nor wrong. */
export function wrongLabels({ labels, expected_labels, actual_labels }: IssueCase): string[] {
  return expected_labels.length ? labels.filter((label) => !hasName(actual_labels, label)) : [];
}

export function missedLabels({ labels, expected_labels }: IssueCase): string[] {
  return expected_labels.filter((label) => !hasName(labels, label));
}

/** Where nobody said of which issue, being a duplicate at all counts. */
export function isDuplicateConfirmed({ duplicates, was_duplicate, actual_duplicates }: IssueCase): boolean {
  if (!was_duplicate || !duplicates.length) return false;
  return !actual_duplicates.length || actual_duplicates.some((number) => duplicates.includes(number));
}

function scoreLabels(labelled: readonly IssueCase[]): LabelScore[] {
  const right = labelled.flatMap(({ labels, expected_labels }) =>
    expected_labels.filter((one) => hasName(labels, one))
  );
  const [wrong, missed] = [labelled.flatMap(wrongLabels), labelled.flatMap(missedLabels)];
  const times = (label: string, labels: readonly string[]): number => labels.filter((one) => one === label).length;
  return [...new Set([...right, ...wrong, ...missed])]
    .map((label) => ({ label, right: times(label, right), wrong: times(label, wrong), missed: times(label, missed) }))
    .sort((a, b) => b.right + b.wrong - a.right - a.wrong || b.missed - a.missed);
}

export function summarize(allIssues: readonly IssueCase[], pulls: readonly PullCase[]): Summary {
  const issues = allIssues.filter(({ error }) => !error);
  const count = (test: (issue: IssueCase) => unknown): number => issues.filter(test).length;
  const labelled = issues.filter(({ expected_labels }) => expected_labels.length);
  return {
    labels: scoreLabels(labelled),
    labelled: labelled.length,
    duplicates: {
      named: count(({ duplicates }) => duplicates.length),
      confirmed: count(isDuplicateConfirmed),
      actual: count(({ was_duplicate }) => was_duplicate),
    },
    comments: {
      posted: count(({ comment }) => comment),
      by_maintainers: count(({ maintainer_commented }) => maintainer_commented),
      both: count(({ comment, maintainer_commented }) => comment && maintainer_commented),
    },
    turned_away_but_merged: pulls.filter(isTurnedAwayButMerged).map(({ number }) => number),
    turned_away: pulls.filter(({ allowed }) => !allowed).length,
    failed: [...allIssues, ...pulls].filter(({ error }) => error).map(({ number }) => number),
  };
}
