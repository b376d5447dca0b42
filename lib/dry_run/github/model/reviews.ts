/** Reviews and inline comments, checked against the real diff. */

import type { ChangedFile } from "../origin/changed_files.ts";
import { MAX_BODY, unprocessable } from "./refusal.ts";
import type { InlineComment, PullThread, Review, Side } from "./state.ts";
import { type Act, sameName, type Store } from "./store.ts";
import { record, touch } from "./threads.ts";

const STATES = { COMMENT: "COMMENTED", APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED" } as const;

export type Verdict = keyof typeof STATES;

export interface NewInlineComment {
  readonly path: string;
  readonly body: string;
  readonly line: number;
  readonly side?: Side;
  readonly startLine?: number;
  readonly startSide?: Side;
}

export interface NewReview {
  /** Left out, the review stays pending. */
  readonly verdict?: Verdict;
  readonly body?: string;
  readonly commitId?: string;
  readonly comments?: readonly NewInlineComment[];
}

type Placed = Pick<InlineComment, "path" | "body" | "line" | "side" | "startLine" | "startSide" | "diffHunk">;

function checkBody(body: string): void {
  if ([...body].length > MAX_BODY) unprocessable(`Body is too long (maximum is ${MAX_BODY} characters)`);
}

function hunkAt(file: ChangedFile, line: number, side: Side): string | undefined {
  return file.patch?.split(/\n(?=@@ )/).find((hunk) => {
    const [, first, count = "1"] = hunk.match(side === "LEFT" ? /-(\d+)(?:,(\d+))?/ : /\+(\d+)(?:,(\d+))?/) ?? [];
    return line >= Number(first) && line < Number(first) + Number(count);
  });
}

function place(files: readonly ChangedFile[], comment: NewInlineComment): Placed {
  const { path, body, line, side = "RIGHT", startLine = null, startSide = side } = comment;
  if (!body?.trim()) unprocessable("Body can't be blank");
  checkBody(body);
  const file = files.find((file) => file.path === path) ?? unprocessable("Path could not be resolved");
  const diffHunk = hunkAt(file, line, side) ?? unprocessable("Line could not be resolved");
  if (startLine !== null && startSide === side && startLine >= line) {
    unprocessable("Pull request review thread start line must precede the end line.");
  }
  if (startLine !== null && hunkAt(file, startLine, startSide) !== diffHunk) {
    unprocessable("Pull request review thread start line must be part of the same hunk as the line.");
  }
  return { path, body, line, side, startLine, startSide: startLine === null ? null : startSide, diffHunk };
}

function addReview(
  store: Store,
  thread: PullThread,
  act: Act,
  review: Pick<Review, "body" | "state" | "commitId">,
): Review {
  const { reviews } = thread.pull;
  if (reviews.some(({ state, author }) => state === "PENDING" && sameName(author, act.by))) {
    unprocessable("User can only have one pending review per pull request");
  }
  const added = { ...review, id: store.nextId(), author: act.by, submittedAt: act.at };
  reviews.push(added);
  if (review.state !== "PENDING") touch(thread, act.at);
  return added;
}

function addInline(
  store: Store,
  thread: PullThread,
  review: Review,
  placed: Placed,
  inReplyTo: number | null,
): InlineComment {
  const { author, commitId, submittedAt } = review;
  const comment = {
    ...placed,
    id: store.nextId(),
    reviewId: review.id,
    author,
    commitId,
    createdAt: submittedAt,
    updatedAt: submittedAt,
    inReplyTo,
    resolved: false,
    reactions: [],
    minimized: undefined,
  };
  thread.pull.inlineComments.push(comment);
  return comment;
}

/** One bad comment refuses the whole review. */
export async function createReview(store: Store, thread: PullThread, act: Act, wanted: NewReview): Promise<Review> {
  const { pull } = thread;
  const { verdict, body = "", commitId = pull.headSha, comments = [] } = wanted;
  const state = verdict === undefined ? "PENDING" : STATES[verdict] ?? unprocessable(`Unknown event ${verdict}`);
  if (sameName(act.by, thread.author)) {
    if (verdict === "APPROVE") unprocessable("Review Can not approve your own pull request");
    if (verdict === "REQUEST_CHANGES") unprocessable("Review Can not request changes on your own pull request");
  }
  if (verdict && verdict !== "APPROVE" && !body.trim() && !comments.length) unprocessable("Body can't be blank");
  checkBody(body);
  if (!pull.commits.includes(commitId)) unprocessable("The commitOID is not part of the pull request");
  const { files } = commitId === pull.headSha ? pull : await store.origin.compare(pull.baseSha, commitId);
  const placed = comments.map((comment) => place(files, comment));
  const review = addReview(store, thread, act, { body, state, commitId });
  for (const comment of placed) addInline(store, thread, review, comment, null);
  if (verdict) pull.requestedReviewers = pull.requestedReviewers.filter((login) => !sameName(login, act.by));
  return review;
}

/** GitHub wraps each reply in a review of its own, with no body. */
export function reply(store: Store, thread: PullThread, act: Act, first: InlineComment, body: string): InlineComment {
  if (first.inReplyTo !== null) unprocessable("Replies to replies are not supported");
  if (!body?.trim()) unprocessable("Body can't be blank");
  checkBody(body);
  const review = addReview(store, thread, act, { body: "", state: "COMMENTED", commitId: thread.pull.headSha });
  return addInline(store, thread, review, { ...first, body }, first.id);
}

/** When a thread's first comment goes, its first reply takes that place. */
export function deleteInline({ pull }: PullThread, comment: InlineComment): void {
  pull.inlineComments = pull.inlineComments.filter((other) => other !== comment);
  const [first, ...later] = pull.inlineComments.filter(({ inReplyTo }) => inReplyTo === comment.id);
  if (first) Object.assign(first, { inReplyTo: null, resolved: comment.resolved });
  for (const other of later) other.inReplyTo = first.id;
}

export function editReview(thread: PullThread, review: Review, act: Act, body: string): void {
  if (!body?.trim()) unprocessable("Body can't be blank");
  checkBody(body);
  review.body = body;
  review.editedAt = act.at;
  touch(thread, act.at);
}

export function dismissReview(store: Store, thread: PullThread, review: Review, act: Act, message?: string): void {
  const state = review.state.toLowerCase();
  if (!message) unprocessable("A message is required to dismiss a review");
  if (state !== "approved" && state !== "changes_requested") {
    unprocessable(`Can not dismiss a ${state} pull request review`);
  }
  review.state = "DISMISSED";
  const dismissedReview = { state, review_id: review.id, dismissal_message: message };
  record(store, thread, act, "review_dismissed", { dismissedReview });
}

/** The comments of a pending review are in no list yet. */
export function publishedComments({ pull }: PullThread): InlineComment[] {
  const pending = pull.reviews.filter((review) => review.state === "PENDING").map((review) => review.id);
  return pull.inlineComments.filter((comment) => !pending.includes(comment.reviewId));
}
