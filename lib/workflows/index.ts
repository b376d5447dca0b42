/** Every workflow by name. A run loads only those that it needs. */

import type { WorkflowName } from "../config/workflow_names.ts";
import type { Workflow } from "../engine/workflow.ts";

const MODULES: Record<WorkflowName, () => Promise<{ workflow: Workflow }>> = {
  "triage": () => import("./triage/workflow.ts"),
  "spec": () => import("./spec/workflow.ts"),
  "implementation": () => import("./implementation/workflow.ts"),
  "review": () => import("./review/workflow.ts"),
  "enforce": () => import("./enforce/workflow.ts"),
  "unready-assignment": () => import("./unready-assignment/workflow.ts"),
  "answer": () => import("./answer/workflow.ts"),
  "pr-comment": () => import("./pr-comment/workflow.ts"),
  "verify": () => import("./verify/workflow.ts"),
  "plan-approved": () => import("./plan-approved/workflow.ts"),
  "announce-ready": () => import("./announce-ready/workflow.ts"),
  "sweep": () => import("./sweep/workflow.ts"),
  "learn": () => import("./learn/workflow.ts"),
};

export async function loadWorkflow(name: WorkflowName): Promise<Workflow> {
  return (await MODULES[name]()).workflow;
}
