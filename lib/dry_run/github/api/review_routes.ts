/** Reviews and inline comments. */

import { notFound, unprocessable } from "../model/refusal.ts";
import { createReview, deleteInline, dismissReview, editReview, publishedComments, reply } from "../model/reviews.ts";
import type { InlineComment, PullThread, Review, Side } from "../model/state.ts";
import { sameName } from "../model/store.ts";
import { editComment } from "../model/threads.ts";
import { pullReview, reviewComment } from "../shapes/pulls.ts";
import {
  asBot,
  type Call,
  created,
  ok,
  paged,
  type PullBody,
  pullOf,
  type Reply,
  REPO,
  type Routes,
  selectComments,
} from "./route.ts";

/** A pending review is visible to its author alone. */
function visibleReviews({ store }: Call, { pull }: PullThread): Review[] {
  return pull.reviews.filter(({ state, author }) => state !== "PENDING" || sameName(author, store.state.botLogin));
}

function reviewOf(call: Call, thread: PullThread): Review {
  return visibleReviews(call, thread).find(({ id }) => id === Number(call.params.review_id)) ?? notFound();
}

function listComments(call: Call, threads: PullThread[]): Reply {
  const all = threads.flatMap((thread) => publishedComments(thread).map((comment) => ({ ...comment, thread })));
  return paged(call, selectComments(call, all), (comment) => reviewComment(call.store, comment.thread, comment));
}

export function inlineCommentOf({ store, params }: Call): { thread: PullThread; comment: InlineComment } {
  const all = store.pulls().flatMap((thread) => publishedComments(thread).map((comment) => ({ thread, comment })));
  return all.find(({ comment }) => comment.id === Number(params.comment_id)) ?? notFound();
}

const PULL = `${REPO}/pulls/{pull_number}`;

export const reviewRoutes: Routes = {
  [`GET ${PULL}/reviews`]: (call) => {
    const thread = pullOf(call);
    return paged(call, visibleReviews(call, thread), (review) => pullReview(call.store, thread, review));
  },

  [`POST ${PULL}/reviews`]: async (call) => {
    const { store } = call;
    const thread = pullOf(call);
    const { event, body, commit_id, comments = [] } = call.body as PullBody<"createReview">;
    if (thread.locked) unprocessable("lock prevents review");
    const review = await createReview(store, thread, asBot(call), {
      verdict: event,
      body,
      commitId: commit_id,
      comments: comments.map((comment) => ({
        ...comment,
        line: comment.line!,
        side: comment.side as Side | undefined,
        startLine: comment.start_line,
        startSide: comment.start_side as Side | undefined,
      })),
    });
    return ok(pullReview(store, thread, review));
  },

  [`GET ${PULL}/reviews/{review_id}`]: (call) => {
    const thread = pullOf(call);
    return ok(pullReview(call.store, thread, reviewOf(call, thread)));
  },

  [`PUT ${PULL}/reviews/{review_id}`]: (call) => {
    const thread = pullOf(call);
    const review = reviewOf(call, thread);
    editReview(thread, review, asBot(call), (call.body as { body: string }).body);
    return ok(pullReview(call.store, thread, review));
  },

  [`DELETE ${PULL}/reviews/{review_id}`]: (call) => {
    const thread = pullOf(call);
    const [{ pull }, review] = [thread, reviewOf(call, thread)];
    if (review.state !== "PENDING") unprocessable("Can not delete a non-pending pull request review");
    pull.reviews = pull.reviews.filter((other) => other !== review);
    pull.inlineComments = pull.inlineComments.filter((comment) => comment.reviewId !== review.id);
    return ok(pullReview(call.store, thread, review));
  },

  [`PUT ${PULL}/reviews/{review_id}/dismissals`]: (call) => {
    const thread = pullOf(call);
    const review = reviewOf(call, thread);
    dismissReview(call.store, thread, review, asBot(call), (call.body as { message?: string }).message);
    return ok(pullReview(call.store, thread, review));
  },

  [`GET ${REPO}/pulls/comments`]: (call) => listComments(call, call.store.pulls()),

  [`GET ${REPO}/pulls/comments/{comment_id}`]: (call) => {
    const { thread, comment } = inlineCommentOf(call);
    return ok(reviewComment(call.store, thread, comment));
  },

  [`PATCH ${REPO}/pulls/comments/{comment_id}`]: (call) => {
    const { thread, comment } = inlineCommentOf(call);
    editComment(thread, comment, asBot(call), (call.body as { body: string }).body);
    return ok(reviewComment(call.store, thread, comment));
  },

  [`DELETE ${REPO}/pulls/comments/{comment_id}`]: (call) => {
    const { thread, comment } = inlineCommentOf(call);
    deleteInline(thread, comment);
    return { status: 204 };
  },

  [`GET ${PULL}/comments`]: (call) => listComments(call, [pullOf(call)]),

  [`POST ${PULL}/comments/{comment_id}/replies`]: (call) => {
    const thread = pullOf(call);
    const first = publishedComments(thread).find(({ id }) => id === Number(call.params.comment_id)) ?? notFound();
    const comment = reply(call.store, thread, asBot(call), first, (call.body as { body: string }).body);
    return created(reviewComment(call.store, thread, comment));
  },
};
