/** A maintainer's go-ahead for a spec or an implementation: whether it stands, and what it was given for. */

import * as z from "zod";
import type { LabelRole } from "../config/config.ts";
import { namespaceOf } from "../config/workflow_names.ts";
import { commandOf } from "../engine/manifest.ts";
import { memoryReader } from "../engine/memory.ts";
import { discussionSection, findRoles, requestSection, threadSection } from "../engine/prompt/material.ts";
import type { Request } from "../engine/request.ts";
import { alreadyHandled } from "../engine/skips.ts";
import { lastDone, type StatusComment, statusComments } from "../engine/status/comments.ts";
import { openIssue } from "../engine/threads.ts";
import type { Context, Section } from "../engine/workflow.ts";
import { isDone } from "../github/marker.ts";
import { type Comment, hasName, isAfter, type Issue, type IssueEvent, type Person, sameName } from "../github/model.ts";
import { Failure, Skip } from "../stops.ts";
import { message } from "../wording.ts";
import { hasRole, isLabelling, labelName } from "./labels.ts";

export const goAheadMemory = memoryReader({
  /** The label, assignment and approval that the work answered. */
  go: z.string(),
  /** Who asked for work that had to wait, and when. */
  waiting: z.object({ login: z.string(), id: z.number(), at: z.string() }),
});
export type GoAheadMemory = ReturnType<typeof goAheadMemory>;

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
export async function waitingRequest({ github }: Context, issue: Issue): Promise<GoAheadMemory["waiting"]> {
  const comments = await github.thread(issue.number).comments();
  const answered = lastDone(comments, "implementation")?.id ?? 0;
  const waiting = statusComments(comments, issue.assignees.length ? "implementation" : undefined)
    .filter(({ id }) => id > answered).map(({ marker }) => goAheadMemory(marker).waiting).findLast(Boolean);
  return waiting && await github.isKnownMaintainer({ login: waiting.login, bot: false }) ? waiting : undefined;
}

function requireLabel({ config }: Context, issue: Issue, roles: readonly LabelRole[]): void {
  if (roles.some((role) => hasRole(config, role, issue.labels))) return;
  throw new Skip(message("skipped.needs_label", { label: labelName(config, roles[0]) }));
}

export async function findGoAhead(context: Context, request: Request, issue: Issue, role: LabelRole): Promise<GoAhead> {
  const { handle } = context.config.agent;
  const thread = context.github.thread(issue.number);
  requireLabel(context, issue, [role]);
  const byAssignment = request.cause === "label" || request.cause === "assignment";
  if (byAssignment && !hasName(issue.assignees, handle)) throw new Skip(message("skipped.withdrawn"), "never");

  const gives = (event: IssueEvent): boolean =>
    isLabelling(context.config, role, event) || (event.event === "assigned" && sameName(event.subject, handle));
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
  const answers = statusComments(await github.thread(request.number).comments(), request.workflow)
    .filter(({ marker }) => isDone(marker) && goAheadMemory(marker).go === go);
  // A bare command that came before the work was finished asked for that very work.
  const isBare = request.cause === "command" && request.comment?.body.trim().split(/\s+/).length === 1;
  const cameMeanwhile = ({ marker, updatedAt }: StatusComment): boolean =>
    marker.via !== undefined && !isAfter(request.at ?? "", updatedAt);
  if (followsFromState(request) ? answers.length : isBare && answers.some(cameMeanwhile)) throw alreadyHandled();
}

/** Reads again, after the agent: a maintainer may have taken the go-ahead back. */
export async function recheckGoAhead(
  context: Context,
  request: Pick<Request, "workflow" | "number">,
  roles: readonly LabelRole[],
  wasAssigned: boolean,
): Promise<Issue> {
  const issue = await openIssue(context, request);
  requireLabel(context, issue, roles);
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
      throw new Failure(message("errors.issue_history", { command: commandOf(context.manifest(request.workflow)) }));
    }
    body = earlier;
  }
  const comments = (await thread.comments()).filter(({ id }) => id !== request.comment?.id);
  const roleOf = await findRoles(context, issue.author, comments.filter(({ marker }) => !marker));
  const asItStood = (comment: Comment): Comment[] => {
    // Anyone can start a triage, which may repeat what they wrote.
    const isVouchedFor = comment.marker
      ? comment.marker.workflow !== namespaceOf("triage")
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
