/** In three jobs a task passes through a file. What no agent can change vouches for it: the event, a start comment, a job's output. */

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

/** Ozma pushes to branches of its own, and to that of the pull request on which it was asked. */
async function isOwnBranch({ runtime, request: { number } }: RequestContext, branch: string): Promise<boolean> {
  if (branch.startsWith(runtime.config.branches.prefix)) return true;
  return number > 0 && (await runtime.github.thread(number).pull())?.branch === branch;
}

/** Each start comment of this run holds the digest of its task. Nothing in the file can waive the comparison. */
export async function verifyTask(context: RequestContext, plan: Plan): Promise<void> {
  const { runtime, status, request: { number } } = context;
  const { runId, branch } = plan;
  const stored = (await loadTasks(runtime.environment.stateDir)).map(({ plan }) => digest(plan));
  const comments = [...await status.comments(), ...number ? await runtime.github.thread(number).comments() : []];
  const wasChanged = markersOf(comments).some((marker) =>
    [runId, runtime.runId].includes(marker.github_run_id) && marker.status === "working" && marker.digest &&
    !stored.includes(marker.digest)
  );
  const { tasksDigest } = runtime.environment;
  if (wasChanged || (tasksDigest && tasksDigest !== digest(stored))) {
    throw damaged("tasks.json was changed after the prepare phase wrote it.");
  }
  const isVouchedFor = tasksDigest || markersOf(comments).some((marker) => marker.digest === digest(plan));
  if (!isVouchedFor && branch && !await isOwnBranch(context, branch)) {
    throw damaged(`Nothing vouches for a push to ${branch}. Pass the prepare job's tasks_digest as tasks-digest.`);
  }
  await authorize(context);
}
