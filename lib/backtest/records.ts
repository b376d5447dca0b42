/** GitHub's answers as the fixture GitHub stores them, so that it can serve them again. */

import type { Comment, Pull, Thread, ThreadEvent } from "../dry_run/github/model/state.ts";
import type { ChangedFile } from "../dry_run/github/origin/changed_files.ts";
import { type RawComment, type RawEvent, type RawIssue, type RawPull, toIssue, toPull } from "../github/model.ts";

interface Authored {
  /** GitHub calls the author an owner, a member or a collaborator. It hides private members, so this is a guess. */
  readonly byInsider: boolean;
}

export interface ThreadRecord extends Thread, Authored {
  readonly url: string;
}

export interface CommentRecord extends Comment, Authored {
  readonly number: number;
}

export interface EventRecord extends ThreadEvent {
  readonly number: number;
}

/** Threads that GitHub gives no time for are ordered by their numbers. */
const UNDATED = "1970-01-01T00:00:00Z";

type Associated = { author_association?: string };
type RawThread = RawIssue & Associated & { closed_at?: string | null };

function isInsider({ author_association = "" }: Associated): boolean {
  return ["OWNER", "MEMBER", "COLLABORATOR"].includes(author_association);
}

/** The fixture GitHub knows a bot by its login alone. */
function loginOf(user: RawIssue["user"]): string | null {
  if (!user?.login) return null;
  return user.type === "Bot" ? user.login.replace(/(\[bot\])?$/, "[bot]") : user.login;
}

function pullOf(raw: RawPull): Pull {
  const { branch, baseBranch: base, head, draft, fork } = toPull(raw, "");
  const owner = raw.head?.repo?.full_name?.split("/")[0] ?? "ghost";
  return {
    branch,
    base,
    headSha: head,
    baseSha: head,
    fork: fork ? { owner, tip: head, pushedAt: raw.created_at ?? "", deleted: false } : null,
    draft,
    merged: raw.merged_at ? { by: null, at: raw.merged_at, sha: head } : null,
    trialMerge: { base: head, head, mergeable: null },
    files: [],
    commits: [head],
    reviews: [],
    inlineComments: [],
    requestedReviewers: [],
    requestedTeams: [],
    linkedIssues: [],
  };
}

/** From a list of issues, which holds pull requests too. */
export function toThreadRecord(raw: RawThread & RawPull): ThreadRecord {
  const { number, title, body, labels, assignees, open, stateReason = null, url } = toIssue(raw);
  const createdAt = raw.created_at ?? UNDATED;
  const updatedAt = raw.updated_at ?? createdAt;
  return {
    id: number,
    number,
    author: loginOf(raw.user),
    byInsider: isInsider(raw),
    title,
    body,
    state: open ? "open" : "closed",
    stateReason,
    locked: false,
    gone: null,
    labels: [...labels],
    assignees: [...assignees],
    comments: [],
    reactions: [],
    events: [],
    edits: [],
    createdAt,
    updatedAt,
    closedAt: open ? null : raw.closed_at ?? updatedAt,
    closedBy: null,
    url,
    pull: raw.pull_request ? pullOf(raw) : undefined,
  };
}

export function toPullRecord(raw: RawThread & RawPull): ThreadRecord {
  return { ...toThreadRecord(raw), pull: pullOf(raw) };
}

export function toCommentRecord(raw: RawComment & Associated): CommentRecord {
  const createdAt = raw.created_at ?? "";
  return {
    id: Number(raw.id),
    number: Number(raw.issue_url?.split("/").pop()),
    author: loginOf(raw.user),
    byInsider: isInsider(raw),
    body: raw.body ?? "",
    createdAt,
    updatedAt: createdAt,
    reactions: [],
  };
}

type RawRenaming = { rename?: { to?: string }; issue?: { number: number } | null; state_reason?: string | null };

export function toEventRecord(raw: RawEvent & RawRenaming): EventRecord {
  return {
    id: Number(raw.id),
    number: raw.issue?.number ?? 0,
    event: raw.event ?? "",
    actor: loginOf(raw.assigner ?? raw.actor),
    createdAt: raw.created_at ?? "",
    label: raw.label?.name ?? undefined,
    assignee: raw.assignee?.login,
    stateReason: raw.state_reason,
    rename: raw.rename && { from: raw.rename.from ?? "", to: raw.rename.to ?? "" },
  };
}

/** Enforcement reads the paths and no patch. */
export function toFileRecord(
  raw: Omit<ChangedFile, "path"> & { filename: string; previous_filename?: string },
): ChangedFile {
  const { filename: path, previous_filename: previousPath, status, sha, additions, deletions } = raw;
  return { path, previousPath, status, mode: "100644", sha, additions, deletions };
}
