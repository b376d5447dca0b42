/** For the sweep: approvals of a diff that has changed, requests that no event delivered, and heads with no review. */

import { deservesRetry, type Missed, type Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { markersOf } from "../../engine/status/comments.ts";
import { canRun } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import type { Pull } from "../../github/model.ts";
import { isAdmitted, reviewRequest } from "../../lifecycle/admission.ts";
import { automaticReviewKey } from "../../lifecycle/triggers.ts";
import { isIgnored } from "./limits.ts";
import { APPROVAL_CHECK } from "./manifest.ts";
import { hasNewBaseSince, isCurrent, isNewBase, nextAutomaticKey, type Round, roundsOf, withState } from "./rounds.ts";

/** It goes by the sweep's own lists, so a pull request that has not changed costs no request. */
async function mayNeedRound(recent: Recent, pull: Pull): Promise<boolean> {
  const comments = recent.commentsSinceOn(pull);
  if (markersOf(comments, "review").some((marker) => !isDone(marker))) return true;
  if (await recent.hasChanged(pull) && (await recent.eventsOn(pull)).some(isNewBase)) return true;
  const lastFinding = comments.findLast(({ marker }) => marker?.type === "finding");
  return lastFinding?.marker?.request !== automaticReviewKey(pull.head) && await recent.mayHaveNewHead(pull);
}

async function isSeen(recent: Recent, pull: Pull, last: Round | undefined): Promise<boolean> {
  if (!last || !isCurrent(last, pull)) return false;
  const events = last.review?.state === "APPROVED" && await recent.hasChanged(pull) ? await recent.eventsOn(pull) : [];
  return !hasNewBaseSince(last, events);
}

async function automaticRound(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  if (pull.draft || isIgnored(context, pull) || !canRun(context, "review")) return [];
  const comments = await recent.commentsOn(pull);
  const markers = markersOf(comments, "review");
  if (markers.some(({ stop }) => stop === "limit")) return [];

  const rounds = roundsOf(comments, await context.github.thread(pull.number).reviews());
  const last = rounds.at(-1);
  const wasSeen = await isSeen(recent, pull, last);
  const key = wasSeen ? last?.key : nextAutomaticKey(rounds, pull);
  const attempt = markers.findLast(({ request }) => request === key);
  const isDue = attempt ? await deservesRetry(context, attempt) : !wasSeen;
  return key && isDue && await isAdmitted(context, pull) ? [{ ...reviewRequest(pull, "changed"), key }] : [];
}

async function unasked(context: Context, recent: Recent, pull: Pull): Promise<{ check: Request[]; round: Request[] }> {
  const couldAct = context.config.review.verdicts || (!pull.draft && canRun(context, "review"));
  if (!couldAct || !await mayNeedRound(recent, pull)) return { check: [], round: [] };
  const rounds = roundsOf([], await context.github.thread(pull.number).reviews());
  const wasSeen = await isSeen(recent, pull, rounds.at(-1));
  const hasOwnComment = markersOf(recent.commentsSinceOn(pull), "review").length > 0;
  const mayBeStale = !wasSeen && withState(rounds, "APPROVED").length > 0;
  return {
    check: mayBeStale ? [{ ...reviewRequest(pull, "changed"), key: APPROVAL_CHECK, argument: APPROVAL_CHECK }] : [],
    round: wasSeen && !hasOwnComment ? [] : await automaticRound(context, recent, pull),
  };
}

export const missed: Missed = {
  async onPull(context, recent, pull) {
    if (!pull.open) return [];
    const { check, round } = await unasked(context, recent, pull);
    const asked = canRun(context, "review") ? await recent.unanswered(pull, "review") : [];
    // Each command is answered. Any review answers a label, a request for review, and a new head.
    const commands = asked.filter(({ comment }) => comment);
    return [...check, ...commands.length ? commands : [...asked, ...round].slice(0, 1)];
  },
};
