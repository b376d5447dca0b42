/** The built-in workflows, as the config and the action's `workflow` input spell them. */

import { BUILT_IN } from "./built_in.ts";

export type WorkflowName = string;

const FACTS: Partial<Record<string, { namespace: string; access?: string; commands?: readonly string[] }>> = BUILT_IN;

export const WORKFLOW_NAMES = Object.keys(BUILT_IN);

/** Those that ask an agent. Each one's task has the same name. */
export const AGENT_WORKFLOWS = WORKFLOW_NAMES.filter((name) => FACTS[name]?.access);

/** Those whose agent may run code. */
const CODE_WORKFLOWS = AGENT_WORKFLOWS.filter((name) => FACTS[name]?.access !== "read");

/** What follows `/oz-` in each of a built-in workflow's commands. */
export function commandsOf(workflow: WorkflowName): readonly string[] {
  return FACTS[workflow]?.commands ?? [];
}

/** What the config needs to know of one of the repository's own workflows. */
export interface OwnFacts {
  readonly name: string;
  readonly access: string;
}

export interface WorkflowNames {
  readonly all: readonly string[];
  readonly asking: readonly string[];
  readonly runningCode: readonly string[];
}

/** The built-in workflows and the repository's own: all, those that ask an agent, and those whose agent may run code. */
export function workflowsOf(own: readonly OwnFacts[]): WorkflowNames {
  const names = own.map(({ name }) => name);
  return {
    all: [...WORKFLOW_NAMES, ...names],
    asking: [...AGENT_WORKFLOWS, ...names],
    runningCode: [...CODE_WORKFLOWS, ...own.filter(({ access }) => access !== "read").map(({ name }) => name)],
  };
}

/** A workflow's name in markers and template ids. */
export function namespaceOf(workflow: WorkflowName): string {
  return FACTS[workflow]?.namespace ?? workflow;
}
