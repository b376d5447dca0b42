/** A request is one piece of work that an event, a person or the sweep calls for. */

import type { Comment, Issue, Person } from "../github/model.ts";

/**
 * Somebody asked for the work. `approval` is a go-ahead that another workflow passes on; `near_miss` is a misspelt
 * command, with the one that was meant as its argument.
 */
const ASKING = [
  "command",
  "near_miss",
  "mention",
  "label",
  "assignment",
  "review_request",
  "approval",
  "manual",
] as const;

/**
 * `opened` includes a pull request's reopening and its being made ready; `changed` is an edit or a push; `reply` is any
 * comment by a person; `backlog` is an issue taken by a manual sweep; `checks` is news of a pull request's checks or conflicts.
 */
export type Cause =
  | (typeof ASKING)[number]
  | "opened"
  | "changed"
  | "merge"
  | "reply"
  | "schedule"
  | "backlog"
  | "checks";

export type CommentKind = "conversation" | "inline" | "review";

/** Plain data, so that it can be stored between phases. */
export interface Request {
  readonly workflow: string;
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
  /** The thread as the person who asked saw it. */
  readonly seen?: Pick<Issue, "title" | "body" | "labels">;
  readonly comment?: Comment & { readonly kind: CommentKind };
  /** The rest of a command's line, the label that was added, or a part of the work. */
  readonly argument?: string;
  /** The pull request's head at the event. */
  readonly head?: string;
  /** The event is the thread's first opening. */
  readonly created?: boolean;
  readonly reopened?: boolean;
  /** A draft was marked as ready for review. */
  readonly madeReady?: boolean;
  /** The comment is an approving review. */
  readonly approves?: boolean;
  readonly swept?: boolean;
  /** Runs next if this one allows it. */
  readonly ifAllowed?: Request;
  /** Runs instead if whoever asked is no maintainer. */
  readonly ifRefused?: Request;
}

export function isCommanded({ cause }: Request): boolean {
  return cause === "command" || cause === "mention";
}

/** Whether a person asked for this, rather than it following from something else that they did. */
export function isAsked({ cause }: Pick<Request, "cause">): boolean {
  return ASKING.some((asking) => asking === cause);
}
