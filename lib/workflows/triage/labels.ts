/** Which labels triage may add and remove. What a person added or removed stands. */

import type { Config, LabelRole } from "../../config/config.ts";
import type { Context } from "../../engine/workflow.ts";
import type { Effect } from "../../github/effects.ts";
import { hasName, type Issue, type Label, sameName } from "../../github/model.ts";
import { hasRole, inRole, steeringLabels } from "../../lifecycle/labels.ts";
import type { Facts, Triage } from "./conclude.ts";

export interface KnownLabels {
  /** What an agent may choose from: the taxonomy's and the repository's own, within `triage.labels`. */
  readonly offered: readonly Label[];
  /** The taxonomy's labels that the repository does not have yet. */
  readonly missing: readonly Label[];
}

/** `*` stands for any text. Each piece is taken where it first fits, so no pattern can be slow. */
function fits(pattern: string, label: string): boolean {
  const [first, ...pieces] = pattern.toLowerCase().split("*");
  const [name, last] = [label.toLowerCase(), pieces.pop()];
  if (last === undefined) return name === first;
  let at = first.length;
  for (const piece of pieces) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.startsWith(first) && name.slice(at).endsWith(last);
}

function mayBeChosen(config: Config, label: string): boolean {
  const { allow, deny } = config.triage.labels;
  const isAllowed = !allow.length || allow.some((pattern) => fits(pattern, label));
  return isAllowed && !deny.some((pattern) => fits(pattern, label)) && !hasName(steeringLabels(config), label);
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
  return { offered: [...described, ...missing].filter(({ name }) => mayBeChosen(config, name)), missing };
}

/** Applies the labels that a killed run had chosen. */
export async function lateLabelling(context: Context, issue: Issue, add: readonly string[]): Promise<Effect> {
  const { config } = context;
  const create = (await knownLabels(context)).missing.filter(({ name }) => hasName(add, name));
  const remove = hasRole(config, "triaged", add) ? inRole(config, "needs_triage", issue.labels) : [];
  return { type: "label", number: issue.number, create, add, remove };
}

export interface LabelChange {
  readonly create: readonly Label[];
  readonly add: readonly string[];
  readonly remove: readonly string[];
  /** Ozma's labels on the issue afterwards. */
  readonly ours: readonly string[];
}

type Situation = Pick<Facts, "labels" | "history" | "answered" | "asked">;

/** @param current the issue's labels now, which a person may have changed while the agent worked */
export function changeLabels(
  config: Config,
  { labels: { offered, missing }, history, answered, asked }: Situation,
  triage: Triage,
  current: readonly string[],
): LabelChange {
  const isRemoved = (label: string): boolean =>
    hasName(history.removedByPeople, label) || (hasName(history.before, label) && !hasName(current, label));
  const chosen = offered.map(({ name }) => name).filter((name) =>
    hasName(triage.labels.map((label) => label.trim()), name) && !isRemoved(name)
  );
  const asking = triage.questions.length > 0;
  // The role's label that the issue has already, or else its first.
  const labelFor = (role: LabelRole): string[] =>
    [...inRole(config, role, current), ...config.labels[role]].slice(0, 1);
  const hasEnded = !asking && (triage.complete || chosen.length > 0);
  const wanted = [...chosen, ...asking ? labelFor("needs_info") : [], ...hasEnded ? labelFor("triaged") : []];

  // New questions that a maintainer asked for need the label, or the reporter's answer would start nothing.
  const add = wanted.filter((label) =>
    !hasName(current, label) && (!isRemoved(label) || (asked && hasRole(config, "needs_info", [label])))
  );
  const remove = current.filter((label) => {
    if (hasName(wanted, label)) return false;
    if (hasRole(config, "needs_triage", [label])) return hasEnded;
    if (hasRole(config, "needs_info", [label])) {
      return hasName(history.ours, label) || (answered && hasName(history.before, label));
    }
    return triage.complete && hasName(history.ours, label);
  });
  const kept = history.ours.filter((label) => hasName(current, label) && !hasName(remove, label));
  return { create: missing.filter(({ name }) => hasName(add, name)), add, remove, ours: [...kept, ...add] };
}
