/** What a person did on an issue or pull request, in one form for every kind of event. */

import type { RoutingConfig } from "../config/routing_config.ts";
import { parseMarker } from "../github/marker.ts";
import {
  type Comment,
  type Issue,
  type RawComment,
  sameName,
  toComment,
  toIssue,
  toPerson,
  toPull,
} from "../github/model.ts";
import { findCommand, findNearMiss, mentions } from "../markdown/commands.ts";
import type { Environment } from "./environment.ts";
import type { GitHubEvent, Payload } from "./event.ts";
import type { Cause, CommentKind, Request } from "./request.ts";

export interface Activity {
  readonly cause: Cause;
  /** As the event has it. */
  readonly thread: Issue;
  readonly config: RoutingConfig;
  /** What follows `/oz-`. */
  readonly command?: string;
  readonly request: Omit<Request, "workflow" | "cause">;
}

/** The words that Ozma answers to. */
export interface Vocabulary {
  readonly config: RoutingConfig;
  readonly commands: readonly string[];
}

/** Bots start nothing, nor does a comment that ends in a marker: under a person's token, Ozma is no bot. */
export function isByPerson({ author, body }: Comment): boolean {
  const endsInQuote = body.trimEnd().split("\n").at(-1)!.trimStart().startsWith(">");
  return author !== undefined && !author.bot && (endsInQuote || !parseMarker(body));
}

export function requestOf(comment: Comment, kind: CommentKind): Activity["request"] {
  const { number, id, author, createdAt } = comment;
  return { number, key: `${kind}:${id}`, by: author, at: createdAt, comment: { ...comment, kind } };
}

function asSeen({ number, title, body, labels, author }: Issue): Pick<Request, "number" | "seen" | "author"> {
  return { number, seen: { title, body, labels }, author };
}

/** The ways to read a comment, the strongest first: a command outranks a mention, and either is also a reply. */
export function readComment(comment: Comment, kind: CommentKind, thread: Issue, words: Vocabulary): Activity[] {
  if (!isByPerson(comment)) return [];
  const request = { ...asSeen(thread), ...requestOf(comment, kind) };
  const reply: Activity = { cause: "reply", thread, config: words.config, request };
  const command = findCommand(comment.body, words.commands);
  if (command) {
    const { name, argument } = command;
    return [{ ...reply, cause: "command", command: name, request: { ...request, argument } }, reply];
  }
  if (mentions(comment.body, words.config.agent.handle)) return [{ ...reply, cause: "mention" }, reply];
  const argument = findNearMiss(comment.body, words.commands);
  return argument ? [{ ...reply, cause: "near_miss", request: { ...request, argument } }, reply] : [reply];
}

function causeOf(
  { action, sender, assignee, requested_reviewer, pull_request }: Payload,
  handle: string,
): Cause | undefined {
  if (action === "opened" || action === "reopened" || action === "ready_for_review") return "opened";
  if (action === "edited" || action === "synchronize") return "changed";
  if (toPerson(sender)?.bot) return undefined;
  if (action === "closed" && pull_request?.merged_at) return "merge";
  if (action === "labeled") return "label";
  if (action === "assigned" && sameName(assignee?.login, handle)) return "assignment";
  if (action === "review_requested" && sameName(requested_reviewer?.login, handle)) return "review_request";
}

/** Markers keep these, so their form cannot change. */
function keyOf(cause: Cause, { action, label }: Payload, { updatedAt }: Issue, head?: string): string {
  if (head !== undefined) return `${action}:${updatedAt}:${head.slice(0, 12)}`;
  if (cause === "opened") return cause;
  return `${cause === "label" ? label?.name.toLowerCase() : cause}:${updatedAt}`;
}

const COMMENT_EVENTS: Record<string, CommentKind> = {
  "issue_comment.created": "conversation",
  "pull_request_review_comment.created": "inline",
  "pull_request_review.submitted": "review",
};
const THREAD_EVENTS = ["issues", "pull_request", "pull_request_target"];

/** These events name a pull request by little more than its number, and name none that comes from a fork. */
function readFinishedChecks(payload: Payload, repository: string, { config }: Vocabulary): Activity[] {
  const { head_sha: head, pull_requests } = payload.workflow_run ?? payload.check_suite ?? payload.check_run ?? {};
  const number = pull_requests?.[0]?.number;
  if (payload.action !== "completed" || !number || !head) return [];
  return [{ cause: "checks", thread: toPull({ number }, repository), config, request: { number, key: head, head } }];
}

export function readActivity(
  { name, payload }: GitHubEvent,
  { repository, botLogin }: Pick<Environment, "repository" | "botLogin">,
  words: Vocabulary,
): Activity[] {
  const pull = payload.pull_request && toPull(payload.pull_request, repository);
  const thread = pull ?? (payload.issue && toIssue(payload.issue));
  if (!thread) return readFinishedChecks(payload, repository, words);

  const kind = COMMENT_EVENTS[`${name}.${payload.action}`];
  const said = (payload.comment ?? payload.review) as RawComment | undefined;
  if (kind && said) {
    const approves = sameName("approved", said.state ?? undefined);
    return readComment(toComment(said, botLogin, thread.number), kind, thread, words)
      .map((activity) => ({ ...activity, request: { ...activity.request, approves } }));
  }

  const cause = THREAD_EVENTS.includes(name) && causeOf(payload, words.config.agent.handle);
  if (!cause) return [];
  const request = {
    ...asSeen(thread),
    key: keyOf(cause, payload, thread, pull?.head),
    by: toPerson(payload.sender),
    at: thread.updatedAt,
    head: pull?.head,
    argument: payload.label?.name,
    created: payload.action === "opened",
    reopened: payload.action === "reopened",
    madeReady: payload.action === "ready_for_review",
  };
  return [{ cause, thread, config: words.config, request }];
}
