/** A request is one piece of work that an event, a person or the sweep calls for. */

import type { Config, WorkflowName } from "../config/config.ts";
import { type Comment, hasName, type Issue, type Person, type Pull } from "../github/model.ts";
import { findCommand, mentions } from "../markdown/commands.ts";
import { parseMarker } from "../github/marker.ts";
import { READY_TO_IMPLEMENT, READY_TO_SPEC, TRIAGED } from "../lifecycle/names.ts";

/**
 * `opened` includes a pull request's reopening and its being made ready; `changed` is an edit or a push; `reply` is a
 * reporter's answer; `backlog` is an issue taken by a manual sweep.
 */
export type Cause =
  | "opened"
  | "changed"
  | "reply"
  | "schedule"
  | "backlog"
  | "command"
  | "mention"
  | "label"
  | "assignment"
  | "review_request"
  | "approval"
  | "manual";

export type CommentKind = "conversation" | "inline" | "review";

/** Plain data, so that it can be stored between phases. */
export interface Request {
  readonly workflow: WorkflowName;
  /** The issue or pull request; 0 for work on the whole repository. */
  readonly number: number;
  readonly cause: Cause;
  /** The same each time that one request is delivered. */
  readonly key: string;
  /** Who caused it. */
  readonly by?: Person;
  /** When, by GitHub's clock. */
  readonly at?: string;
  /** The thread's author, as the event names them: it lets their permission be read beside the thread. */
  readonly author?: Person;
  /** The issue as the person who asked saw it. */
  readonly seen?: { readonly title: string; readonly body: string; readonly labels: readonly string[] };
  readonly comment?: Comment & { readonly kind: CommentKind };
  /** The rest of a command's line, the label that was added, or what `learn` is to learn about. */
  readonly argument?: string;
  /** The pull request's head at the event. */
  readonly head?: string;
  readonly reopened?: boolean;
  readonly swept?: boolean;
  /** Runs next if this one allows a review. */
  readonly ifAllowed?: Request;
  /** Runs instead if whoever asked is no maintainer. */
  readonly ifRefused?: Request;
}

export function isCommanded({ cause }: Request): boolean {
  return cause === "command" || cause === "mention";
}

/** Whether a person asked for this, rather than it following from something else that they did. */
export function isAsked({ cause }: Request): boolean {
  return !["opened", "changed", "reply", "schedule", "backlog"].includes(cause);
}

/** The part of the config that routing needs. */
export interface Vocabulary {
  readonly agent: { readonly handle: string };
  /** Absent before the whole config is read: then no issue is ruled out. */
  readonly triage?: Config["triage"];
}

export function isTriaged(labels: readonly string[], { triage }: Vocabulary): boolean {
  return [TRIAGED, ...triage?.prior_triage_labels ?? []].some((label) => hasName(labels, label));
}

export function isUnwantedBot({ author }: Issue, { triage }: Vocabulary): boolean {
  const bare = (login: string): string => login.replace(/\[bot\]$/i, "");
  return triage !== undefined && author?.bot === true &&
    !hasName(triage.bot_author_allowlist.map(bare), bare(author.login));
}

/** The work that an issue's labels make it ready for. */
export function readyFor(labels: readonly string[]): "implementation" | "spec" | undefined {
  if (hasName(labels, READY_TO_IMPLEMENT)) return "implementation";
  return hasName(labels, READY_TO_SPEC) ? "spec" : undefined;
}

/** Bots start nothing, nor does a comment that ends in a marker: under a person's token, Ozma is no bot. */
export function isByPerson({ author, body }: Comment): boolean {
  const endsInQuote = body.trimEnd().split("\n").at(-1)!.trimStart().startsWith(">");
  return author !== undefined && !author.bot && (endsInQuote || !parseMarker(body));
}

export function requestOf(comment: Comment, kind: CommentKind): Omit<Request, "workflow" | "cause"> {
  return {
    number: comment.number,
    key: `${kind}:${comment.id}`,
    by: comment.author,
    at: comment.createdAt,
    comment: { ...comment, kind },
  };
}

/**
 * What a comment asks for. A command outranks a mention.
 * @param issueLabels the issue's labels; `undefined` on a pull request
 */
export function requestIn(
  comment: Comment,
  kind: CommentKind,
  issueLabels: readonly string[] | undefined,
  vocabulary: Vocabulary,
): Request | undefined {
  if (!isByPerson(comment)) return undefined;
  const command = findCommand(comment.body);
  if (command) {
    const workflow = command.name === "implement" ? "implementation" : command.name;
    return { ...requestOf(comment, kind), workflow, cause: "command", argument: command.argument };
  }
  if (!mentions(comment.body, vocabulary.agent.handle)) return undefined;
  const workflow = issueLabels
    ? readyFor(issueLabels) ?? (isTriaged(issueLabels, vocabulary) ? "answer" : "triage")
    : "pr-comment";
  return { ...requestOf(comment, kind), workflow, cause: "mention" };
}

/** Enforcement of a pull request, then its review. */
export function policyRequest(pull: Pull, more: Pick<Request, "cause" | "by" | "reopened" | "swept">): Request {
  const both = { number: pull.number, author: pull.author, head: pull.head, ...more };
  return {
    ...both,
    workflow: "enforce",
    key: "enforce",
    ifAllowed: { ...both, workflow: "review", key: `head:${pull.head}` },
  };
}
