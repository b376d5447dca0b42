/** The sweep's pull requests: not yet enforced or reviewed, closed but qualifying, or with an unanswered mention. */

import { isDone } from "../../github/marker.ts";
import { type Comment, isAfter, type Issue, type Pull } from "../../github/model.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import {
  isPlainlyAllowed,
  leftOpen,
  readyIssues,
  wasClosedByOzma,
  wasReopenedByMaintainer,
} from "../enforce/examine.ts";
import { isEnforced, isLifted } from "../../lifecycle/admission.ts";
import { policyRequest, type Request, requestIn } from "../../engine/request.ts";
import { ourReviews } from "../review/earlier.ts";
import { canRun, markersOf, statusComments } from "../../engine/threads.ts";
import type { Context, ItemFailure } from "../../engine/workflow.ts";
import { deservesRetry, type Found, hasRequestsToSpare, type Window } from "./window.ts";

function ready(context: Context): Promise<readonly Issue[]> {
  return context.github.cached("ready issues", () => readyIssues(context));
}

async function commentsOn(context: Context, window: Window, pull: Pull): Promise<readonly Comment[]> {
  return window.commentsOn(pull) ?? await context.github.thread(pull.number).comments();
}

async function needsReview(context: Context, window: Window, pull: Pull): Promise<boolean> {
  if (pull.draft || !canRun(context, "review")) return false;
  const markers = markersOf(await commentsOn(context, window, pull), "review");
  const capped = (said: string | undefined): boolean =>
    said === "review-pull-request.automatic_limit" || said === "skipped.thread_budget";
  if (markers.some((marker) => (marker.head === pull.head && isDone(marker)) || capped(marker.said))) return false;
  const attempt = markers.find(({ request }) => request === `head:${pull.head}`);
  if (attempt) return await deservesRetry(context, attempt);
  return !ourReviews(await context.github.thread(pull.number).reviews()).some(({ commit }) => commit === pull.head);
}

/** Whether the sweep stands in for an event that could have closed it. An older pull request is never closed. */
async function isNewlyOffered({ github }: Context, { since }: Window, pull: Pull): Promise<boolean> {
  if (isAfter(pull.createdAt, since)) return true;
  const events = await github.thread(pull.number).events();
  return events.some(({ event, at }) => (event === "reopened" || event === "ready_for_review") && isAfter(at, since));
}

async function openPullWork(context: Context, window: Window, pull: Pull): Promise<Request | undefined> {
  const request = (cause: Request["cause"]): Request => policyRequest(pull, { cause, swept: true });
  const ifUnreviewed = async (): Promise<Request | undefined> =>
    await needsReview(context, window, pull) ? request("changed").ifAllowed : undefined;
  if (!isEnforced(context)) return await ifUnreviewed();

  const comments = await commentsOn(context, window, pull);
  const notice = statusComments(comments, "enforce").at(-1)?.marker;
  const isAllowed = (): Promise<boolean> => isPlainlyAllowed(context, pull, () => ready(context));
  if (notice && !isDone(notice)) {
    if (!await deservesRetry(context, notice)) return await isAllowed() ? request("changed") : undefined;
    return request(await isNewlyOffered(context, window, pull) ? "opened" : "changed");
  }
  if (notice && isLifted(notice)) return await ifUnreviewed();
  // Closed once and open again: a maintainer may have reopened it, which enforcement finds out.
  if (notice) {
    return notice.closed || await isAllowed()
      ? request(notice.closed && await isNewlyOffered(context, window, pull) ? "opened" : "changed")
      : undefined;
  }

  // An automatic review shows that it was let through when it opened, and a later push cannot undo that.
  const letThrough = markersOf(comments, "review").some((marker) =>
    marker.request?.startsWith("head:") && isDone(marker)
  );
  const offered = !letThrough && await isNewlyOffered(context, window, pull);
  if (!offered && !await needsReview(context, window, pull)) return undefined;
  if (await isAllowed() || await wasReopenedByMaintainer(context, request("changed"))) return await ifUnreviewed();
  return offered ? request("opened") : undefined;
}

