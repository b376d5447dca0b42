/** Which labels triage may add and remove. What a person added or removed stands. */

import type { Config, LabelRole } from "../../config/config.ts";
import type { Context, RunInfo } from "../../engine/workflow.ts";
import type { Marker } from "../../github/marker.ts";
import { hasName, type Issue, type IssueEvent, type Label, sameName } from "../../github/model.ts";
import { hasRole, inRole, steeringLabels } from "../../lifecycle/labels.ts";
import { triageMemory } from "../../lifecycle/triage_memory.ts";

export interface KnownLabels {
  /** What an agent may choose from: the taxonomy's and the repository's own. */
  readonly offered: readonly Label[];
  /** The taxonomy's labels that the repository does not have yet. */
  readonly missing: readonly Label[];
}

export async function knownLabels({ github, repository, config }: Context): Promise<KnownLabels> {
  const existing = await github.labels();
  const inTaxonomy = (name: string): Label | undefined =>
    repository.taxonomy.find((label) => sameName(label.name, name));
  const missing = repository.taxonomy.filter(({ name }) => !existing.some((label) => sameName(label.name, name)));
  const described = existing.map(({ name, description }) => ({
    name,
    description: inTaxonomy(name)?.description ?? description,
  }));
  return { offered: [...described, ...missing].filter(({ name }) => !hasName(steeringLabels(config), name)), missing };
}

export interface LabelHistory {
  /** On the issue when triage began. */
  readonly before: readonly string[];
  /** Those of them that Ozma applied. */
  readonly ours: readonly string[];
  readonly removedByPeople: readonly string[];
}

/**
 * Other workflows share the bot's login, so a label is Ozma's only if a marker says so too. An interrupted run and
 * oz-for-oss leave no such list, and then the login alone decides.
 */
export function labelHistory(
  { botLogin }: RunInfo,
  issue: Issue,
  atEvent: readonly string[] | undefined,
  markers: readonly Marker[],
  events: readonly IssueEvent[],
  resumed: boolean,
): LabelHistory {
  const latest = new Map(
    events.filter(({ event }) => event === "labeled" || event === "unlabeled").map((
      event,
    ) => [event.subject?.toLowerCase() ?? "", event]),
  );
  const byOzma = (event: IssueEvent): boolean => sameName(event.actor?.login, botLogin);
  const recorded = markers.map((marker) => triageMemory(marker).labels).findLast(Boolean) ?? [];
  const unrecorded = resumed || markers.some((marker) => !marker.status);
  const ours = issue.labels.filter((label) => {
    const event = latest.get(label.toLowerCase());
    return event ? byOzma(event) && (unrecorded || hasName(recorded, label)) : hasName(recorded, label);
  });
  const vanished = [...recorded, ...atEvent ?? []].filter((label) => !latest.has(label.toLowerCase()));
  const unlabelled = [...latest].filter(([, event]) => event.event === "unlabeled" && !byOzma(event)).map(([name]) =>
    name
  );
  return {
    before: issue.labels,
    ours,
    removedByPeople: [...vanished, ...unlabelled].filter((label) => !hasName(issue.labels, label)),
  };
}

export interface LabelChange {
  readonly create: readonly Label[];
  readonly add: readonly string[];
  readonly remove: readonly string[];
  /** Ozma's labels on the issue afterwards. */
  readonly ours: readonly string[];
}

/** @param current the issue's labels now, which a person may have changed while the agent worked */
export function changeLabels(
  config: Config,
  { labels: { offered, missing }, history, answered, asked }: {
    labels: KnownLabels;
    history: LabelHistory;
    answered: boolean;
    asked: boolean;
  },
  triage: { labels: readonly string[]; complete: boolean; questions: readonly unknown[] },
  current: readonly string[],
): LabelChange {
  const isRemoved = (label: string): boolean =>
    hasName(history.removedByPeople, label) || (hasName(history.before, label) && !hasName(current, label));
  const chosen = offered.map(({ name }) => name).filter((name) =>
    hasName(triage.labels.map((label) => label.trim()), name) && !isRemoved(name)
  );
  const asking = triage.questions.length > 0;
  const applying = (role: LabelRole): string[] =>
    [...inRole(config, role, current), ...config.labels[role]].slice(0, 1);
  const ended = triage.complete || chosen.length ? applying("triaged") : [];
  const wanted = [...chosen, ...asking ? applying("needs_info") : ended];

  // New questions that a maintainer asked for need the label, or the reporter's answer would start nothing.
  const add = wanted.filter((label) =>
    !hasName(current, label) && (!isRemoved(label) || (asked && hasRole(config, "needs_info", [label])))
  );
  const remove = current.filter((label) => {
    if (hasName(wanted, label)) return false;
    if (hasRole(config, "needs_info", [label])) {
      return hasName(history.ours, label) || (answered && hasName(history.before, label));
    }
    return triage.complete && hasName(history.ours, label);
  });
  const kept = history.ours.filter((label) => hasName(current, label) && !hasName(remove, label));
  return { create: missing.filter(({ name }) => hasName(add, name)), add, remove, ours: [...kept, ...add] };
}
