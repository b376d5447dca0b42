/** What a backtest found. `--json` prints it as it is, so its keys are spelt as JSON's usually are. */

import type { Text } from "../dry_run/report.ts";

interface Case {
  readonly number: number;
  readonly title: string;
  readonly url: string;
  readonly author: string | null;
  /** What Ozma would have posted. */
  readonly comment?: Text;
  /** Why the workflow failed, in which case no figure counts it. */
  readonly error?: string;
}

export interface IssueCase extends Case {
  /** What Ozma would have added, apart from the labels of its own life cycle. */
  readonly labels: readonly string[];
  /** Such as `triaged` or `needs-info`. */
  readonly lifecycle_labels: readonly string[];
  /** All that the issue has today. */
  readonly actual_labels: readonly string[];
  /** Those that its issue template gave it, which Ozma saw. */
  readonly opening_labels: readonly string[];
  /** Those that Ozma could have chosen and people did. Without any, there is nothing to compare with. */
  readonly expected_labels: readonly string[];
  readonly duplicates: readonly number[];
  /** People marked it as a duplicate. */
  readonly was_duplicate: boolean;
  /** Of which issues, where a comment says so. */
  readonly actual_duplicates: readonly number[];
  readonly maintainer_commented: boolean;
}

export interface PullCase extends Case {
  /** Enforcement would have let it through when it was opened. */
  readonly allowed: boolean;
  readonly merged: boolean;
  readonly open: boolean;
  /** Ozma would have closed it, and not only warned. */
  readonly closed_by_ozma: boolean;
  /** For one that was turned away and merged: it met the policy by the time of the merge. */
  readonly allowed_by_merge?: boolean;
  /** The issues that its text names, with the labels that they had then. Read only where they bear on the policy. */
  readonly named_issues: readonly { readonly number: number; readonly labels: readonly string[] }[];
  readonly paths: readonly string[];
}

export interface LabelScore {
  readonly label: string;
  /** Ozma applied it, and people did too. */
  readonly right: number;
  /** Ozma applied it, and people chose other labels. */
  readonly wrong: number;
  /** People applied it, and Ozma did not. */
  readonly missed: number;
}

export interface Suggestion {
  readonly reason: string;
  /** YAML for the config file. */
  readonly config: string;
}

export interface Summary {
  readonly labels: readonly LabelScore[];
  /** How many issues have labels to compare with. */
  readonly labelled: number;
  readonly duplicates: { readonly named: number; readonly confirmed: number; readonly actual: number };
  readonly comments: { readonly posted: number; readonly by_maintainers: number; readonly both: number };
  /** The numbers of the pull requests that Ozma would have turned away, and that were merged. */
  readonly turned_away_but_merged: readonly number[];
  readonly turned_away: number;
  readonly failed: readonly number[];
}

export interface BacktestReport {
  /** `owner/name` */
  readonly repository: string;
  /** Absent where the bundled config was used. */
  readonly config_file?: string;
  /** When GitHub was first read for it. */
  readonly read_at: string;
  /** How many requests this run sent to GitHub. */
  readonly requests: number;
  readonly summary: Summary;
  readonly suggestions: readonly Suggestion[];
  /** What it cannot know. */
  readonly caveats: readonly string[];
  /** Newest first. */
  readonly issues: readonly IssueCase[];
  /** Those that were turned away but merged come first. */
  readonly pulls: readonly PullCase[];
  readonly label_colors: Readonly<Record<string, string>>;
}
