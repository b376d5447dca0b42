// Generated from lib/workflows by `deno task generate`.

export const BUILT_IN = {
  "announce-ready": { namespace: "announce-ready-issue" },
  "answer": { namespace: "respond-to-triaged-issue", access: "read", commands: ["ask"] },
  "enforce": { namespace: "enforce-pr-issue-state", access: "read" },
  "help": { namespace: "help", commands: ["help"] },
  "implementation": { namespace: "create-implementation-from-issue", access: "edit", commands: ["implement"] },
  "learn": { namespace: "learn", access: "edit" },
  "plan-approved": { namespace: "plan-approved" },
  "pr-comment": { namespace: "respond-to-pr-comment", access: "edit", commands: ["fix"] },
  "review": { namespace: "review-pull-request", access: "read", commands: ["review"] },
  "spec": { namespace: "create-spec-from-issue", access: "edit", commands: ["spec"] },
  "sweep": { namespace: "sweep" },
  "triage": { namespace: "triage-new-issues", access: "read", commands: ["triage"] },
  "unready-assignment": { namespace: "comment-on-unready-assigned-issue" },
  "verify": { namespace: "verify-pull-request", access: "run", commands: ["verify"] },
} as const;