/** For one that is closed, or has been idle since before the window: only a refusal that no longer holds matters. */
async function refusedPullWork(context: Context, window: Window, pull: Pull): Promise<Request | undefined> {
  const notice = statusComments(await commentsOn(context, window, pull), "enforce").at(-1);
  if (!notice || isLifted(notice.marker) || notice.marker.request === "reopen refused") return undefined;
  if (!pull.open && leftOpen(notice)) return undefined;
  const qualifies = await isPlainlyAllowed(context, pull, () => ready(context)) &&
    (pull.open || await wasClosedByOzma(context, { pull, notice }));
  return qualifies ? policyRequest(pull, { cause: "changed", swept: true }) : undefined;
}

/** On a fork, these comments start a run that can neither think nor reply. */
async function unansweredMentions(context: Context, window: Window, pull: Pull): Promise<Request[]> {
  if (!pull.fork || !pull.open) return [];
  const onPull = window.comments.filter(({ number }) => number === pull.number);
  const reviews = canRun(context, "pr-comment") ? await context.github.thread(pull.number).reviews() : [];
  const answered = new Set(markersOf(onPull).map(({ request }) => request));
  const requests = [...onPull.filter(({ inline }) => inline), ...reviews]
    .filter(({ createdAt }) => isAfter(createdAt, window.since))
    .flatMap((comment) => requestIn(comment, comment.inline ? "inline" : "review", undefined, context.config) ?? [])
    .filter(({ key }) => !answered.has(key));
  const byMaintainer = await Promise.all(requests.map(({ by }) => context.github.isKnownMaintainer(by)));
  return requests.filter((_, index) => byMaintainer[index]).map((request) => ({ ...request, swept: true }));
}

/** Each costs a request, whether or not Ozma ever refused it. */
const MAX_IDLE = 4;

/** The idle pull requests that name a ready issue which has changed. Where there are many, each sweep draws its own. */
async function idleButAffected(
  context: Context,
  idle: readonly Pull[],
  isOld: (issue: Issue) => boolean,
): Promise<Pull[]> {
  if (!isEnforced(context)) return [];
  const naming = idle.map((pull) => ({ pull, named: namedNumbers(context, pull), lot: Math.random() }))
    .filter(({ named }) => named.length);
  const changed = naming.length ? (await ready(context)).filter((issue) => !isOld(issue)) : [];
  return naming.filter(({ named }) => changed.some(({ number }) => named.includes(number)))
    .sort((a, b) => a.lot - b.lot).slice(0, MAX_IDLE).map(({ pull }) => pull);
}

export async function pullRequestWork(context: Context, window: Window): Promise<Found> {
  const isOld = (thread: Issue): boolean => isAfter(window.since, thread.updatedAt);
  const { items, whole } = await context.github.pulls({ state: "all", sort: "updated", direction: "desc" }, {
    maxPages: 5,
    until: isOld,
  });
  const pulls = items.filter((pull) => !pull.merged && !pull.locked && (pull.open || isEnforced(context)));
  const older = await idleButAffected(context, pulls.filter(isOld), isOld);

  const requests: Request[] = [];
  const failures: ItemFailure[] = [];
  for (const pull of [...older, ...pulls.filter((pull) => !isOld(pull)).toReversed()]) {
    if (!hasRequestsToSpare(context)) return { requests, failures, whole: false };
    try {
      const work = await (pull.open && !isOld(pull) ? openPullWork : refusedPullWork)(context, window, pull);
      if (work) requests.push(work);
      if (!isOld(pull)) requests.push(...await unansweredMentions(context, window, pull));
    } catch (error) {
      failures.push({ number: pull.number, error });
    }
  }
  return { requests, failures, whole };
}
