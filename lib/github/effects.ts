/** Everything that Ozma can do to a repository, as plain data. */

import type { EffectKind } from "../config/config.ts";
import type { Markdown } from "../markdown/parts.ts";
import type { Marker, Memory } from "./marker.ts";
import type { Label } from "./model.ts";

export interface InlineComment {
  readonly path: string;
  readonly line: number;
  readonly side: "LEFT" | "RIGHT";
  readonly start_line?: number;
  readonly start_side?: "LEFT" | "RIGHT";
  readonly body: Markdown;
  readonly state?: Memory;
}

/** A status comment. With `id` it is edited; with `thread` it stands in that review thread. */
export interface CommentEffect {
  readonly type: "comment";
  readonly number: number;
  readonly id?: number;
  readonly thread?: number;
  readonly body: Markdown;
  readonly marker: Marker;
}

export interface ReviewEffect {
  readonly type: "review";
  readonly number: number;
  readonly commit: string;
  readonly event: "COMMENT" | "APPROVE" | "REQUEST_CHANGES";
  readonly body: Markdown;
  readonly comments: readonly InlineComment[];
  /** The body with every finding in it, for when GitHub refuses the inline comments. */
  readonly wholeBody: Markdown;
  readonly state: Memory;
}

export interface PushEffect {
  readonly type: "push";
  readonly branch: string;
  /** The commit that the change was made on, then the base that it merges, or an old tip that is being left behind. */
  readonly parents: readonly string[];
  /** The branch that it is to be merged into. The commit may be moved onto that one's tip, unless it `staysInPlace`. */
  readonly base?: string;
  readonly staysInPlace?: boolean;
  readonly tree: string;
  readonly paths: readonly string[];
  readonly subject: string;
  readonly date: string;
  readonly coAuthor?: { readonly login: string; readonly id: number };
}

/** Opens the branch's pull request, or with `number` rewrites that one. */
export interface PullRequestEffect {
  readonly type: "pull_request";
  readonly number?: number;
  readonly branch: string;
  readonly base: string;
  /** Left as it is when absent. */
  readonly title?: string;
  readonly body: Markdown;
  /** A person's description, kept as it is: `body` goes after it. */
  readonly existingBody?: string;
  /** The request that opened it, which its marker goes on naming when another rewrites it. */
  readonly openedFor?: string;
  readonly draft?: boolean;
  readonly reviewers?: readonly string[];
}

/** Opens the workflow's own issue, or with `number` rewrites it. */
export interface IssueEffect {
  readonly type: "issue";
  readonly number?: number;
  readonly title: string;
  readonly body: Markdown;
  /** The body goes below the issue's text, which stays as it is. */
  readonly asComment?: boolean;
  readonly memory?: Memory;
}

/** Makes `name` the only git ref in a folder under `refs/ozma/`. */
export interface RecordEffect {
  readonly type: "record_run";
  readonly folder: string;
  readonly name: string;
}

export type Effect =
  | IssueEffect
  | RecordEffect
  | CommentEffect
  | ReviewEffect
  | PushEffect
  | PullRequestEffect
  | { readonly type: "delete_comment"; readonly number: number; readonly id: number; readonly thread?: number }
  | {
    readonly type: "label";
    readonly number: number;
    readonly create: readonly Label[];
    readonly add: readonly string[];
    readonly remove: readonly string[];
  }
  /** 👀, on one of the thread's comments or else on the thread. */
  | {
    readonly type: "react";
    readonly number: number;
    readonly comment?: { readonly id: number; readonly inline: boolean };
    /** The id of an earlier one, which goes first. */
    readonly replaces?: number;
  }
  | { readonly type: "unassign"; readonly number: number; readonly login: string }
  | { readonly type: "request_reviewers"; readonly number: number; readonly reviewers: readonly string[] }
  | { readonly type: "close"; readonly number: number }
  | { readonly type: "reopen"; readonly number: number }
  | { readonly type: "dismiss_review"; readonly number: number; readonly id: number; readonly reason: Markdown }
  | { readonly type: "resolve_thread"; readonly number: number; readonly thread: number; readonly reply: Markdown };

/** An effect in a decision. It is dropped unless the one that it `needs` took place. */
export type Planned = Effect & { readonly needs?: Effect["type"] };

/** The name by which manifests and `before_write` hooks know each effect. */
export const KIND_OF_EFFECT = {
  comment: "comment",
  delete_comment: "comment",
  react: "comment",
  label: "label",
  unassign: "assign",
  request_reviewers: "assign",
  close: "close",
  reopen: "reopen",
  review: "review",
  dismiss_review: "review",
  resolve_thread: "review",
  push: "push",
  record_run: "push",
  pull_request: "pull_request",
  issue: "issue",
} as const satisfies Record<Effect["type"], EffectKind>;

/** What came of an effect that took place. */
export interface Receipt {
  readonly id?: number;
  readonly url?: string;
  /** The one that was pushed to. */
  readonly branch?: string;
  /** The reviewers that GitHub accepted. */
  readonly reviewers?: readonly string[];
  /** The verdict that GitHub accepted. */
  readonly event?: ReviewEffect["event"];
  /** How many comments the thread has, where GitHub's answer says. */
  readonly commentCount?: number;
  /** Since when a reaction has been there, if it was already. */
  readonly since?: string;
}

/** The effects that took place: what a comment may claim. */
export type Applied = Partial<Record<Effect["type"], Receipt>>;
