/** Which workflows a config's back ends can do, and a config for a demo in which all of them can be shown. */

import { canServe } from "../agents/capabilities.ts";
import { agentFor, type Config } from "../config/config.ts";
import { workflowsOf } from "../config/workflow_names.ts";

export function hasAgentFor(config: Config, workflow: string): boolean {
  return canServe(agentFor(config, workflow).backend, workflow, config.ownWorkflows);
}

export function hasAnyAgent(config: Config): boolean {
  return workflowsOf(config.ownWorkflows).asking.some((workflow) => hasAgentFor(config, workflow));
}

export function workflowsWithoutAgent(config: Config): string[] {
  return workflowsOf(config.ownWorkflows).asking.filter((workflow) => !hasAgentFor(config, workflow));
}

/** Recorded answers stand in for the back end that this adds, so it is never started. */
export function withAgentForAll(config: Config): Config {
  const added = workflowsWithoutAgent(config).map((workflow) => [workflow, { backend: "command" }]);
  const workflows = { ...config.agent.workflows, ...Object.fromEntries(added) };
  return { ...config, agent: { ...config.agent, workflows } };
}

export function withoutModels(config: Config): Config {
  return { ...config, agent: { ...config.agent, backend: "builtin", workflows: {} } };
}
