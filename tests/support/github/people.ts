/** All that people can do in a test: what a dry run's fixture can, and more. Each takes the store first. */

import { requestReviews } from "../../../lib/dry_run/github/model/pulls.ts";
import * as reviews from "../../../lib/dry_run/github/model/reviews.ts";
import type { InlineComment, PullThread } from "../../../lib/dry_run/github/model/state.ts";
import type { Store } from "../../../lib/dry_run/github/model/store.ts";
import * as threads from "../../../lib/dry_run/github/model/threads.ts";
import { inlineCommentWebhook, reviewWebhook } from "../../../lib/dry_run/github/people/review_actions.ts";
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
  threads.deleteComment(thread, comment, startAction(store, action));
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

function firstComment(thread: PullThread, id: number): InlineComment {
  const comment = thread.pull.inlineComments.find((comment) => comment.id === id);
  if (!comment) throw new Error(`#${thread.number} has no inline comment with the id ${id}.`);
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
  const comments = thread.pull.inlineComments.filter(({ id, inReplyTo }) => (inReplyTo ?? id) === first.id)
    .map((comment) => reviewComment(store, thread, comment));
  const fields = { action: "resolved", thread: { node_id: `PRRT_${first.id}`, comments } };
  return reviewWebhook(store, "pull_request_review_thread", action, first.id, fields);
}

export function schedule(store: Store, cron = "0 * * * *") {
  return webhook(store, "schedule", store.state.owner, { schedule: cron, workflow: ".github/workflows/ozma.yml" });
}
