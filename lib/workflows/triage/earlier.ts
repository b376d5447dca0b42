/** Whether a request for triage still has anything to do, by what earlier runs and people have left. */

import type { Request } from "../../engine/request.ts";
import { alreadyHandled, stateChanged } from "../../engine/skips.ts";
import { markersOf } from "../../engine/status/comments.ts";
import type { Context, RunInfo } from "../../engine/workflow.ts";
import { isDone, type Marker } from "../../github/marker.ts";
import { type Comment, hasName, type Issue, type IssueEvent, sameName } from "../../github/model.ts";
import { hasRole, isTriaged } from "../../lifecycle/labels.ts";
import { triageMemory } from "../../lifecycle/triage_memory.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { isUnwantedBot } from "./bots.ts";
import { endsRound, takenOffByPeople } from "./label_history.ts";
import { askingRound, isUnreadBy, isWaiting, mayBeAnswered } from "./rounds.ts";

/** Otherwise a triage may end with no label and no comment, and its 👀 is all that shows it was done. */
function alwaysLeavesLabel(run: RunInfo): boolean {
  return run.hasModel("triage") && run.config.labels.triaged.length > 0;
}

export async function endedWithReaction(context: Context, { number, eyes }: Issue): Promise<boolean> {
  return !alwaysLeavesLabel(context) && eyes !== 0 && await context.github.thread(number).wasLookedAt();
}

/** Whether events or a reaction show a triage, though a person may have deleted its comment and labels. */
async function wasTriagedBefore(context: Context, issue: Issue, events: readonly IssueEvent[]): Promise<boolean> {
  if (events.some((event) => endsRound(context, event))) return true;
  // Ozma puts back no label that a person took off, so then too a triage can end without one.
  const isLabelBarred = hasRole(context.config, "triaged", takenOffByPeople(context, events));
  return await (isLabelBarred ? context.github.thread(issue.number).wasLookedAt() : endedWithReaction(context, issue));
}

/** The labels that the issue's one comment of triage records, if its run was killed before it applied any of them. */
export function unappliedLabels(issue: Issue, markers: readonly Marker[], events: readonly IssueEvent[]): string[] {
  const { labels = [], read, folded } = triageMemory(markers.length === 1 ? markers.find(isDone) : undefined);
  const everApplied = [...issue.labels, ...events.flatMap(({ subject }) => subject ?? [])];
  return !read || folded || labels.some((label) => hasName(everApplied, label)) ? [] : labels;
}

/**
 * An issue gets one triage that nobody asked for.
 * @param resumed a run took this request and did not finish it, so what Ozma did then is no reason to stop
 */
export async function requireUntriaged(
  context: Context,
  issue: Issue,
  comments: readonly Comment[],
  events: readonly IssueEvent[],
  resumed: boolean,
): Promise<void> {
  const { config, botLogin } = context;
  if (isUnwantedBot(config, issue)) {
    throw new Skip(message("skipped.bot_author", { login: issue.author?.login ?? "" }), "never");
  }
  const ownLabels = events.filter(({ event, actor }) =>
    resumed && event === "labeled" && sameName(actor?.login, botLogin)
  );
  const labels = issue.labels.filter((label) => !ownLabels.some(({ subject }) => sameName(subject, label)));
  const isSettled = markersOf(comments, "triage").some(isDone) || isTriaged(config, labels);
  if (isSettled || (!resumed && await wasTriagedBefore(context, issue, events))) {
    throw new Skip(message("skipped.already_triaged", { issue_number: issue.number }), "never");
  }
}

/** @param ours the issue's labels that Ozma applied */
export function requireAnswer(
  run: RunInfo,
  { cause }: Request,
  issue: Issue,
  comments: readonly Comment[],
  ours: readonly string[],
): void {
  const round = askingRound(run, comments);
  // Whether an edit gives what a maintainer asked for is for that maintainer to say.
  const isMeantForOzma = cause === "reply" || round !== undefined || hasRole(run.config, "needs_info", ours);
  if (!isWaiting(run, issue, comments) || !isMeantForOzma) throw stateChanged(issue.number);
  const isKnownRead = round?.marker.read !== undefined && !isUnreadBy(round, issue, comments);
  if (isKnownRead) throw alreadyHandled();
  if (!mayBeAnswered(run, issue, comments)) throw new Skip(message("skipped.still_unanswered"), "never");
}
