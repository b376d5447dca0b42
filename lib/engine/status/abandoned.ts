/** Status comments whose run ended without finishing them. */

import type { Effect } from "../../github/effects.ts";
import { isDone, withoutFooter } from "../../github/marker.ts";
import type { Comment } from "../../github/model.ts";
import { paragraphs, prose } from "../../markdown/parts.ts";
import type { Context } from "../workflow.ts";
import { type StatusComment, statusComments } from "./comments.ts";

/** Jobs on GitHub's runners stop at six hours. */
const LONGEST_RUN_MS = 6 * 60 * 60 * 1000;

export function workingElsewhere({ runId }: Context, comments: readonly Comment[]): StatusComment[] {
  return statusComments(comments).filter(({ marker }) => marker.status === "working" && marker.github_run_id !== runId);
}

/** A job that is run again keeps its run's id. These are the start comments that it left beside their results. */
export function leftByEarlierAttempt({ runId }: Context, comments: readonly Comment[]): StatusComment[] {
  const own = statusComments(comments).filter(({ marker }) => marker.github_run_id === runId);
  const hasResult = ({ id, marker }: StatusComment): boolean =>
    own.some((other) =>
      other.id > id && isDone(other.marker) && other.marker.workflow === marker.workflow &&
      other.marker.request === marker.request
    );
  return own.filter((comment) => comment.marker.status === "working" && hasResult(comment));
}

/**
 * @param queued this run waited its turn on the thread, so an earlier run that GitHub says nothing about has ended.
 * Otherwise only the comment's age can tell.
 */
export async function isAbandoned(
  { github }: Context,
  { marker, updatedAt }: StatusComment,
  queued: boolean,
): Promise<boolean> {
  const running = await github.isRunning(marker.github_run_id);
  return running === undefined ? queued || Date.now() - Date.parse(updatedAt) > LONGEST_RUN_MS : !running;
}

/** @param others the thread's comments, among which the run may have left its result */
export function repair({ say }: Context, comment: StatusComment, others: readonly Comment[] = []): Effect {
  const { number, id, inline, body, marker } = comment;
  const isItsResult = (other: StatusComment): boolean =>
    other.id > id && other.number === number && other.marker.workflow === marker.workflow &&
    other.marker.github_run_id === marker.github_run_id && other.marker.status !== "working";
  if (statusComments(others).some(isItsResult)) return { type: "delete_comment", number, id, thread: inline?.thread };
  const text = paragraphs(prose(withoutFooter(body)), say("shared.abandoned"));
  return { type: "comment", number, id, thread: inline?.thread, body: text, marker: { ...marker, status: "failed" } };
}
