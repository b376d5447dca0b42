/** Two runs can take one request, or one branch, at once. Whichever posted first goes on, and the other withdraws. */

import { isDone, type Marker } from "../../github/marker.ts";
import type { RequestContext } from "../request_context.ts";
import { type StatusComment, statusComments } from "./comments.ts";
import type { Status } from "./status.ts";

const isWorking = ({ marker }: StatusComment): boolean => marker.status === "working";

/** Takes the start comment down if another run announced work on the branch first, and resolves to that one's marker. */
export async function yieldBranch(status: Status, branch: string): Promise<Marker | undefined> {
  const { id } = status.posted;
  if (!id || !status.isWorking) return undefined;
  const comments = statusComments(await status.comments());
  const first = comments.find((comment) => isWorking(comment) && comment.marker.branch === branch);
  if (!first || first.id >= id) return undefined;
  await status.withdraw();
  return first.marker;
}

/** The earlier comment wins, except that a result outranks a start comment. */
function outranks(rival: StatusComment, own: StatusComment, key: string): boolean {
  if (rival === own) return false;
  if (!isWorking(own)) return rival.id < own.id && !isWorking(rival);
  return rival.id < own.id || isResultOf(rival, key);
}

function isResultOf({ marker }: StatusComment, key: string): boolean {
  return marker.request === key && isDone(marker);
}

function nobodyElsePosted({ posted }: Status, commentCount: number | undefined): boolean {
  const tookOverComment = posted.id !== undefined && !posted.isNew;
  if (tookOverComment || posted.thread || commentCount === undefined) return false;
  return commentCount === posted.expected;
}

/**
 * Looks at the thread again, and resolves to false if another run has this request: it took the comment over, or
 * posted its own first, in which case ours is deleted.
 * @param runId of the run that began the work, which a re-run of the last job is not
 * @param commentCount the thread's, where it is known: if it is as expected, no request is needed
 */
export async function keepsRequest(
  { runtime, status }: RequestContext,
  runId: string,
  commentCount?: number,
): Promise<boolean> {
  if (runtime.environment.dryRun || nobodyElsePosted(status, commentCount)) return true;

  const { key, id, isNew } = status.posted;
  const comments = await status.workflowComments();
  const ofRequest = comments.filter(({ marker }) => marker.request === key);
  const rivals = status.reusesComment && isNew ? comments : ofRequest;
  const own = comments.find((comment) => comment.id === id);
  if (own && rivals.some((rival) => outranks(rival, own, key))) {
    await status.withdraw();
    return false;
  }

  const hadStarted = status.isWorking;
  const current = own ?? ofRequest.find((comment) => isResultOf(comment, key)) ?? ofRequest.at(-1);
  status.adopt(current);
  if (!current || [runId, runtime.runId].includes(current.marker.github_run_id)) return true;
  const isLeftByEarlierRun = !isWorking(current) && !isResultOf(current, key);
  return isLeftByEarlierRun && !hadStarted;
}
