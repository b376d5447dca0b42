/** Every entrypoint but `auto`, as the config and the action's `workflow` input spell them. */
export const WORKFLOW_NAMES = [
  "triage",
  "spec",
  "implementation",
  "review",
  "enforce",
  "unready-assignment",
  "answer",
  "pr-comment",
  "verify",
  "plan-approved",
  "announce-ready",
  "sweep",
  "learn",
] as const;

export type WorkflowName = (typeof WORKFLOW_NAMES)[number];

/** The workflows that ask an agent; each one's task has the same name. The sweep and plan-approved only start them. */
export const AGENT_WORKFLOWS = [
  "triage",
  "spec",
  "implementation",
  "review",
  "enforce",
  "answer",
  "pr-comment",
  "verify",
  "learn",
] as const satisfies readonly WorkflowName[];
