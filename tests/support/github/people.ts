/** All that people can do in a test: what a dry run's fixture can, and more. Each takes the store first. */

import { requestReviews } from "../../../lib/dry_run/github/model/pulls.ts";
import { addReaction } from "../../../lib/dry_run/github/model/reactions.ts";
import * as reviews from "../../../lib/dry_run/github/model/reviews.ts";
import type { InlineComment, PullThread } from "../../../lib/dry_run/github/model/state.ts";
import type { Store } from "../../../lib/dry_run/github/model/store.ts";
import * as threads from "../../../lib/dry_run/github/model/threads.ts";
import {
  inlineCommentWebhook,
  reviewWebhook,
  wholeReviewWebhook,
} from "../../../lib/dry_run/github/people/review_actions.ts";
import { changeThread, commentWebhook } from "../../../lib/dry_run/github/people/thread_actions.ts";
import {
  type PersonAction,
  startAction,
  type ThreadAction,
  threadWebhook,
  webhook,
} from "../../../lib/dry_run/github/people/webhook.ts";
import { reviewComment } from "../../../lib/dry_run/github/shapes/pulls.ts";
import { team, user } from "../../../lib/dry_run/github/shapes/repository.ts";

export { reportCheck } from "../../../lib/dry_run/github/people/check_actions.ts";
export * from "../../../lib/dry_run/github/people/pull_actions.ts";
export { inlineComment, review } from "../../../lib/dry_run/github/people/review_actions.ts";
export {
  assign,
  closeThread,
  comment,
  edit,
  label,
  lock,
  openIssue,
  reopen,
  unassign,
  unlabel,
} from "../../../lib/dry_run/github/people/thread_actions.ts";
export { dispatch } from "../../../lib/dry_run/github/people/webhook.ts";

function commentWith(store: Store, id: number) {
  const found = threads.findComment(store, id);
  if (!found) throw new Error(`No comment has the id ${id}.`);
  return found;
}

export function editComment(store: Store, action: PersonAction & { id: number; body: string }) {
  const { thread, comment } = commentWith(store, action.id);
  const changes = { body: { from: comment.body } };
  threads.editComment(thread, comment, startAction(store, action), action.body);
  return commentWebhook(store, thread, comment, action.by, { action: "edited", changes });
}

export function deleteComment(store: Store, action: PersonAction & { id: number }) {
  const { thread, comment } = commentWith(store, action.id);
  const act = startAction(store, action);
  threads.deleteComment(thread, comment, act);
  // GitHub keeps a trace only when the comment was somebody else's.
  if (comment.author !== act.by) threads.record(store, thread, act, "comment_deleted");
  return commentWebhook(store, thread, comment, action.by, { action: "deleted" });
}

export function transferIssue(store: Store, action: ThreadAction) {
  return changeThread(store, action, "transferred", (thread) => void (thread.gone = "transferred"));
}

export function deleteIssue(store: Store, action: ThreadAction) {
  return changeThread(store, action, "deleted", (thread) => void (thread.gone = "deleted"));
}

export function deleteFork(store: Store, { number }: { number: number }) {
  const { fork } = store.pull(number).pull;
  if (!fork) throw new Error(`#${number} does not come from a fork.`);
  fork.deleted = true;
}

export function requestReview(store: Store, action: ThreadAction & ({ reviewer: string } | { team: string })) {
  const thread = store.pull(action.number);
  const [logins, teams, requested] = "team" in action
    ? [[], [action.team], { requested_team: team(store, action.team) }]
    : [[action.reviewer], [], { requested_reviewer: user(store, action.reviewer) }];
  requestReviews(store, thread, startAction(store, action), logins, teams);
  return threadWebhook(store, thread, action, "review_requested", requested);
}

function withId<Post extends { id: number }>(posts: readonly Post[], id: number): Post {
  const post = posts.find((post) => post.id === id);
  if (!post) throw new Error(`The thread has no such comment or review with the id ${id}.`);
  return post;
}

/** To the comment or inline comment with this `id`, or else to the thread. GitHub has no event for it. */
export function react(store: Store, action: ThreadAction & { id?: number; content: string }) {
  const thread = store.thread(action.number);
  const subject = action.id ? withId([...thread.comments, ...thread.pull?.inlineComments ?? []], action.id) : thread;
  return addReaction(store, subject, startAction(store, action), action.content);
}

export function editInlineComment(store: Store, action: ThreadAction & { id: number; body: string }) {
  const thread = store.pull(action.number);
  const comment = withId(thread.pull.inlineComments, action.id);
  const changes = { body: { from: comment.body } };
  threads.editComment(thread, comment, startAction(store, action), action.body);
  return inlineCommentWebhook(store, action, comment, { action: "edited", changes });
}

export function deleteInlineComment(store: Store, action: ThreadAction & { id: number }) {
  const thread = store.pull(action.number);
  const comment = withId(thread.pull.inlineComments, action.id);
  reviews.deleteInline(thread, comment);
  return inlineCommentWebhook(store, action, comment, { action: "deleted" });
}

export function editReview(store: Store, action: ThreadAction & { id: number; body: string }) {
  const thread = store.pull(action.number);
  const review = withId(thread.pull.reviews, action.id);
  const changes = { body: { from: review.body } };
  reviews.editReview(thread, review, startAction(store, action), action.body);
  return wholeReviewWebhook(store, action, review, { action: "edited", changes });
}

/** Nobody can delete a review once it is submitted. This is as near as people get. */
export function dismissReview(store: Store, action: ThreadAction & { id: number; message?: string }) {
  const thread = store.pull(action.number);
  const review = withId(thread.pull.reviews, action.id);
  reviews.dismissReview(store, thread, review, startAction(store, action), action.message ?? "Not needed.");
  return wholeReviewWebhook(store, action, review, { action: "dismissed" });
}

function firstComment(thread: PullThread, id: number): InlineComment {
  const comment = withId(thread.pull.inlineComments, id);
  return comment.inReplyTo === null ? comment : firstComment(thread, comment.inReplyTo);
}

/** `id` is that of any comment in the review thread. */
export function reply(store: Store, action: ThreadAction & { id: number; body: string }) {
  const thread = store.pull(action.number);
  const added = reviews.reply(store, thread, startAction(store, action), firstComment(thread, action.id), action.body);
  return inlineCommentWebhook(store, action, added);
}

export function resolveThread(store: Store, action: ThreadAction & { id: number }) {
  const thread = store.pull(action.number);
  const first = firstComment(thread, action.id);
  first.resolved = true;
  first.resolvedBy = action.by;
  const comments = thread.pull.inlineComments.filter(({ id, inReplyTo }) => (inReplyTo ?? id) === first.id)
    .map((comment) => reviewComment(store, thread, comment));
  const fields = { action: "resolved", thread: { node_id: `PRRT_${first.id}`, comments } };
  return reviewWebhook(store, "pull_request_review_thread", action, first.id, fields);
}

export function schedule(store: Store, cron = "0 * * * *") {
  return webhook(store, "schedule", store.state.owner, { schedule: cron, workflow: ".github/workflows/ozma.yml" });
}
