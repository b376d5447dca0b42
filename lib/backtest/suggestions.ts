/** Changes to the config that the cases speak for. Each gives the whole value, with what is there already. */

import { stringify } from "yaml";
import type { Config } from "../config/config.ts";
import { hasName } from "../github/model.ts";
import type { IssueCase, PullCase, Suggestion, Summary } from "./report.ts";
import { isTurnedAwayButMerged } from "./summary.ts";

/** Fewer cases than this are chance. */
const MIN_CASES = 3;
/** How much more common a label must be on issues whose fix was merged than on issues at large. */
const MIN_LIFT = 1.5;
const DOCUMENTATION_FOLDER = /^(docs?|documentation|website|examples?)\//;

interface Evidence {
  readonly config: Config;
  readonly issues: readonly IssueCase[];
  readonly pulls: readonly PullCase[];
  readonly summary: Summary;
}

function suggest(reason: string, config: object): Suggestion {
  return { reason, config: stringify(config, { indentSeq: true }).trimEnd() };
}

/** The values that come at least `MIN_CASES` times, with how often, the most frequent first. */
function frequent(values: readonly string[]): [string, number][] {
  return [...Map.groupBy(values, (value) => value)].map(([value, all]): [string, number] => [value, all.length])
    .filter(([, count]) => count >= MIN_CASES).sort((a, b) => b[1] - a[1]);
}

function labelsToDeny({ config, summary }: Evidence): Suggestion | undefined {
  const poor = summary.labels.filter(({ right, wrong }) => wrong >= MIN_CASES && wrong > right);
  if (!poor.length) return undefined;
  const counts = poor.map(({ label, right, wrong }) => `${label} (${wrong} of ${right + wrong} times)`).join(", ");
  const deny = [...config.triage.labels.deny, ...poor.map(({ label }) => label)];
  return suggest(`Ozma was more often wrong than right about ${counts}.`, { triage: { labels: { deny } } });
}

function labelOfAcceptedWork({ config, issues, pulls }: Evidence): Suggestion | undefined {
  const known = config.labels.ready_to_implement;
  const labelSets = pulls.filter(({ merged, named_issues }) => merged && named_issues.length)
    .map(({ named_issues }) => [...new Set(named_issues.flatMap(({ labels }) => labels))])
    .filter((labels) => !labels.some((label) => hasName(known, label)));
  // `bug` is on most fixed issues, but also on most others.
  const baseRate = (label: string): number =>
    issues.filter(({ actual_labels }) => hasName(actual_labels, label)).length / Math.max(issues.length, 1);
  const [best] = frequent(labelSets.flat())
    .map(([label, count]) => ({ label, count, share: count / labelSets.length, base: baseRate(label) }))
    .filter(({ share, base }) => share >= 0.5 && share >= base * MIN_LIFT)
    .sort((a, b) => b.share - b.base - (a.share - a.base));
  if (!best) return undefined;
  const inUse = known.filter((label) => baseRate(label) > 0);
  return suggest(
    `${best.count} merged pull requests named an issue that had the label ${best.label} and was not ready. ` +
      "That label may be how you mark accepted work.",
    { labels: { ready_to_implement: [...inUse, best.label] } },
  );
}

function exemptions({ config, pulls }: Evidence): Suggestion | undefined {
  const wronged = pulls.filter(isTurnedAwayButMerged);
  const authors = frequent(wronged.flatMap(({ author }) => author ?? []));
  const folders = frequent(wronged.flatMap(({ paths }) => {
    const [folder] = paths[0]?.match(DOCUMENTATION_FOLDER) ?? [];
    return folder && paths.every((path) => path.startsWith(folder)) ? `/${folder}` : [];
  }));
  if (!authors.length && !folders.length) return undefined;
  const counts = [
    ...authors.map(([login, count]) => `${count} by ${login}`),
    ...folders.map(([folder, count]) => `${count} that change only ${folder}`),
  ];
  const { exempt } = config.enforce;
  return suggest(`Among the merged pull requests that Ozma would have turned away are ${counts.join(", ")}.`, {
    enforce: {
      exempt: {
        ...authors.length && { authors: [...exempt.authors, ...authors.map(([login]) => login)] },
        ...folders.length && { paths: [...exempt.paths, ...folders.map(([folder]) => folder)] },
      },
    },
  });
}

function milderEnforcement({ pulls, summary }: Evidence): Suggestion | undefined {
  const wronged = summary.turned_away_but_merged.length;
  if (wronged < MIN_CASES || wronged * 2 < summary.turned_away) return undefined;
  const closes = pulls.some(({ closed_by_ozma }) => closed_by_ozma);
  const turnedAway = `the ${summary.turned_away} pull requests that Ozma would have ${closes ? "closed" : "warned"}`;
  return suggest(
    `You merged ${wronged} of ${turnedAway}, so the policy is stricter than your practice.`,
    { enforce: { mode: closes ? "warn" : "off" } },
  );
}

export function suggestionsFrom(evidence: Evidence): Suggestion[] {
  // With the right label the policy may fit after all, which another backtest shows.
  const policy = labelOfAcceptedWork(evidence) ?? milderEnforcement(evidence);
  return [policy, exemptions(evidence), labelsToDeny(evidence)].filter((suggestion) => suggestion !== undefined);
}
