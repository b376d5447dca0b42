/** All that shapes the workflow files: what the user chose, and what the config needs. */
import { PINNED } from "../../agents/binary.ts";
import { agentsInUse, backendsInUse, downloadedBackends, runsCode } from "../../config/agents_in_use.ts";
import type { Config } from "../../config/config.ts";
import { ownTriggers } from "../../own_workflows/triggers.ts";
import { passesKey, type Variable, variablesNeeded } from "./variables.ts";

export interface Choices {
  /** OWNER/REPO@REF. Without it, the repository has a copy. */
  readonly action?: string;
  /** Subscribes to `pull_request_target`, which a policy must allow. */
  readonly forkEvents: boolean;
  readonly enterpriseServer: boolean;
  /** Known to be private. */
  readonly private: boolean;
}

export const DEFAULT_CHOICES: Choices = { forkEvents: false, enterpriseServer: false, private: false };

export interface Setup extends Choices {
  readonly threeJobs: boolean;
  readonly asksAgent: boolean;
  readonly runsCode: boolean;
  readonly needsKey: boolean;
  /** The agents that run on the runner, in a sandbox of their own. */
  readonly sandboxed: readonly ("codex" | "claude")[];
  /** The npm packages of the agents that a run downloads. */
  readonly agentPackages: readonly { readonly name: string; readonly version: string }[];
  readonly variables: readonly Variable[];
  /** Adding one of these starts a run. */
  readonly startingLabels: readonly string[];
  /** On an issue with one of these, an edit or any comment may be the reporter's answer. */
  readonly waitingLabels: readonly string[];
  readonly sweeps: boolean;
  /** The repository's own workflows that have a schedule, which the sweep serves. */
  readonly ownSchedules: readonly string[];
  readonly learns: boolean;
  /** Present if Ozma repairs failed checks unasked: its branches' prefix, and the names of the repository's checks. */
  readonly repairs?: { readonly branchPrefix: string; readonly workflows: readonly string[] };
}

const KEYLESS_BACKENDS = ["builtin", "command"];

/** @param checks the names of the repository's workflows that run on a pull request */
export function setupFor(config: Config, choices: Choices, checks: readonly string[]): Setup {
  const { labels, disabled_workflows: disabled, agent } = config;
  const own = ownTriggers(config);
  const backends = backendsInUse(config);
  const edits = backends.some(runsCode);
  const repairs = edits && config.fix.attempts > 0;
  return {
    ...choices,
    // Enterprise Server's artifacts have no ids, by which the later jobs know that theirs was not replaced.
    threeJobs: edits && !choices.enterpriseServer,
    asksAgent: backends.some((backend) => backend !== "builtin"),
    runsCode: edits,
    needsKey: passesKey(config) ||
      agentsInUse(config).some(({ backend, key_env }) => !KEYLESS_BACKENDS.includes(backend) && !key_env),
    sandboxed: (["codex", "claude"] as const).filter((name) =>
      agentsInUse(config).some(({ backend, url }) => backend === name && !url)
    ),
    agentPackages: downloadedBackends(config).map((backend) => PINNED[backend]),
    variables: variablesNeeded(config),
    startingLabels: [
      ...new Set([
        ...labels.ready_to_spec,
        ...labels.ready_to_implement,
        ...labels.plan_approved,
        ...labels.review,
        ...config.enforce.exempt.labels,
        ...own.labels.map(({ label }) => label),
      ]),
    ],
    waitingLabels: labels.needs_info,
    sweeps: !disabled.includes("sweep"),
    ownSchedules: own.schedules.map(({ workflow }) => workflow),
    learns: !disabled.includes("learn") && runsCode(agent.workflows.learn?.backend ?? agent.backend),
    ...repairs && { repairs: { branchPrefix: config.branches.prefix, workflows: checks } },
  };
}
