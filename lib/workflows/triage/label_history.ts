/** Who put an issue's labels on, and who took them off. */

import type { RunInfo } from "../../engine/workflow.ts";
import type { Marker } from "../../github/marker.ts";
import { hasName, type Issue, type IssueEvent, sameName } from "../../github/model.ts";
import { isLabelling } from "../../lifecycle/labels.ts";
import { triageMemory } from "../../lifecycle/triage_memory.ts";

/** GitHub's events for the labels of one request can fall either side of a second. */
const ONE_REQUEST_MS = 1000;

export interface LabelHistory {
  /** On the issue when triage began. */
  readonly before: readonly string[];
  /** Those of them that Ozma applied. */
  readonly ours: readonly string[];
  readonly removedByPeople: readonly string[];
}

const isByOzma = ({ botLogin }: RunInfo, { actor }: IssueEvent): boolean => sameName(actor?.login, botLogin);

/** Ozma applied the label with which a round of triage ends. */
export function endsRound(run: RunInfo, event: IssueEvent): boolean {
  const { config } = run;
  return isByOzma(run, event) && (isLabelling(config, "triaged", event) || isLabelling(config, "needs_info", event));
}

/** The labels that came with such a label. For a triage that posted no comment, they are the only record. */
export function appliedByTriage(run: RunInfo, events: readonly IssueEvent[]): string[] {
  const ends = events.filter((event) => endsRound(run, event));
  const cameWithEnd = ({ id, at }: IssueEvent): boolean =>
    ends.some((end) => id <= end.id && Math.abs(Date.parse(end.at) - Date.parse(at)) <= ONE_REQUEST_MS);
  return events.filter((event) => event.event === "labeled" && isByOzma(run, event) && cameWithEnd(event))
    .flatMap(({ subject }) => subject ?? []);
}

function latestByLabel(events: readonly IssueEvent[]): Map<string, IssueEvent> {
  const changes = events.filter(({ event }) => event === "labeled" || event === "unlabeled");
  return new Map(changes.map((event) => [event.subject?.toLowerCase() ?? "", event]));
}

export function takenOffByPeople(run: RunInfo, events: readonly IssueEvent[]): string[] {
  return [...latestByLabel(events)].filter(([, event]) => event.event === "unlabeled" && !isByOzma(run, event))
    .map(([name]) => name);
}

/**
 * Other workflows share the bot's login, so a label is Ozma's only if a record says so too. An interrupted run and
 * oz-for-oss leave none, and then the login alone decides.
 */
export function labelHistory(
  run: RunInfo,
  issue: Issue,
  atEvent: readonly string[] | undefined,
  markers: readonly Marker[],
  events: readonly IssueEvent[],
  resumed: boolean,
): LabelHistory {
  const latest = latestByLabel(events);
  const recorded = markers.map((marker) => triageMemory(marker).labels).findLast(Boolean) ??
    appliedByTriage(run, events);
  const unrecorded = resumed || markers.some((marker) => !marker.status);
  const ours = issue.labels.filter((label) => {
    const event = latest.get(label.toLowerCase());
    return event ? isByOzma(run, event) && (unrecorded || hasName(recorded, label)) : hasName(recorded, label);
  });
  // An interrupted run records its labels before it applies them.
  const vanished = [...resumed ? [] : recorded, ...atEvent ?? []].filter((label) => !latest.has(label.toLowerCase()));
  return {
    before: issue.labels,
    ours,
    removedByPeople: [...vanished, ...takenOffByPeople(run, events)].filter((label) => !hasName(issue.labels, label)),
  };
}
