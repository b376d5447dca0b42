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
import { sample } from "../../system/sample.ts";
import { isIgnored } from "./limits.ts";
import { APPROVAL_CHECK } from "./manifest.ts";
import { hasOurApproval, isCurrent, isNewBase, nextAutomaticKey, type Round, roundsOf } from "./rounds.ts";
import { isStillRead } from "./withdraw.ts";

/** A base can be rewritten with no sign on its pull requests, so each sweep looks at this many idle ones, at random. */
const IDLE_SAMPLE = 3;

/** At most one of each. */
interface Unasked {
  readonly check: Request[];
  readonly round: Request[];
}

/** It goes by the sweep's own lists, so a pull request that has not changed costs no request. */
async function mayNeedRound({ config }: Context, recent: Recent, pull: Pull): Promise<boolean> {
  if (config.review.verdicts && hasOurApproval(await recent.reviewsOn(pull))) return true;
  const comments = recent.commentsSinceOn(pull);
  if (markersOf(comments, "review").some((marker) => !isDone(marker))) return true;
  if (await recent.hasChanged(pull) && (await recent.eventsOn(pull)).some(isNewBase)) return true;
  const lastFinding = comments.findLast(({ marker }) => marker?.type === "finding");
  return lastFinding?.marker?.request !== automaticReviewKey(pull.head) && await recent.mayHaveNewHead(pull);
}

/** Whether the last round was of the present diff. Only for an approval is that worth asking git. */
async function isSeen(context: Context, pull: Pull, last: Round | undefined): Promise<boolean> {
  if (!last || !isCurrent(last, pull)) return false;
  if (last.review?.state !== "APPROVED") return true;
  return await context.github.cached(`approval of #${pull.number}`, () => isStillRead(context, pull, last));
}

async function automaticRound(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  if (pull.draft || isIgnored(context, pull) || !canRun(context, "review")) return [];
  const comments = await recent.commentsOn(pull);
  const markers = markersOf(comments, "review");
  if (markers.some(({ stop }) => stop === "limit")) return [];

  const rounds = roundsOf(comments, await context.github.thread(pull.number).reviews());
  const last = rounds.at(-1);
  const wasSeen = await isSeen(context, pull, last);
  const key = wasSeen ? last?.key : nextAutomaticKey(rounds, pull);
  const attempt = markers.findLast(({ request }) => request === key);
  const isDue = attempt ? await deservesRetry(context, attempt) : !wasSeen;
  return key && isDue && await isAdmitted(context, pull) ? [{ ...reviewRequest(pull, "changed"), key }] : [];
}

async function unasked(context: Context, recent: Recent, pull: Pull): Promise<Unasked> {
  const reviews = await context.github.thread(pull.number).reviews();
  const wasSeen = await isSeen(context, pull, roundsOf([], reviews).at(-1));
  const hasOwnComment = markersOf(recent.commentsSinceOn(pull), "review").length > 0;
  const mayBeStale = !wasSeen && hasOurApproval(reviews);
  return {
    check: mayBeStale ? [{ ...reviewRequest(pull, "changed"), key: APPROVAL_CHECK, argument: APPROVAL_CHECK }] : [],
    round: wasSeen && !hasOwnComment ? [] : await automaticRound(context, recent, pull),
  };
}

export const missed: Missed = {
  async elsewhere(context, recent) {
    if (!context.config.review.verdicts) return [];
    const mayBeApproved = recent.idlePulls.filter(({ open, author }) => open && !author?.bot);
    const requests: Request[] = [];
    for (const pull of sample(mayBeApproved, IDLE_SAMPLE)) {
      if (!hasOurApproval(await context.github.thread(pull.number).reviews())) continue;
      const { check, round } = await unasked(context, recent, pull);
      requests.push(...check, ...round);
    }
    return requests;
  },

  async onPull(context, recent, pull) {
    if (!pull.open) return [];
    const couldAct = context.config.review.verdicts || (!pull.draft && canRun(context, "review"));
    const isWorthALook = couldAct && await mayNeedRound(context, recent, pull);
    const { check, round } = isWorthALook ? await unasked(context, recent, pull) : { check: [], round: [] };
    const asked = canRun(context, "review") ? await recent.unanswered(pull, "review") : [];
    // Each command is answered. Any review answers a label, a request for review, and a new head.
    const commands = asked.filter(({ comment }) => comment);
    return [...check, ...commands.length ? commands : [...asked, ...round].slice(0, 1)];
  },
};
