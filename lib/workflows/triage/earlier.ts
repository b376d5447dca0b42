/** What earlier runs left of an issue's triage. */

import type { Request } from "../../engine/request.ts";
import { isResumed, markersOf, statusComments } from "../../engine/status/comments.ts";
import type { Context } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import { type Comment, hasName, isAfter, type Issue, sameName } from "../../github/model.ts";
import { isTriaged } from "../../lifecycle/labels.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { isUnwantedBot } from "./bots.ts";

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
  const changed = [...context.config.labels.triaged, ...context.config.labels.needs_info].filter((label) =>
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
  if (isUnwantedBot(context.config, issue)) {
    throw new Skip(message("skipped.bot_author", { login: issue.author?.login ?? "" }), "never");
  }
  if (
    markersOf(comments, "triage").some(isDone) ||
    (isTriaged(context.config, issue.labels) &&
      !(resumed && await labelledAt(context, issue, context.config.labels.triaged)))
  ) throw new Skip(message("skipped.already_triaged", { issue_number: issue.number }), "never");
}
