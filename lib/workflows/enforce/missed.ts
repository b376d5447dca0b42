/** For the sweep: pull requests that were never examined, and refusals that no longer hold. */

import { deservesRetry, type Missed, type Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { markersOf, statusComments } from "../../engine/status/comments.ts";
import type { Context } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import { isAfter, type Pull } from "../../github/model.ts";
import {
  cachedReadyIssues,
  enforceMemory,
  isAutomaticReview,
  isEnforced,
  isLetThrough,
  isPlainlyAllowed,
  reviewRequest,
  rulingOf,
  wasReopenedByMaintainer,
} from "../../lifecycle/admission.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import { leftOpen, wasClosedByOzma } from "./examine.ts";

/** Each costs a request, whether or not Ozma ever refused it. */
const MAX_IDLE = 4;

function examination(pull: Pull, cause: Request["cause"]): Request[] {
  const review = reviewRequest(pull, cause);
  return [{ ...review, workflow: "enforce", key: "enforce", ifAllowed: review }];
}

/** Whether the sweep stands in for an event that could have closed it. An older pull request is never closed. */
async function isNewlyOffered({ github }: Context, { since }: Recent, pull: Pull): Promise<boolean> {
  if (isAfter(pull.createdAt, since)) return true;
  const events = await github.thread(pull.number).events();
  return events.some(({ event, at }) => (event === "reopened" || event === "ready_for_review") && isAfter(at, since));
}

async function onOpenPull(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  const comments = await recent.commentsOn(pull);
  const notice = markersOf(comments, "enforce").at(-1);
  if (notice) {
    // Closed once and open again: a maintainer may have reopened it, which enforcement finds out.
    const needsAnotherLook = isDone(notice) ? enforceMemory(notice).closed : await deservesRetry(context, notice);
    if (isDone(notice) && isLetThrough(notice)) return [];
    if (needsAnotherLook) return examination(pull, await isNewlyOffered(context, recent, pull) ? "opened" : "changed");
    return await isPlainlyAllowed(context, pull) ? examination(pull, "changed") : [];
  }
  // An automatic review shows that it was let through when it opened, and a later push cannot undo that.
  if (markersOf(comments, "review").some((marker) => isAutomaticReview(marker) && isDone(marker))) return [];
  if (!await isNewlyOffered(context, recent, pull)) return [];
  const isAllowed = await isPlainlyAllowed(context, pull) || await wasReopenedByMaintainer(context, pull);
  return isAllowed ? [] : examination(pull, "opened");
}

/** For one that is closed or idle, only a refusal that no longer holds matters. */
async function onRefusedPull(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  const notice = statusComments(await recent.commentsOn(pull), "enforce").at(-1);
  if (!notice || isLetThrough(notice.marker) || rulingOf(notice.marker) === "reopen refused") return [];
  if (!pull.open && leftOpen(notice)) return [];
  if (!await isPlainlyAllowed(context, pull)) return [];
  return pull.open || await wasClosedByOzma(context, { pull, notice }) ? examination(pull, "changed") : [];
}

export const missed: Missed = {
  async onPull(context, recent, pull) {
    return isEnforced(context) ? await (pull.open ? onOpenPull : onRefusedPull)(context, recent, pull) : [];
  },

  /** The idle pull requests that name a ready issue which has changed. Where there are many, each sweep draws its own. */
  async elsewhere(context, recent) {
    const naming = recent.idlePulls.map((pull) => ({ pull, named: namedNumbers(context, pull), lot: Math.random() }))
      .filter(({ named }) => named.length);
    if (!naming.length || !isEnforced(context)) return [];
    const changed = (await cachedReadyIssues(context)).filter(({ updatedAt }) => !isAfter(recent.since, updatedAt));
    const drawn = naming.filter(({ named }) => changed.some(({ number }) => named.includes(number)))
      .sort((a, b) => a.lot - b.lot).slice(0, MAX_IDLE);
    return (await Promise.all(drawn.map(({ pull }) => onRefusedPull(context, recent, pull)))).flat();
  },
};
