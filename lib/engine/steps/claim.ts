/** Making sure that one run, and only one, has a request and the branch that it works on. */

import { isFault } from "../../github/client.ts";
import type { Marker } from "../../github/marker.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import type { RequestContext } from "../request_context.ts";
import { alreadyHandled, gone, superseded } from "../skips.ts";
import type { Plan } from "../state_folder.ts";
import { isAbandoned, leftByEarlierAttempt, repair, workingElsewhere } from "../status/abandoned.ts";
import { markersOf } from "../status/comments.ts";
import { keepsRequest } from "../status/rivals.ts";
import { prefetch } from "../threads.ts";
import { type Decision, isTask, type Task } from "../workflow.ts";
import { verifyTask } from "./verify_task.ts";

/** The reaction is all that is left where there was nothing to say, or a person has deleted what was said. */
async function wasTakenUpSilently({ runtime, request, status }: RequestContext): Promise<boolean> {
  const { swept, comment, number, key } = request;
  if (!swept || !comment || comment.kind === "review" || comment.eyes === 0) return false;
  const hasComment = markersOf(await status.comments()).some((marker) => marker.request === key);
  return !hasComment && await runtime.github.thread(number).wasLookedAt(comment);
}

/** Spares the gathering where a comment's request has been seen through. */
export async function requireUnhandled(context: RequestContext): Promise<void> {
  const { request, status } = context;
  prefetch(status.comments());
  if (!request.comment) return;
  if (await status.wasFinished().catch(() => false) || await wasTakenUpSilently(context)) throw alreadyHandled();
}

/** Whoever asked for more than the run under way is doing is told, as that run has not heard them. */
export function busy({ request, manifest }: RequestContext, rival: Marker): Skip {
  // An issue has one spec and one implementation, but two runs on a pull request may make different changes.
  const isSameWork = rival.workflow === manifest.namespace && manifest.subject === "issue";
  const commandsMore = request.cause === "command" && (request.argument || !isSameWork);
  return request.cause === "mention" || commandsMore ? new Skip(message("skipped.busy")) : superseded();
}

/** Finds the request's comment, and ends the comments of dead runs. Throws if a live run has the request or branch. */
export async function claim(context: RequestContext, work?: Decision | Task<unknown>): Promise<void> {
  const { runtime, request, status, manifest } = context;
  const task = work && isTask(work) ? work : undefined;
  await status.find(work?.key, work && !isTask(work) ? work.number : undefined);
  const comments = await status.comments();
  for (const comment of leftByEarlierAttempt(runtime, comments)) {
    await runtime.execute(repair(runtime, comment, comments), status.signature);
  }
  for (const comment of workingElsewhere(runtime, comments)) {
    const { marker } = comment;
    // Runs that began on one thread wait for each other, so an earlier one has ended.
    const waitedForIt = !request.swept && (marker.via ?? comment.number) === runtime.eventThread;
    const isOwn = comment.id === status.posted.id;
    if (await isAbandoned(runtime, comment, waitedForIt)) {
      if (!isOwn) await runtime.execute(repair(runtime, comment, comments), status.signature);
      continue;
    }
    if (isOwn && marker.request === status.posted.key) throw superseded();
    const wantsSameBranch = task?.branch && (marker.branch === task.branch || marker.workflow === manifest.namespace);
    if (wantsSameBranch) throw busy(context, marker);
  }
  if (task && status.isFinished) throw alreadyHandled();
}

/**
 * Throws unless the request is still this run's to finish, and its task is the one that `prepare` made.
 * @param read shares the round trip, and may show that the thread has no new comment to look at
 */
export async function confirmClaim<T>(
  context: RequestContext,
  plan: Plan,
  read?: () => Promise<T>,
): Promise<T | undefined> {
  const { runtime, status, manifest, request: { number } } = context;
  const thread = runtime.github.thread(number);
  const mustLook = !read || manifest.agent?.access !== "read";
  const stopIfDeleted = async (error: unknown): Promise<never> => {
    throw isFault(error, "gone") && !await thread.issue() ? gone(number) : error;
  };
  prefetch(mustLook && status.comments());
  const value = await read?.().catch(stopIfDeleted);
  const commentCount = mustLook ? undefined : thread.lastSeen?.commentCount;
  const isOurs = await keepsRequest(context, plan.runId, commentCount).catch(stopIfDeleted);
  // A dependent task has posted nothing, so a comment that it will take over is still an earlier run's.
  if (!isOurs && !plan.after) throw superseded();
  if (status.isFinished) throw alreadyHandled();
  if (!read) await verifyTask(context, plan);
  return value;
}
