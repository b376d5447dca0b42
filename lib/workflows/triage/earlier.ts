/** What earlier runs left of an issue's triage. */

import { Skip } from "../../stops.ts";
import { isDone } from "../../github/marker.ts";
import { type Comment, hasName, isAfter, type Issue, sameName } from "../../github/model.ts";
import { message } from "../../wording.ts";
import { NEEDS_INFO, TRIAGED } from "../../lifecycle/names.ts";
import { isTriaged, isUnwantedBot, type Request } from "../../engine/request.ts";
import { isResumed, markersOf, statusComments } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";

/** When Ozma added or removed one of these labels, unless someone else has since. */
async function labelledAt(
  { github, botLogin }: Context,
  { number }: Issue,
  labels: readonly string[],
): Promise<string | undefined> {
  const last = (await github.thread(number).events()).findLast(({ event, subject }) =>
    (event === "labeled" || event === "unlabeled") && hasName(labels, subject)
  );
  return sameName(last?.actor?.login, botLogin) ? last?.at : undefined;
}

/**
 * Whether a run took this request and did not finish it. The `builtin` back end posts no start comment, so all that it
 * leaves is labels that changed after the event, with no comment to follow.
 */
export async function wasInterrupted(
  context: Context,
  { key, seen }: Request,
  issue: Issue,
  comments: readonly Comment[],
): Promise<boolean> {
  if (isResumed(markersOf(comments, "triage"), key)) return true;
  const changed = [TRIAGED, NEEDS_INFO].filter((label) =>
    seen && hasName(seen.labels, label) !== hasName(issue.labels, label)
  );
  const at = changed.length ? await labelledAt(context, issue, changed) : undefined;
  return at !== undefined && statusComments(comments, "triage").every(({ updatedAt }) => isAfter(at, updatedAt));
}

/** An issue gets one triage that nobody asked for. */
export async function requireUntriaged(
  context: Context,
  issue: Issue,
  comments: readonly Comment[],
  resumed: boolean,
): Promise<void> {
  if (isUnwantedBot(issue, context.config)) {
    throw new Skip(message("skipped.bot_author", { login: issue.author?.login ?? "" }), "never");
  }
  if (
    markersOf(comments, "triage").some(isDone) ||
    (isTriaged(issue.labels, context.config) && !(resumed && await labelledAt(context, issue, [TRIAGED])))
  ) throw new Skip(message("skipped.already_triaged", { issue_number: issue.number }), "never");
}
