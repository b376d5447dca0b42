/** Which workflows a config's back ends can do, and a config for a demo in which all of them can be shown. */

import { canServe } from "../agents/capabilities.ts";
import { agentFor, type Config } from "../config/config.ts";
import { AGENT_WORKFLOWS } from "../config/workflow_names.ts";

export type AgentWorkflow = (typeof AGENT_WORKFLOWS)[number];

export function hasAgentFor(config: Config, workflow: AgentWorkflow): boolean {
  return canServe(agentFor(config, workflow).backend, workflow);
}

export function workflowsWithoutAgent(config: Config): AgentWorkflow[] {
  return AGENT_WORKFLOWS.filter((workflow) => !hasAgentFor(config, workflow));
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
