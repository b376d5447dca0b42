/** A request on its way through the steps. */

import type { Markdown } from "../markdown/parts.ts";
import type { Manifest } from "./manifest.ts";
import type { Request } from "./request.ts";
import type { Runtime } from "./runtime.ts";
import { Status } from "./status/status.ts";
import type { StoredTask } from "./state_folder.ts";
import type { Workflow } from "./workflow.ts";

export interface RequestContext {
  readonly runtime: Runtime;
  readonly request: Request;
  readonly manifest: Manifest;
  readonly workflow: Workflow;
  readonly status: Status;
  /** Added to as the steps go, for whichever comment ends the request. */
  readonly text: {
    /** Goes below the result. */
    closing?: Markdown;
    /** Says where the agent's patch is, should it not be published. */
    patchKept?: Markdown;
  };
}

/** @param stored the request's task, if an earlier step has made one */
export async function openRequest(runtime: Runtime, request: Request, stored?: StoredTask): Promise<RequestContext> {
  const manifest = runtime.manifest(request.workflow);
  const { workflow } = await manifest.load();
  const thread = workflow.repliesInThread ? request.comment?.inline?.thread : undefined;
  const posted = stored?.status ?? { number: request.number, thread, key: request.key };
  const status = new Status(runtime, request, posted, workflow.reusesComment?.(request) ?? false);
  if (stored) status.credit = { agent: runtime.agentName(request.workflow), shown: stored.plan.shown };
  runtime.current = request;
  return { runtime, request, manifest, workflow, status, text: {} };
}
