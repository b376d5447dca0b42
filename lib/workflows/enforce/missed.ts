/** For the sweep: pull requests that were never examined, and refusals that no longer hold. */

import { deservesRetry, type Missed, type Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import type { StatusComment } from "../../engine/status/comments.ts";
import { canRun } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import { type Comment, isAfter, type Issue, type Pull } from "../../github/model.ts";
import {
  admissionOf,
  enforceMemory,
  hasMaintainersApproval,
  isAutomaticReview,
  isLetThrough,
  noticeAmong,
  reviewRequest,
  rulingOf,
} from "../../lifecycle/admission.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import { cachedReadyIssues, hasPolicy, isExempt, isKnownToNameReady } from "../../lifecycle/contribution_policy.ts";
import { isLabelling } from "../../lifecycle/labels.ts";
import { sample } from "../../system/sample.ts";
import { leftOpen, wasClosedByOzma } from "./examine.ts";

/** Each pull request that names a newly ready issue costs a request, whether or not Ozma ever refused it. */
const MAX_WAITING = 10;

function examination(pull: Pull, cause: Request["cause"]): Request[] {
  const review = reviewRequest(pull, cause);
  return [{ ...review, workflow: "enforce", key: "enforce", ifAllowed: review }];
}

/** Whether the sweep stands in for an event that could have closed it. An older pull request is never closed. */
async function isNewlyOffered(recent: Recent, pull: Pull): Promise<boolean> {
  if (isAfter(pull.createdAt, recent.since)) return true;
  return (await recent.eventsOn(pull)).some(({ event }) => event === "reopened" || event === "ready_for_review");
}

/** What can be seen from the lists that the sweep has read anyway. */
async function plainlyQualifies(context: Context, pull: Pull, notice?: StatusComment): Promise<boolean> {
  return isExempt(context, pull) || await isKnownToNameReady(context, pull, enforceMemory(notice?.marker).issues);
}

/** Only a head that was let through is reviewed unasked. The reviews are read only where the sweep reads them anyway. */
async function wasHeadReviewed(context: Context, recent: Recent, pull: Pull): Promise<boolean> {
  const isOfHead = (post: Comment): boolean => isAutomaticReview(post, pull.head);
  if (recent.commentsSinceOn(pull).some(isOfHead)) return true;
  if (pull.draft || !canRun(context, "review")) return false;
  return (await context.github.thread(pull.number).reviews()).some(isOfHead);
}

async function withoutNotice(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  if (!pull.open || !await recent.mayHaveNewHead(pull)) return [];
  if (await plainlyQualifies(context, pull) || await wasHeadReviewed(context, recent, pull)) return [];
  const { shortfall, isAdmitted } = await admissionOf(context, pull);
  if (!shortfall) return [];
  if (await isNewlyOffered(recent, pull)) return examination(pull, "opened");
  return isAdmitted ? examination(pull, "changed") : [];
}

async function hasComeToQualify(context: Context, recent: Recent, pull: Pull, notice: StatusComment): Promise<boolean> {
  if (await plainlyQualifies(context, pull, notice)) return true;
  if (await recent.hasChanged(pull, notice.updatedAt)) return !(await admissionOf(context, pull)).shortfall;
  return pull.open && await hasMaintainersApproval(context, await recent.reviewsOn(pull));
}

async function withNotice(context: Context, recent: Recent, pull: Pull, notice: StatusComment): Promise<Request[]> {
  const { marker } = notice;
  if (isLetThrough(marker) && isDone(marker)) return [];
  if (!pull.open) {
    const mayReopen = !leftOpen(notice) && rulingOf(marker) !== "reopen refused" &&
      await hasComeToQualify(context, recent, pull, notice);
    return mayReopen && await wasClosedByOzma(context, { pull, notice }) ? examination(pull, "changed") : [];
  }
  // Closed once and open again: a maintainer may have reopened it, which enforcement finds out.
  const needsAnotherLook = isDone(marker) ? enforceMemory(marker).closed : await deservesRetry(context, marker);
  if (needsAnotherLook) return examination(pull, await isNewlyOffered(recent, pull) ? "opened" : "changed");
  return await hasComeToQualify(context, recent, pull, notice) ? examination(pull, "changed") : [];
}

async function onPull(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  if (!await hasPolicy(context)) return [];
  const recentNotice = noticeAmong(recent.commentsSinceOn(pull));
  if (recentNotice) return await withNotice(context, recent, pull, recentNotice);
  const isWorthReading = await recent.hasChanged(pull) || await plainlyQualifies(context, pull) ||
    await hasMaintainersApproval(context, await recent.reviewsOn(pull));
  if (!isWorthReading) return [];
  const notice = noticeAmong(await recent.commentsOn(pull));
  return notice ? await withNotice(context, recent, pull, notice) : await withoutNotice(context, recent, pull);
}

async function becameReady({ config }: Context, recent: Recent, issue: Issue): Promise<boolean> {
  const events = await recent.eventsOn(issue);
  return events.some((event) => event.event === "reopened" || isLabelling(config, "ready_to_implement", event));
}

/** Labelling an issue does not touch the pull requests that wait for it. Of many, each sweep takes a random few. */
async function onWaitingPulls(context: Context, recent: Recent): Promise<Request[]> {
  if (!recent.idlePulls.length || !await hasPolicy(context)) return [];
  const changed = (await cachedReadyIssues(context)).filter(({ updatedAt }) => !isAfter(recent.since, updatedAt));
  const newlyReady: number[] = [];
  for (const issue of changed) if (await becameReady(context, recent, issue)) newlyReady.push(issue.number);
  if (!newlyReady.length) return [];

  const waiting = (await recent.allIdlePulls())
    .filter((pull) => namedNumbers(context, pull).some((number) => newlyReady.includes(number)));
  const found = await Promise.all(
    sample(waiting, MAX_WAITING).map(async (pull) => {
      const notice = noticeAmong(await recent.commentsOn(pull));
      return notice ? await withNotice(context, recent, pull, notice) : [];
    }),
  );
  return found.flat();
}

export const missed: Missed = { onPull, elsewhere: onWaitingPulls };
