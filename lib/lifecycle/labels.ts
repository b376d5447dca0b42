/** Labels by their role in the life cycle. A repository names each role as it likes. */

import { DEFAULT_LABELS, type LabelRole } from "../config/config.ts";
import type { RoutingConfig } from "../config/routing_config.ts";
import { hasName, type IssueEvent } from "../github/model.ts";

type Roles = Pick<RoutingConfig, "labels">;

/** Those of the labels that have the role. */
export function inRole(config: Roles, role: LabelRole, labels: readonly string[]): string[] {
  return labels.filter((label) => hasName(config.labels[role], label));
}

export function hasRole(config: Roles, role: LabelRole, labels: readonly string[]): boolean {
  return inRole(config, role, labels).length > 0;
}

/** The name by which Ozma speaks of the role. */
export function labelName(config: Roles, role: LabelRole): string {
  return config.labels[role][0] ?? `labels.${role}`;
}

export function isLabelling(config: Roles, role: LabelRole, { event, subject }: IssueEvent): boolean {
  return event === "labeled" && hasName(config.labels[role], subject);
}

/** Labels that steer Ozma rather than describe an issue. No agent chooses these. */
export function steeringLabels({ labels }: Roles = { labels: DEFAULT_LABELS }): string[] {
  return Object.values(labels).flat();
}

export function isTriaged(config: RoutingConfig, labels: readonly string[]): boolean {
  return hasRole(config, "triaged", labels) || config.triage.prior_triage_labels.some((name) => hasName(labels, name));
}

/** The work that an issue's labels make it ready for. */
export function readyFor(config: Roles, labels: readonly string[]): "implementation" | "spec" | undefined {
  if (hasRole(config, "ready_to_implement", labels)) return "implementation";
  return hasRole(config, "ready_to_spec", labels) ? "spec" : undefined;
}

export const READY_ROLE = { spec: "ready_to_spec", implementation: "ready_to_implement" } as const;
