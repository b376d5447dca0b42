/** A maintainer's go-ahead for a spec or an implementation: whether it stands, and what it was given for. */

import type { LabelRole } from "../config/config.ts";
import { namespaceOf } from "../config/workflow_names.ts";
import { commandOf } from "../engine/manifest.ts";
import { discussionSection, findRoles, requestSection, threadSection } from "../engine/prompt/material.ts";
import type { Request } from "../engine/request.ts";
import { alreadyHandled, stateChanged } from "../engine/skips.ts";
import { type StatusComment, statusComments } from "../engine/status/comments.ts";
import { openIssue } from "../engine/threads.ts";
import type { Context, Section } from "../engine/workflow.ts";
import { isDone } from "../github/marker.ts";
import { type Comment, isAfter, type Issue } from "../github/model.ts";
import { Failure, Skip } from "../stops.ts";
import { message } from "../wording.ts";
import { asItStood, titleAt } from "./as_it_stood.ts";
import { hasRole, labelName, READY_ROLE } from "./labels.ts";
import {
  goAheadMemory,
  lastStep,
  type StandingRequest,
  standingRequest,
  waitingRequest,
  type Work,
} from "./standing_request.ts";
import { isAssignedToOzma } from "./triggers.ts";

export interface GoAhead extends Omit<StandingRequest, "kind">, Pick<Request, "seen"> {
  readonly issue: Issue;
  /** Names the label and the assignment as they stand. */
  readonly id: string;
  /** Absent for a command, a mention or a manual run. */
  readonly kind?: StandingRequest["kind"];
}

/** The request follows from the issue's state rather than from something said. */
function followsFromState({ cause }: Request): boolean {
  return cause === "label" || cause === "assignment" || cause === "approval";
}

/** Any of the roles will do. Where the repository has no label for the first, a maintainer's word is enough. */
function requireLabel({ config }: Context, issue: Issue, roles: readonly LabelRole[]): void {
  if (!config.labels[roles[0]].length || roles.some((role) => hasRole(config, role, issue.labels))) return;
  throw new Skip(message("skipped.needs_label", { label: labelName(config, roles[0]) }));
}

/** A command may have been answered by a run that another event started. */
async function wasAnswered({ github }: Context, request: Request, goAheadId: string): Promise<boolean> {
  const comments = statusComments(await github.thread(request.number).comments(), request.workflow);
  const answers = comments.filter(({ marker }) => isDone(marker));
  const waited = comments.find(({ marker }) => marker.request === request.key && goAheadMemory(marker).waiting);
  if (waited && answers.some(({ id }) => id > waited.id)) return true;

  // A bare command that came while another thread's run did the work asked for that very work.
  const isBare = request.cause === "command" && request.comment?.body.trim().split(/\s+/).length === 1;
  const cameMeanwhile = ({ marker, updatedAt }: StatusComment): boolean =>
    goAheadMemory(marker).go === goAheadId && marker.via !== undefined && !isAfter(request.at ?? "", updatedAt);
  return isBare && answers.some(cameMeanwhile);
}

/** A manual run does not show the issue, so it stands for the last word that a maintainer gave there. */
async function lastWord(
  context: Context,
  { by }: Request,
  issue: Issue,
  stepAt?: string,
): Promise<Pick<GoAhead, "by" | "at">> {
  const waiting = await waitingRequest(context, issue);
  const isWaitingLater = waiting?.at && !(stepAt && isAfter(stepAt, waiting.at));
  return isWaitingLater ? { by: waiting.by, at: waiting.at } : { by, at: stepAt };
}

/** One go-ahead gets one piece of work, in whatever order its events arrive. Throws `Skip` if none stands. */
export async function findGoAhead(context: Context, request: Request, issue: Issue, work: Work): Promise<GoAhead> {
  requireLabel(context, issue, [READY_ROLE[work]]);
  const { id, event } = await lastStep(context, issue, work);
  const { key, by, at, seen } = request;
  if (followsFromState(request)) {
    const standing = await standingRequest(context, issue, work, request);
    if (!standing) throw stateChanged(issue.number);
    const goAhead = { ...standing, issue, id, by: standing.by ?? by };
    // An event that is no older than the request shows the issue as the maintainer last saw it.
    const isEventLatest = seen && at && !isAfter(standing.at ?? at, at);
    return isEventLatest ? { ...goAhead, at, seen } : goAhead;
  }
  if (await wasAnswered(context, request, id)) throw alreadyHandled();
  if (request.cause === "manual") return { issue, id, key, ...await lastWord(context, request, issue, event?.at) };
  return { issue, id, key, by, at, seen };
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
  if (wasAssigned && !isAssignedToOzma({ thread: issue, config: context.config })) {
    throw new Skip(message("skipped.withdrawn"));
  }
  return issue;
}

/** The issue as the maintainer saw it: anyone could otherwise rewrite the task after it was agreed. */
export async function issueAtGoAhead(context: Context, request: Request, { issue, at, seen }: GoAhead): Promise<Issue> {
  if (seen) return { ...issue, title: seen.title, body: seen.body };
  if (!at) return issue;
  const thread = context.github.thread(issue.number);
  const title = titleAt(issue, await thread.events(), at);
  const body = await thread.bodyAt(at, issue.body);
  if (body !== undefined) return { ...issue, title, body };
  throw new Failure(message("errors.issue_history", { command: commandOf(context.manifest(request.workflow)) }));
}

/** The request, the issue and its discussion as they stood, with what maintainers have added since. */
export async function threadAtGoAhead(
  context: Context,
  request: Request,
  { issue, at }: Pick<GoAhead, "issue" | "at">,
): Promise<Section[]> {
  const comments = (await context.github.thread(issue.number).comments()).filter(({ id }) =>
    id !== request.comment?.id
  );
  const roleOf = await findRoles(context, issue.author, comments.filter(({ marker }) => !marker));
  const shown = (comment: Comment): Comment[] => {
    // Anyone can start a triage, which may repeat what they wrote.
    const isTrusted = comment.marker
      ? comment.marker.workflow !== namespaceOf("triage")
      : roleOf(comment) === "maintainer";
    return isTrusted || !at ? [comment] : asItStood(comment, at);
  };
  return [
    requestSection(request),
    threadSection("The issue", issue),
    discussionSection("The discussion", comments.flatMap(shown), roleOf, "reporter"),
  ];
}
