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
