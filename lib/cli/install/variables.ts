/** The variables that a config needs from the workflow file. */
import { agentsInUse } from "../../config/agents_in_use.ts";
import { AGENT_EVENTS } from "../../config/checks/hooks.ts";
import type { Config } from "../../config/config.ts";
import { variablesOf } from "../../notices/needs.ts";

export interface Variable {
  readonly name: string;
  /** In three jobs: the agent's job needs it, or else the two that talk to GitHub. */
  readonly forAgent: boolean;
  /** Otherwise it may be a secret or a plain variable of the repository. */
  readonly isSecret: boolean;
}

/** A runner sets these itself, and a secret that does not exist would empty them. */
const RUNNER_VARIABLE =
  /^(CI|HOME|PATH|USER|SHELL|LANG|LC_\w+|TZ|TMPDIR|(GITHUB|RUNNER|ACTIONS|XDG|SSL)_\w+|\w+_(HOME|ROOT|DIR|PROXY))$/i;
/** The action sets this one from its `agent-api-key` input. */
const KEY_VARIABLE = "OZMA_AGENT_API_KEY";

export function variablesNeeded(config: Config): Variable[] {
  const agents = agentsInUse(config).filter(({ backend }) => backend !== "builtin");
  const agentHooks = agents.length ? config.hooks.filter(({ event }) => AGENT_EVENTS.includes(event)) : [];
  const otherHooks = config.hooks.filter(({ event }) => !AGENT_EVENTS.includes(event));
  const groups = [
    { forAgent: true, isSecret: true, names: agents.flatMap(({ key_env }) => key_env ?? []) },
    { forAgent: true, isSecret: false, names: [...agents, ...agentHooks].flatMap(({ env }) => env) },
    { forAgent: true, isSecret: false, names: agents.some(({ backend }) => backend === "oz") ? OZ_VARIABLES : [] },
    { forAgent: false, isSecret: true, names: config.notify.flatMap(variablesOf) },
    { forAgent: false, isSecret: false, names: otherHooks.flatMap(({ env }) => env) },
  ];
  return groups.flatMap(({ names, ...kind }) => names.map((name) => ({ name, ...kind })))
    .filter(({ name, isSecret }) => isSecret || !RUNNER_VARIABLE.test(name))
    .filter(({ name }) => name !== KEY_VARIABLE);
}

const OZ_VARIABLES = ["WARP_ENVIRONMENT_ID"];

/** Whether the config has an agent read the action's key under its own name, as a `command` does with `env`. */
export function passesKey(config: Config): boolean {
  return agentsInUse(config).some(({ env, key_env }) => [...env, key_env].includes(KEY_VARIABLE));
}
