/** The agents that a config calls on. */
import { agentFor, type AgentSettings, type Backend, type Config } from "./config.ts";
import { workflowsOf } from "./workflow_names.ts";

/** The agent's settings for each enabled workflow that asks one. */
export function agentsInUse(config: Config): AgentSettings[] {
  const enabled = workflowsOf(config.ownWorkflows).asking.filter((name) => !config.disabled_workflows.includes(name));
  return enabled.map((name) => agentFor(config, name));
}

export function backendsInUse(config: Config): Backend[] {
  return [...new Set(agentsInUse(config).map(({ backend }) => backend))];
}

/** Such a back end needs the three-job form, which keeps it away from the token. */
export function runsCode(backend: Backend): boolean {
  return backend !== "builtin" && backend !== "openai";
}

/** Those whose program a run downloads, since the config names neither a program nor a server. */
export function downloadedBackends(config: Config): ("codex" | "claude")[] {
  const downloaded = agentsInUse(config).filter(({ command, url }) => !command && !url);
  return (["codex", "claude"] as const).filter((name) => downloaded.some(({ backend }) => backend === name));
}
