/** The built-in workflows, as the config and the action's `workflow` input spell them. */

import { BUILT_IN } from "./built_in.ts";

export type WorkflowName = string;

const FACTS: Partial<Record<string, { namespace: string; access?: string }>> = BUILT_IN;

export const WORKFLOW_NAMES = Object.keys(BUILT_IN);

/** Those that ask an agent. Each one's task has the same name. */
export const AGENT_WORKFLOWS = WORKFLOW_NAMES.filter((name) => FACTS[name]?.access);

/** Those whose agent may run code. */
export const CODE_WORKFLOWS = AGENT_WORKFLOWS.filter((name) => FACTS[name]?.access !== "read");

/** A workflow's name in markers and template ids. */
export function namespaceOf(workflow: WorkflowName): string {
  return FACTS[workflow]?.namespace ?? workflow;
}
