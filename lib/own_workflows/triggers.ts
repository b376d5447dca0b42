/** What the repository's own workflows need of its Actions workflow file. */

import type { Config } from "../config/config.ts";
import type { OwnWorkflow, Period } from "../config/own_workflows/definition.ts";

export interface OwnTriggers {
  readonly names: readonly string[];
  readonly labels: readonly { workflow: string; label: string; subject: OwnWorkflow["subject"] }[];
  readonly schedules: readonly { workflow: string; period: Period }[];
}

/** Of those that are enabled. */
export function ownTriggers({ ownWorkflows, disabled_workflows }: Config): OwnTriggers {
  const enabled = ownWorkflows.filter(({ name }) => !disabled_workflows.includes(name));
  return {
    names: enabled.map(({ name }) => name),
    labels: enabled.flatMap(({ name, subject, on }) => on.label.map((label) => ({ workflow: name, label, subject }))),
    schedules: enabled.flatMap(({ name, on }) => on.schedule ? [{ workflow: name, period: on.schedule }] : []),
  };
}
