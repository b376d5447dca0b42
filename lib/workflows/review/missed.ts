/** For the sweep: pull requests that were let through, and whose head has had no review. */

import { deservesRetry, type Missed, type Recent } from "../../engine/recent.ts";
import { markersOf } from "../../engine/status/comments.ts";
import { canRun } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import type { Pull } from "../../github/model.ts";
import {
  isEnforced,
  isLetThrough,
  isPlainlyAllowed,
  reviewRequest,
  wasReopenedByMaintainer,
} from "../../lifecycle/admission.ts";
import { automaticReviewKey } from "../../lifecycle/triggers.ts";
import { ourReviews } from "./earlier.ts";
import { reviewMemory } from "./memory.ts";

async function needsReview(context: Context, recent: Recent, pull: Pull): Promise<boolean> {
  const markers = markersOf(await recent.commentsOn(pull), "review");
  if (markers.some((marker) => isDone(marker) && reviewMemory(marker).head === pull.head)) return false;
  if (markers.some(({ stop }) => stop === "limit")) return false;
  const attempt = markers.find(({ request }) => request === automaticReviewKey(pull.head));
  if (attempt) return await deservesRetry(context, attempt);
  return !ourReviews(await context.github.thread(pull.number).reviews()).some(({ commit }) => commit === pull.head);
}

export const missed: Missed = {
  async onPull(context, recent, pull) {
    if (!pull.open || pull.draft || !canRun(context, "review")) return [];
    const notice = isEnforced(context) ? markersOf(await recent.commentsOn(pull), "enforce").at(-1) : undefined;
    if (notice && !(isDone(notice) && isLetThrough(notice))) return [];
    if (!await needsReview(context, recent, pull)) return [];
    const isAdmitted = notice || !isEnforced(context) || await isPlainlyAllowed(context, pull) ||
      await wasReopenedByMaintainer(context, pull);
    return isAdmitted ? [reviewRequest(pull, "changed")] : [];
  },
};
