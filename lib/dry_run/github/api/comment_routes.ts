/** Comments on issues and pull requests. */

import { notFound, Refusal } from "../model/refusal.ts";
import type { Comment, Thread } from "../model/state.ts";
import { addComment, checkCommentBody, deleteComment, editComment, findComment } from "../model/threads.ts";
import { issueComment } from "../shapes/issues.ts";
import {
  asBot,
  type Call,
  created,
  ok,
  paged,
  REPO,
  type Routes,
  selectComments,
  sorted,
  threadOf,
  updatedSince,
} from "./route.ts";

export function commentOf({ store, params }: Call): { thread: Thread; comment: Comment } {
  return findComment(store, Number(params.comment_id)) ?? notFound();
}

function textOf(call: Call): string {
  const { body } = call.body as { body?: string };
  checkCommentBody(body);
  return body;
}

const COMMENT = `${REPO}/issues/comments/{comment_id}`;

export const commentRoutes: Routes = {
  [`GET ${REPO}/issues/comments`]: (call) => {
    const all = call.store.threads().flatMap((thread) => thread.comments.map((comment) => ({ ...comment, thread })));
    return paged(call, selectComments(call, all), (comment) => issueComment(call.store, comment.thread, comment));
  },

  [`GET ${COMMENT}`]: (call) => {
    const { thread, comment } = commentOf(call);
    return ok(issueComment(call.store, thread, comment));
  },

  [`PATCH ${COMMENT}`]: (call) => {
    const { thread, comment } = commentOf(call);
    editComment(thread, comment, asBot(call), textOf(call));
    return ok(issueComment(call.store, thread, comment));
  },

  [`DELETE ${COMMENT}`]: (call) => {
    const { thread, comment } = commentOf(call);
    deleteComment(thread, comment, asBot(call));
    return { status: 204 };
  },

  [`GET ${REPO}/issues/{issue_number}/comments`]: (call) => {
    const thread = threadOf(call);
    return paged(
      call,
      sorted(updatedSince(call, thread.comments)),
      (comment) => issueComment(call.store, thread, comment),
    );
  },

  [`POST ${REPO}/issues/{issue_number}/comments`]: (call) => {
    const thread = threadOf(call);
    if (thread.locked) throw new Refusal(403, "Unable to create comment because issue is locked.");
    return created(issueComment(call.store, thread, addComment(call.store, thread, asBot(call), textOf(call))));
  },
};
