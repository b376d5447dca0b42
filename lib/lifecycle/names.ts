/** The labels, branches, folders and namespaces that the life cycle is made of. They are the same as oz-for-oss's. */

import type { WorkflowName } from "../config/workflow_names.ts";

export * from "./labels.ts";

/** Each workflow's name in markers and template ids. */
export const NAMESPACES: Record<WorkflowName, string> = {
  "triage": "triage-new-issues",
  "spec": "create-spec-from-issue",
  "implementation": "create-implementation-from-issue",
  "review": "review-pull-request",
  "enforce": "enforce-pr-issue-state",
  "unready-assignment": "comment-on-unready-assigned-issue",
  "answer": "respond-to-triaged-issue",
  "pr-comment": "respond-to-pr-comment",
  "verify": "verify-pull-request",
  "plan-approved": "plan-approved",
  "announce-ready": "announce-ready-issue",
  "sweep": "sweep",
  "learn": "learn",
};

/** The comment that asks for a workflow, where there is one. */
export const COMMANDS: Partial<Record<WorkflowName, string>> = {
  triage: "/oz-triage",
  spec: "/oz-spec",
  implementation: "/oz-implement",
  review: "/oz-review",
  verify: "/oz-verify",
};

export const specFolder = (issue: number): string => `specs/GH${issue}/`;
export const specBranch = (issue: number): string => `oz-agent/spec-issue-${issue}`;
export const implementationBranch = (issue: number): string => `oz-agent/implement-issue-${issue}`;

export function issueOfBranch(branch: string): number[] {
  const number = /(?:spec|implement)-issue-(\d{1,9})(?!\w)/.exec(branch)?.[1];
  return number ? [Number(number)] : [];
}

export function issuesOfSpecFiles(paths: readonly string[]): number[] {
  return [...new Set(paths.flatMap((path) => /^specs\/GH(\d{1,9})\//.exec(path)?.[1] ?? []))].map(Number);
}

export function isSpecOnly(paths: readonly string[]): boolean {
  return paths.length > 0 && paths.every((path) => path.startsWith("specs/"));
}

/** "#1, #2" */
export function references(numbers: readonly number[]): string {
  return numbers.map((number) => `#${number}`).join(", ");
}
