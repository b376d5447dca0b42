/** Issues, pull requests and comments as Ozma sees them, from API answers and webhook payloads alike. */

import { type Marker, parseMarker } from "./marker.ts";

/** A deleted account is `undefined` wherever a person is expected. */
export interface Person {
  readonly login: string;
  readonly id: number;
  readonly bot: boolean;
}

export interface Label {
  readonly name: string;
  readonly color?: string;
  readonly description?: string;
}

export interface Issue {
  readonly number: number;
  readonly title: string;
  readonly body: string;
  readonly author?: Person;
  readonly labels: readonly string[];
  readonly assignees: readonly string[];
  readonly open: boolean;
  readonly stateReason?: string;
  readonly locked: boolean;
  readonly isPull: boolean;
  readonly commentCount: number;
  /** How many 👀 it has, where GitHub says. */
  readonly eyes?: number;
  readonly createdAt: string;
  readonly updatedAt: string;
  readonly url: string;
}

export interface Pull extends Issue {
  readonly draft: boolean;
  readonly merged: boolean;
  readonly fork: boolean;
  readonly forkDeleted: boolean;
  readonly head: string;
  readonly branch: string;
  readonly baseBranch: string;
  /** When the head's repository was last pushed to, by GitHub's clock. */
  readonly pushedAt?: string;
  /** False too where GitHub has not worked it out, and in a listing. */
  readonly hasConflicts: boolean;
  readonly changedFiles: number;
  /** Absent where it was read from a list. */
  readonly commitCount?: number;
  readonly requestedReviewers: readonly string[];
}

/** A conversation comment, an inline comment or a review. */
export interface Comment {
  readonly id: number;
  /** The issue or pull request. */
  readonly number: number;
  readonly body: string;
  readonly author?: Person;
  /** Present only if Ozma wrote the comment. */
  readonly marker?: Marker;
  /** How many 👀 it has, where GitHub says. */
  readonly eyes?: number;
  readonly createdAt: string;
  readonly updatedAt: string;
  readonly url: string;
  /** For an inline comment. `thread` is the id of its thread's first comment; `line` is absent once it is outdated. */
  readonly inline?: { readonly thread: number; readonly path: string; readonly line?: number; readonly hunk: string };
}

export interface Review extends Comment {
  readonly state: string;
  readonly commit?: string;
}

export interface IssueEvent {
  readonly id: number;
  readonly event: string;
  readonly actor?: Person;
  readonly at: string;
  /** The label, the assignee, the reviewer or the earlier title. */
  readonly subject?: string;
}

/** An event from the list of the whole repository. */
export type ThreadEvent = IssueEvent & { readonly number: number };

export function sameName(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.toLowerCase() === b?.toLowerCase();
}

export function hasName(names: readonly string[], name: string | undefined): boolean {
  return names.some((other) => sameName(other, name));
}

export function isAfter(time: string, other: string): boolean {
  return Date.parse(time) > Date.parse(other);
}

export type RawUser = { login?: string; id?: number | bigint; type?: string } | null | undefined;
type RawRepo = { full_name?: string; pushed_at?: string | number | null } | null | undefined;

/** A payload, a listing and a single read each leave out other fields. */
type Texts<Name extends string> = Partial<Record<Name, string | null>>;
type Posted = Texts<"body" | "created_at" | "updated_at" | "html_url"> & {
  user?: RawUser;
  reactions?: { eyes?: number };
};

export interface RawIssue extends Posted, Texts<"title" | "state" | "state_reason"> {
  number: number;
  labels?: (string | { name?: string })[];
  assignees?: RawUser[] | null;
  locked?: boolean;
  pull_request?: unknown;
  comments?: number;
}

export interface RawPull extends RawIssue {
  draft?: boolean;
  merged_at?: string | null;
  head?: { sha?: string; ref?: string; repo?: RawRepo };
  base?: { ref?: string; repo?: RawRepo };
  changed_files?: number;
  commits?: number;
  mergeable?: boolean | null;
  requested_reviewers?: RawUser[] | null;
}

