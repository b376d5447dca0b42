/** All that the fixture GitHub knows, as plain data. Times are ISO 8601, in whole seconds. */

import type { ChangedFile } from "../origin/changed_files.ts";

/** A login, or null for a deleted account. */
export type Actor = string | null;

/** An outsider has `read`. A login that ends in `[bot]` is a bot whatever its role. */
export type Role = "admin" | "maintain" | "write" | "triage" | "read" | "bot";

export interface Label {
  id: number;
  name: string;
  color: string;
  description: string | null;
}

export interface Reaction {
  id: number;
  author: Actor;
  content: string;
  createdAt: string;
}

export interface Reactable {
  reactions: Reaction[];
}

export interface Minimizable {
  /** Why it was folded away, such as `outdated`. */
  minimized?: string;
}

export interface Comment extends Reactable, Minimizable {
  id: number;
  author: Actor;
  body: string;
  createdAt: string;
  updatedAt: string;
}

export interface ThreadEvent {
  id: number;
  event: string;
  actor: Actor;
  createdAt: string;
  label?: string;
  assignee?: string;
  reviewer?: string;
  team?: string;
  stateReason?: string | null;
  rename?: { from: string; to: string };
  dismissedReview?: { state: string; review_id: number; dismissal_message: string };
}

export interface Review extends Minimizable {
  id: number;
  author: Actor;
  body: string;
  state: "PENDING" | "COMMENTED" | "APPROVED" | "CHANGES_REQUESTED" | "DISMISSED";
  commitId: string;
  submittedAt: string;
  editedAt?: string;
}

export type Side = "LEFT" | "RIGHT";

export interface InlineComment extends Comment {
  reviewId: number;
  commitId: string;
  path: string;
  line: number;
  side: Side;
  startLine: number | null;
  startSide: Side | null;
  diffHunk: string;
  inReplyTo: number | null;
  /** Meaningful on the first comment of a review thread. */
  resolved: boolean;
  resolvedBy?: string;
}

export interface Fork {
  owner: string;
  /** The tip of the fork's branch, which a closed pull request does not follow. */
  tip: string;
  pushedAt: string;
  deleted: boolean;
}

export interface Pull {
  branch: string;
  base: string;
  headSha: string;
  /** The base branch's tip when the head last moved. */
  baseSha: string;
  fork: Fork | null;
  draft: boolean;
  merged: { by: Actor; at: string; sha: string } | null;
  /** Whether `head` merged into `base` when that was last tried. Null if git is too old to say. */
  trialMerge: { base: string; head: string; mergeable: boolean | null };
  files: ChangedFile[];
  commits: string[];
  reviews: Review[];
  inlineComments: InlineComment[];
  requestedReviewers: string[];
  requestedTeams: string[];
  /** Issues linked in the sidebar. */
  linkedIssues: number[];
}

/** An issue, or a pull request if it has `pull`. */
export interface Thread extends Reactable {
  id: number;
  number: number;
  author: Actor;
  title: string;
  body: string | null;
  state: "open" | "closed";
  stateReason: string | null;
  locked: boolean;
  gone: "transferred" | "deleted" | null;
  labels: string[];
  assignees: string[];
  comments: Comment[];
  events: ThreadEvent[];
  /** The body after each edit, starting with the original. Empty if never edited. */
  edits: { editor: Actor; editedAt: string; body: string | null }[];
  createdAt: string;
  updatedAt: string;
  closedAt: string | null;
  closedBy: Actor;
  pull?: Pull;
}

export interface PullThread extends Thread {
  pull: Pull;
}

/** A check run, or with the app `status` a commit status. */
export interface Check {
  id: number;
  sha: string;
  name: string;
  app: string;
  result: "success" | "failure" | "timed_out" | "cancelled" | "pending";
  at: string;
  summary?: string;
  annotations: { path: string; line: number; message: string }[];
  /** Only a job of Actions has these. */
  log?: string;
  runId?: number;
}

export interface State {
  checks: Check[];
  /** Each applies to the branches whose names start with `branches`. */
  rules: { type: string; branches: string }[];
  owner: string;
  name: string;
  defaultBranch: string;
  botLogin: string;
  pushedAt: string;
  people: Record<string, Role>;
  teams: string[];
  labels: Label[];
  threads: Thread[];
}
