/** Every workflow by name. A run loads only those that it needs. */

import type { WorkflowName } from "../config/workflow_names.ts";
import type { Workflow } from "./workflow.ts";

const MODULES: Record<WorkflowName, () => Promise<{ workflow: Workflow }>> = {
  "triage": () => import("./triage.ts"),
  "spec": () => import("./spec.ts"),
  "implementation": () => import("./implementation.ts"),
  "review": () => import("./review.ts"),
  "enforce": () => import("./enforce.ts"),
  "unready-assignment": () => import("./unready_assignment.ts"),
  "answer": () => import("./answer.ts"),
  "pr-comment": () => import("./pr_comment.ts"),
  "verify": () => import("./verify.ts"),
  "plan-approved": () => import("./plan_approved.ts"),
  "announce-ready": () => import("./announce_ready.ts"),
  "sweep": () => import("./sweep.ts"),
  "learn": () => import("./learn.ts"),
};

export async function loadWorkflow(name: WorkflowName): Promise<Workflow> {
  return (await MODULES[name]()).workflow;
}
