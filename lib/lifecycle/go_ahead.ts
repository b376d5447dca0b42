/** A maintainer's go-ahead for a spec or an implementation: whether it stands, and what it was given for. */

import { Failure, Skip } from "../stops.ts";
import { isDone, type State } from "../github/marker.ts";
import { type Comment, hasName, isAfter, type Issue, type IssueEvent, type Person, sameName } from "../github/model.ts";
import { message } from "../wording.ts";
import { discussionSection, findRoles, requestSection, threadSection } from "../engine/prompt/material.ts";
import { COMMANDS, NAMESPACES } from "./names.ts";
import type { Request } from "../engine/request.ts";
import { alreadyHandled, markersOf, openIssue, statusComments } from "../engine/threads.ts";
import type { Context, Section } from "../engine/workflow.ts";

export interface GoAhead {
  readonly issue: Issue;
  /** Names the label and the assignment as they stand, whichever of their events arrives, and however often. */
  readonly id: string;
  readonly by?: Person;
  /** Absent for a manual run on an issue with no history of labels. */
  readonly at?: string;
}

/** The request follows from the issue's state rather than from something said. */
export function followsFromState({ cause }: Request): boolean {
  return cause === "label" || cause === "assignment" || cause === "approval";
}

/**
 * A maintainer's request that came too early, unless an implementation has answered it since. An assignment that Ozma
 * turned down lapses once the issue is somebody else's.
 */
export async function waitingRequest({ github }: Context, issue: Issue): Promise<State["waiting"]> {
  const comments = await github.thread(issue.number).comments();
  const answered = statusComments(comments, "implementation").findLast(({ marker }) => isDone(marker));
  const waiting = statusComments(comments, issue.assignees.length ? "implementation" : undefined)
    .findLast(({ marker, id }) => marker.waiting && id > (answered?.id ?? 0))?.marker.waiting;
  return waiting && await github.isKnownMaintainer({ login: waiting.login, bot: false }) ? waiting : undefined;
}

export function requireLabel(issue: Issue, label: string): void {
  if (!hasName(issue.labels, label)) throw new Skip(message("skipped.needs_label", { label }));
}

export async function findGoAhead(context: Context, request: Request, issue: Issue, label: string): Promise<GoAhead> {
  const { handle } = context.config.agent;
  const thread = context.github.thread(issue.number);
  requireLabel(issue, label);
  const byAssignment = request.cause === "label" || request.cause === "assignment";
  if (byAssignment && !hasName(issue.assignees, handle)) throw new Skip(message("skipped.withdrawn"), "never");

  const gives = ({ event, subject }: IssueEvent): boolean =>
    (event === "labeled" && sameName(subject, label)) || (event === "assigned" && sameName(subject, handle));
  const latest = (await thread.events()).findLast(gives);
  const id = `go:${latest?.id ?? 0}`;
  if (request.seen) return { issue, id, by: request.by, at: request.at };

  const waiting = await waitingRequest(context, issue);
  if (waiting && !(latest && isAfter(latest.at, waiting.at))) {
    return { issue, id, by: { ...waiting, bot: false }, at: waiting.at };
  }
  return { issue, id, by: request.by, at: latest?.at };
}

/** One go-ahead gets one piece of work, in whatever order its events arrive. */
export async function requireUnanswered({ github }: Context, request: Request, go: string): Promise<void> {
  const markers = markersOf(await github.thread(request.number).comments(), request.workflow);
  if (followsFromState(request) && markers.some((marker) => marker.go === go && isDone(marker))) throw alreadyHandled();
}

/** Reads again, after the agent: a maintainer may have taken the go-ahead back. */
export async function recheckGoAhead(
  context: Context,
  request: Pick<Request, "workflow" | "number">,
  labels: readonly string[],
  wasAssigned: boolean,
): Promise<Issue> {
  const issue = await openIssue(context, request);
  if (!labels.some((label) => hasName(issue.labels, label))) requireLabel(issue, labels[0]);
  if (wasAssigned && !hasName(issue.assignees, context.config.agent.handle)) {
    throw new Skip(message("skipped.withdrawn"));
  }
  return issue;
}

const EDITED_SINCE = "(Not shown: this comment was edited after the maintainer's go-ahead.)";

/** The issue and its discussion as the maintainer saw them: anyone could otherwise rewrite the task after it was agreed. */
export async function issueAtGoAhead(context: Context, request: Request, { issue, at }: GoAhead): Promise<Section[]> {
  const thread = context.github.thread(issue.number);
  let { title, body } = request.seen ?? issue;
  if (!request.seen && at) {
    title = (await thread.events()).find((event) => event.event === "renamed" && isAfter(event.at, at))?.subject ??
      title;
    const earlier = await thread.bodyAt(at, body);
    if (earlier === undefined) {
      throw new Failure(message("errors.issue_history", { command: COMMANDS[request.workflow] ?? "" }));
    }
    body = earlier;
  }
  const comments = (await thread.comments()).filter(({ id }) => id !== request.comment?.id);
  const roleOf = await findRoles(context, issue.author, comments.filter(({ marker }) => !marker));
  const asItStood = (comment: Comment): Comment[] => {
    // Anyone can start a triage, which may repeat what they wrote.
    const isVouchedFor = comment.marker
      ? comment.marker.workflow !== NAMESPACES.triage
      : roleOf(comment) === "maintainer";
    if (isVouchedFor || !at || !isAfter(comment.updatedAt, at)) return [comment];
    return isAfter(comment.createdAt, at) ? [] : [{ ...comment, body: EDITED_SINCE }];
  };
  return [
    requestSection(request),
    threadSection("The issue", { ...issue, title, body }),
    discussionSection("The discussion", comments.flatMap(asItStood), roleOf, "reporter"),
  ];
}
