/** The repairs that nobody asked for: on which pull requests, how often, and when they stop. */

import type { Request } from "../../engine/request.ts";
import { alreadyHandled, stateChanged } from "../../engine/skips.ts";
import { markersOf } from "../../engine/status/comments.ts";
import type { Context, RunInfo } from "../../engine/workflow.ts";
import { type LoggedCommit, ownCommits } from "../../git/history.ts";
import type { Base } from "../../git/store.ts";
import type { Check } from "../../github/checks.ts";
import { isDone, parseMarker } from "../../github/marker.ts";
import { type Comment, type IssueEvent, type Pull, sameName } from "../../github/model.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { attemptKey, isAttemptKey, STOPPED_KEY } from "./keys.ts";

/** The committer of what GitHub signs. */
const GITHUB = "GitHub";
/** A check that takes longer may be waiting for a person, and is not waited for. */
const LONGEST_CHECK_MS = 60 * 60 * 1000;

/** Other workflows open pull requests as the same bot, and with a personal token so does its owner. */
export function isOwnPull({ botLogin, config }: RunInfo, pull: Pull): boolean {
  const isMarkedAsOwn = parseMarker(pull.body) !== undefined || pull.branch.startsWith(config.branches.prefix);
  return !pull.fork && sameName(pull.author?.login, botLogin) && isMarkedAsOwn;
}

function isOwnCommit({ botLogin }: RunInfo, { author, committer, request }: LoggedCommit): boolean {
  // Amending or rebasing keeps the author and the trailer, but not the committer.
  if (!sameName(committer, botLogin) && committer !== GITHUB) return false;
  return request !== undefined || (botLogin.endsWith("[bot]") && sameName(author, botLogin));
}

export function isByAnother({ botLogin }: RunInfo, { actor }: IssueEvent): boolean {
  return !sameName(actor?.login, botLogin);
}

export function isWorthWaitingFor({ state, startedAt }: Check): boolean {
  return state === "pending" && !(Date.now() - Date.parse(startedAt ?? "") > LONGEST_CHECK_MS);
}

/** Whether the head has had its attempt, or Ozma has said that it stopped. */
export function isDoneWithHead(comments: readonly Comment[], head: string): boolean {
  return markersOf(comments, "pr-comment").some(({ request }) =>
    request === attemptKey(head) || request === STOPPED_KEY
  );
}

export function requireAttemptsOn({ config }: RunInfo): void {
  if (!config.fix.attempts) throw new Skip(message("skipped.no_fix_attempts"), "never");
}

export async function requireUntriedHead(context: Context, request: Request, pull: Pull): Promise<void> {
  if (!isOwnPull(context, pull)) throw new Skip(message("skipped.not_own_branch"), "never");
  if (request.head !== pull.head) throw stateChanged(pull.number);
  // Running a failed job again is a person's decision.
  const others = (await context.github.thread(pull.number).comments()).filter(({ marker }) =>
    request.swept || marker?.github_run_id !== context.runId || isDone(marker)
  );
  if (isDoneWithHead(others, pull.head)) throw alreadyHandled();
}

/** How many earlier heads had an attempt. Throws once a person has pushed to the pull request, or deleted a comment. */
export async function countAttempts(context: Context, pull: Pull, base: Base): Promise<number> {
  const thread = context.github.thread(pull.number);
  const [commits, events, comments] = await Promise.all([
    context.git().then(({ store }) => ownCommits(store, pull.head, base.commit)),
    thread.events(),
    thread.comments(),
  ]);
  // A comment that was deleted may have been the record of an attempt.
  const isTakeover = (event: IssueEvent): boolean =>
    ["head_ref_force_pushed", "comment_deleted"].includes(event.event) && isByAnother(context, event);
  if (events.some(isTakeover) || !commits.every((commit) => isOwnCommit(context, commit))) {
    throw new Skip(message("skipped.not_own_branch"), "never");
  }
  const keys = [...commits, ...markersOf(comments, "pr-comment")].map(({ request }) => request);
  return new Set(keys.filter((key) => isAttemptKey(key) && key !== attemptKey(pull.head))).size;
}
