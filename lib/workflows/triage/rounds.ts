/** Triage goes in rounds: Ozma asks, the reporter answers by a reply or an edit, and Ozma looks again. */

import { isByPerson } from "../../engine/activity.ts";
import type { Request } from "../../engine/request.ts";
import { type StatusComment, statusComments } from "../../engine/status/comments.ts";
import type { RunInfo } from "../../engine/workflow.ts";
import type { Effect } from "../../github/effects.ts";
import { isDone, withoutFooter } from "../../github/marker.ts";
import { type Comment, isAfter, type Issue, sameName } from "../../github/model.ts";
import { hasRole } from "../../lifecycle/labels.ts";
import { type TriageMemory, triageMemory } from "../../lifecycle/triage_memory.ts";
import { isBlank, trusted } from "../../markdown/parts.ts";
import { digest } from "../../system/digest.ts";
import { gapsIn } from "./gaps.ts";

export function reportersComments(issue: Issue, comments: readonly Comment[]): Comment[] {
  return comments.filter((comment) => isByPerson(comment) && sameName(comment.author?.login, issue.author?.login));
}

/** Changes whenever the reporter writes or rewrites anything. */
export function digestOfReport(issue: Issue, comments: readonly Comment[]): string {
  return digest(issue.title, issue.body, reportersComments(issue, comments).map(({ body }) => body));
}

/** The rounds whose comments stand open, oldest first. */
export function unfoldedRounds(comments: readonly Comment[]): StatusComment[] {
  return statusComments(comments, "triage").filter(({ marker }) => isDone(marker) && !triageMemory(marker).folded);
}

/** A marker without `asks` shows it by the label that came with the questions. */
export function hasQuestions({ config }: RunInfo, { marker }: StatusComment): boolean {
  const { asks, labels = [] } = triageMemory(marker);
  return asks ?? hasRole(config, "needs_info", labels);
}

/** The last round, if it has questions. */
export function askingRound(run: RunInfo, comments: readonly Comment[]): StatusComment | undefined {
  const last = unfoldedRounds(comments).at(-1);
  return last && hasQuestions(run, last) ? last : undefined;
}

/** Whoever takes the label off ends the wait. A repository without that label has only the comment to go by. */
export function isWaiting(run: RunInfo, issue: Issue, comments: readonly Comment[]): boolean {
  if (run.config.labels.needs_info.length) return hasRole(run.config, "needs_info", issue.labels);
  return askingRound(run, comments) !== undefined;
}

export function isUnreadBy(round: StatusComment, issue: Issue, comments: readonly Comment[]): boolean {
  const { read } = triageMemory(round.marker);
  if (read) return read !== digestOfReport(issue, comments);
  return reportersComments(issue, comments).some(({ createdAt }) => isAfter(createdAt, round.createdAt));
}

/** A model judges for itself. Without one, any reply is an answer, and so is an edit that leaves no gap. */
export function mayBeAnswered(run: RunInfo, issue: Issue, comments: readonly Comment[]): boolean {
  if (run.hasModel("triage") || reportersComments(issue, comments).length) return true;
  const { sections, isBare } = gapsIn(run.repository.issueTemplates, issue);
  return !sections.length && !isBare;
}

/** For an answer that no event brings: it came while Ozma worked, or its event was lost. */
export function requestToRead(issue: Issue, comments: readonly Comment[]): Request {
  const { number, author } = issue;
  const key = `answer:${digestOfReport(issue, comments)}`;
  return { workflow: "triage", cause: "reply", key, number, author, by: author };
}

/** Folds a round's comment away, with every word kept. Its marker also keeps what a round with no comment learnt. */
export function fold({ say }: RunInfo, { id, number, body, marker }: StatusComment, memory: TriageMemory): Effect {
  const text = withoutFooter(body);
  const folded = say("triage-new-issues.earlier_round", { earlier_markdown: trusted(text) });
  const isWorthFolding = text.trim() !== "" && !isBlank(folded);
  return {
    type: "comment",
    number,
    id,
    body: isWorthFolding ? folded : trusted(text),
    marker: { ...marker, ...memory, folded: true },
  };
}
