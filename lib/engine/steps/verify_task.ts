/** In three jobs a task passes through a file. The event and the start comment, which no agent can change, vouch for it. */

import { digest } from "../../system/digest.ts";
import type { Request } from "../request.ts";
import type { RequestContext } from "../request_context.ts";
import type { Runtime } from "../runtime.ts";
import { damaged, loadTasks, type Plan } from "../state_folder.ts";
import { markersOf } from "../status/comments.ts";
import { authorize } from "./authorize.ts";

/** Whether the run's event made this request, or one that can lead to it. */
export function followsFromEvent(runtime: Runtime, request: Request): boolean {
  const routed = runtime.route();
  const origins = "requests" in routed ? routed.requests.flatMap((made) => [made, made.ifRefused ?? made]) : [];
  const { on, subject } = runtime.manifest(request.workflow);
  return origins.some((origin) => {
    const first = runtime.manifest(origin.workflow);
    if (first.startsOthers) return true;
    const isPassedOn = on.some(({ after }) => after === first.name) && request.cause !== "manual";
    const keepsCause = origin.cause === request.cause || isPassedOn;
    const keepsThread = origin.number === request.number ||
      (first.subject !== subject && on.some(({ after }) => after === first.name));
    return keepsCause && keepsThread && origin.by?.login === request.by?.login;
  });
}

/** Each start comment of this run holds the digest of its task. Nothing in the file can waive the comparison. */
export async function verifyTask(context: RequestContext, { runId }: Plan): Promise<void> {
  const { runtime, status, request: { number } } = context;
  const stored = (await loadTasks(runtime.environment.stateDir)).map(({ plan }) => digest(plan));
  const comments = [...await status.comments(), ...number ? await runtime.github.thread(number).comments() : []];
  const wasChanged = markersOf(comments).some((marker) =>
    [runId, runtime.runId].includes(marker.github_run_id) && marker.status === "working" && marker.digest &&
    !stored.includes(marker.digest)
  );
  if (wasChanged) throw damaged("tasks.json was changed after the prepare phase wrote it.");
  await authorize(context);
}
