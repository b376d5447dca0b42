/** For the sweep: the requests in reviews that no event brought, and Ozma's own pull requests that need a repair. */

import { readComment } from "../../engine/activity.ts";
import type { Missed, Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { requestsFor, vocabularyOf } from "../../engine/routing.ts";
import { canRun } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { ownCommits } from "../../git/history.ts";
import { isAfter, type Pull } from "../../github/model.ts";
import { isByAnother, isOwnPull, isSettled, isWorthWaitingFor } from "./attempts.ts";
import { withoutOwnJobs } from "./checks.ts";
import { attemptKey } from "./keys.ts";

/** Each takes three requests in every sweep, as neither a check nor a conflict counts as a change to it. */
const MAX_WATCHED = 10;

/** The keys of the requests for which the branch has a commit. */
async function pushedKeys(context: Context, pull: Pull): Promise<(string | undefined)[]> {
  if (pull.fork || !canRun(context, "pr-comment")) return [];
  const git = await context.git();
  const { head, target } = await git.pullRequest(pull.number, pull.baseBranch, pull.head);
  return (await ownCommits(git.store, head, target.commit)).map(({ request }) => request);
}

/** Leaves out those that may have had an answer which a person then deleted. */
async function neverAnswered(context: Context, pull: Pull, requests: readonly Request[]): Promise<Request[]> {
  const [events, pushedFor] = await Promise.all([
    context.github.thread(pull.number).events(),
    pushedKeys(context, pull),
  ]);
  const deletions = events.filter((event) => event.event === "comment_deleted" && isByAnother(context, event));
  return requests.filter(({ key, at = "" }) =>
    !pushedFor.includes(key) && !deletions.some((deletion) => isAfter(deletion.at, at))
  );
}

/** A review starts no run while the pull request conflicts, and on a fork one that can neither ask the agent nor reply. */
async function requestsInReviews(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  const { github } = context;
  if (!pull.open) return [];
  const onPull = recent.comments.filter(({ number }) => number === pull.number);
  const reviews = canRun(context, "pr-comment") ? await github.thread(pull.number).reviews() : [];
  // A marker from oz-for-oss names no request, so it answers whatever came before it.
  const isAnswered = ({ key, at = "" }: Request): boolean =>
    [...onPull, ...reviews].some(({ marker, createdAt }) =>
      marker && (marker.request ? marker.request === key : isAfter(createdAt, at))
    );
  const requests = [...onPull.filter(({ inline }) => inline), ...reviews]
    .filter(({ createdAt }) => isAfter(createdAt, recent.since))
    .map((comment) => readComment(comment, comment.inline ? "inline" : "review", pull, vocabularyOf(context)))
    .flatMap((readings) => requestsFor(readings, context.manifests))
    .filter((request) => !isAnswered(request));
  const byMaintainer = await Promise.all(requests.map(({ by }) => github.isKnownMaintainer(by)));
  const open = requests.filter((_, index) => byMaintainer[index]);
  if (!open.length) return [];
  // The pull request may have been edited since the comment, so it is not what the maintainer saw.
  return (await neverAnswered(context, pull, open)).map((request) => ({ ...request, seen: undefined, swept: true }));
}

async function needsRepair(context: Context, { number, head }: Pull): Promise<boolean> {
  const thread = context.github.thread(number);
  const [pull, { checks }] = await Promise.all([thread.pull(), context.github.checks.of(head)]);
  if (!pull?.hasConflicts && !checks.some(({ state }) => state === "failed")) return false;
  const comments = await thread.comments();
  const others = withoutOwnJobs(context, checks, comments);
  const isRed = others.some(({ state }) => state === "failed") && !others.some(isWorthWaitingFor);
  return (pull?.hasConflicts || isRed) && !isSettled(comments, head);
}

/** No event tells of a conflict, and the workflow file may listen for none about checks. */
async function repairs(context: Context, recent: Recent): Promise<Request[]> {
  if (!context.config.fix.attempts || context.backlog || !canRun(context, "pr-comment")) return [];
  const { items } = await context.github.pulls({ state: "open", sort: "updated", direction: "desc" }, { maxPages: 3 });
  const isWatched = (pull: Pull): boolean =>
    isOwnPull(context, pull) && !pull.locked &&
    !isSettled(recent.comments.filter(({ number }) => number === pull.number), pull.head);
  const watched = items.filter(isWatched).slice(0, MAX_WATCHED);
  const needed = await Promise.all(watched.map((pull) => needsRepair(context, pull)));
  return watched.filter((_, index) => needed[index]).map(({ number, head }) => (
    { workflow: "pr-comment", number, cause: "checks", key: attemptKey(head), head, swept: true }
  ));
}

export const missed: Missed = { onPull: requestsInReviews, elsewhere: repairs };
