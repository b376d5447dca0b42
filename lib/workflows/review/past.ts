/** Whether earlier runs have dealt with a request, and what they left undone. */

import { isAsked, type Request } from "../../engine/request.ts";
import { isResumed, statusComments } from "../../engine/status/comments.ts";
import type { Context, Decision } from "../../engine/workflow.ts";
import type { Marker } from "../../github/marker.ts";
import { isAfter, type Pull } from "../../github/model.ts";
import { automaticReviewKey } from "../../lifecycle/triggers.ts";
import { afterReview, settledRequests } from "./conclude.ts";
import type { Facts } from "./facts.ts";
import { isCurrent, readRounds, type Round } from "./rounds.ts";
import { isOnSameCommits } from "./withdraw.ts";

export interface Past {
  readonly rounds: readonly Round[];
  /** Of the status comments. */
  readonly markers: readonly Marker[];
  /** The comments on automatic reviews that failed in other runs. */
  readonly failures: Facts["failures"];
}

export async function readPast(context: Context, { number }: Pull): Promise<Past> {
  const comments = statusComments(await context.github.thread(number).comments(), "review");
  const failed = comments.filter(({ marker }) =>
    marker.status === "failed" && marker.request?.startsWith(automaticReviewKey("")) &&
    marker.github_run_id !== context.runId
  );
  return {
    rounds: await readRounds(context, number),
    markers: comments.map(({ marker }) => marker),
    failures: failed.map(({ id, marker }) => ({ id, paid: marker.paid ?? [] })),
  };
}

/** The sweep cannot know the key of a label's event, so such a request is also answered by a later one of its kind. */
function answers({ key, review, at, head }: Round, request: Request): boolean {
  if (!review || !key) return false;
  const [kind] = request.key.split(":");
  const isByEvent = request.cause === "label" || request.cause === "review_request";
  const wasTakenUp = isByEvent && key.startsWith(`${kind}:`) && request.at !== undefined && isAfter(at, request.at);
  return key === request.key || (wasTakenUp && head === request.head);
}

/** Whether the round names reviewers, and nothing on the page shows that anyone was ever asked. */
async function leftReviewersUnasked({ github }: Context, pull: Pull, { reviewers }: Round): Promise<boolean> {
  if (!reviewers?.length || pull.requestedReviewers.length) return false;
  const thread = github.thread(pull.number);
  const [events, reviews] = await Promise.all([thread.events(), thread.reviews()]);
  return !events.some(({ event }) => event.startsWith("review_request")) && reviews.every(({ marker }) => marker);
}

/** A run may have posted the last review and then been cut short. `undefined` if it left nothing undone. */
export async function finishLastRound(context: Context, pull: Pull, past: Past): Promise<Decision | undefined> {
  const { rounds, markers } = past;
  const last = rounds.at(-1);
  if (!last?.review || !last.coverage || !last.key) return undefined;
  const wasCutShort = isResumed(markers, last.key) || last.review.marker?.github_run_id === context.runId;
  const effects = settledRequests(context, rounds.slice(0, -1), last);
  if (wasCutShort) effects.push(...afterReview(pull.number, last));
  else if (await leftReviewersUnasked(context, pull, last)) {
    effects.push(...afterReview(pull.number, { reviewers: last.reviewers }));
  }
  if (!effects.length && !isResumed(markers, last.key)) return undefined;
  return { key: last.key, effects };
}

/** Whether it is plain, without a look at git, that the last round saw this diff. */
async function isPlainlyReviewed(context: Context, pull: Pull, last: Round | undefined): Promise<boolean> {
  if (!last || !isCurrent(last, pull)) return false;
  // A base that is rewritten changes the diff under an approval, with no new head.
  if (last.coverage) return last.verdict !== "APPROVE";
  return !["APPROVED", "DISMISSED"].includes(last.review?.state ?? "") || await isOnSameCommits(context, pull, last);
}

export async function isHandled(context: Context, request: Request, pull: Pull, { rounds }: Past): Promise<boolean> {
  if (isAsked(request)) return rounds.some((round) => answers(round, request));
  return await isPlainlyReviewed(context, pull, rounds.at(-1));
}