export interface RawComment
  extends Posted, Texts<"submitted_at" | "issue_url" | "pull_request_url" | "diff_hunk" | "state" | "commit_id"> {
  id: number | bigint;
  path?: string;
  line?: number | null;
  in_reply_to_id?: number | null;
}

export interface RawEvent {
  id?: number | bigint;
  event?: string;
  actor?: RawUser;
  created_at?: string;
  label?: { name?: string | null };
  assignee?: RawUser;
  assigner?: RawUser;
  requested_reviewer?: RawUser;
  issue?: { number: number } | null;
  rename?: { from?: string };
}

export function toPerson(user: RawUser): Person | undefined {
  // GitHub shows a deleted account as `null` in some places and as "ghost" in others.
  if (!user?.login || user.login === "ghost") return undefined;
  return { login: user.login, id: Number(user.id ?? 0), bot: user.type === "Bot" || user.login.endsWith("[bot]") };
}

function logins(users: RawUser[] | null | undefined): string[] {
  return (users ?? []).flatMap((user) => user?.login ?? []);
}

export function toIssue(raw: RawIssue): Issue {
  return {
    number: raw.number,
    title: raw.title ?? "",
    body: raw.body ?? "",
    author: toPerson(raw.user),
    labels: (raw.labels ?? []).flatMap((label) => typeof label === "string" ? label : label.name ?? []),
    assignees: logins(raw.assignees),
    open: raw.state !== "closed",
    stateReason: raw.state_reason ?? undefined,
    locked: raw.locked ?? false,
    isPull: Boolean(raw.pull_request),
    commentCount: raw.comments ?? 0,
    eyes: raw.reactions?.eyes,
    createdAt: raw.created_at ?? "",
    updatedAt: raw.updated_at ?? "",
    url: raw.html_url ?? "",
  };
}

export function toPull(raw: RawPull, repository: string): Pull {
  const headRepo = raw.head?.repo;
  const pushedAt = headRepo?.pushed_at;
  return {
    ...toIssue(raw),
    isPull: true,
    draft: raw.draft ?? false,
    merged: Boolean(raw.merged_at),
    fork: !sameName(headRepo?.full_name, raw.base?.repo?.full_name ?? repository),
    forkDeleted: !headRepo,
    head: raw.head?.sha ?? "",
    branch: raw.head?.ref ?? "",
    baseBranch: raw.base?.ref ?? "",
    pushedAt: typeof pushedAt === "number" ? new Date(pushedAt * 1000).toISOString() : pushedAt ?? undefined,
    hasConflicts: raw.mergeable === false,
    changedFiles: raw.changed_files ?? 0,
    commitCount: raw.commits,
    requestedReviewers: logins(raw.requested_reviewers),
  };
}

export function toComment(raw: RawComment, botLogin: string, number?: number): Comment {
  const body = raw.body ?? "";
  const createdAt = raw.created_at ?? raw.submitted_at ?? "";
  const id = Number(raw.id);
  return {
    id,
    number: number ?? Number((raw.issue_url ?? raw.pull_request_url ?? "").split("/").pop()),
    body,
    author: toPerson(raw.user),
    marker: sameName(raw.user?.login, botLogin) ? parseMarker(body) : undefined,
    createdAt,
    updatedAt: raw.updated_at ?? createdAt,
    eyes: raw.reactions?.eyes,
    url: raw.html_url ?? "",
    inline: raw.path === undefined
      ? undefined
      : { thread: raw.in_reply_to_id ?? id, path: raw.path, line: raw.line ?? undefined, hunk: raw.diff_hunk ?? "" },
  };
}

export function toReview(raw: RawComment, botLogin: string, number: number): Review {
  return {
    ...toComment(raw, botLogin, number),
    state: raw.state?.toUpperCase() ?? "",
    commit: raw.commit_id ?? undefined,
  };
}

export function toEvent(raw: RawEvent): IssueEvent {
  return {
    id: Number(raw.id ?? 0),
    event: raw.event ?? "",
    // On an assignment, `actor` can be the assignee.
    actor: toPerson(raw.assigner ?? raw.actor),
    at: raw.created_at ?? "",
    subject: raw.label?.name ?? raw.assignee?.login ?? raw.requested_reviewer?.login ?? raw.rename?.from,
  };
}
