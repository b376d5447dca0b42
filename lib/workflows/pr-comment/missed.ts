/** For the sweep: the requests in reviews that no event brought, and Ozma's own pull requests that need a repair. */

import type { Missed, Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { canRun } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { ownCommits } from "../../git/history.ts";
import { isAfter, type Pull } from "../../github/model.ts";
import { isByAnother, isDoneWithHead, isOwnPull, isWorthWaitingFor } from "./attempts.ts";
import { withoutOwnJobs } from "./checks.ts";
import { attemptKey } from "./keys.ts";

/** Each takes three requests in every sweep, as neither a check nor a conflict counts as a change to it. */
const MAX_WATCHED = 10;

/** The keys of the requests for which the branch has a commit. */
async function pushedKeys(context: Context, pull: Pull): Promise<(string | undefined)[]> {
  if (pull.fork) return [];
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

/** The mentions and commands in reviews and inline comments, whichever workflow they are for. */
async function requestsInReviews(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  const commanded = context.manifests.filter(({ name, on }) =>
    canRun(context, name) && on.some(({ command }) => command)
  );
  const found = await Promise.all(commanded.map(({ name }) => recent.unanswered(pull, name)));
  // Whoever was told of a failure asks again if they want to. A marker from oz-for-oss names no request.
  const wasReplied = ({ key, at = "" }: Request): boolean =>
    recent.commentsSinceOn(pull).some(({ marker, createdAt }) =>
      marker && (marker.request ? marker.request === key : isAfter(createdAt, at))
    );
  const requests = found.flat().filter((request) => request.comment && !wasReplied(request));
  if (!requests.length) return [];
  return await neverAnswered(context, pull, requests.sort((a, b) => Date.parse(a.at!) - Date.parse(b.at!)));
}

async function needsRepair(context: Context, { number, head }: Pull): Promise<boolean> {
  const thread = context.github.thread(number);
  const [pull, { checks }] = await Promise.all([thread.pull(), context.github.checks.of(head)]);
  if (!pull?.hasConflicts && !checks.some(({ state }) => state === "failed")) return false;
  const comments = await thread.comments();
  const others = withoutOwnJobs(context, checks, comments);
  const isRed = others.some(({ state }) => state === "failed") && !others.some(isWorthWaitingFor);
  return (pull?.hasConflicts || isRed) && !isDoneWithHead(comments, head);
}

/** No event tells of a conflict, and the workflow file may listen for none about checks. */
async function repairs(context: Context, recent: Recent): Promise<Request[]> {
  if (!context.config.fix.attempts || context.backlog || !canRun(context, "pr-comment")) return [];
  const { items } = await context.github.pulls({ state: "open", sort: "updated", direction: "desc" }, { maxPages: 3 });
  const isWatched = (pull: Pull): boolean =>
    isOwnPull(context, pull) && !pull.locked &&
    !isDoneWithHead(recent.commentsSinceOn(pull), pull.head);
  const watched = items.filter(isWatched).slice(0, MAX_WATCHED);
  const needed = await Promise.all(watched.map((pull) => needsRepair(context, pull)));
  return watched.filter((_, index) => needed[index]).map(({ number, head }) => (
    { workflow: "pr-comment", number, cause: "checks", key: attemptKey(head), head, swept: true }
  ));
}

export const missed: Missed = { onPull: requestsInReviews, elsewhere: repairs };
