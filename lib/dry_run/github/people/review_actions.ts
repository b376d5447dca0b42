/** What reviewers do. */

import { followPushes } from "../model/pulls.ts";
import { createReview, type NewInlineComment, type NewReview, type Verdict } from "../model/reviews.ts";
import type { InlineComment, Review } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { listedPull, pullReview, reviewComment } from "../shapes/pulls.ts";
import type { Json } from "../shapes/repository.ts";
import { type PostWebhook, startAction, type ThreadAction, webhook, withholding } from "./webhook.ts";

/** The verdict is `COMMENT` unless given. */
type Submission = ThreadAction & Omit<NewReview, "verdict"> & { verdict?: Verdict | "PENDING" };

export function reviewWebhook(store: Store, name: string, action: ThreadAction, id: number, fields: Json): PostWebhook {
  const { by, number } = action;
  return {
    ...webhook(store, name, by, { ...fields, pull_request: listedPull(store, store.pull(number)) }),
    ...withholding(store.pull(number), name),
    number,
    id,
  };
}

export function inlineCommentWebhook(
  store: Store,
  action: ThreadAction,
  post: InlineComment,
  more?: Json,
): PostWebhook {
  const comment = reviewComment(store, store.pull(action.number), post);
  return reviewWebhook(store, "pull_request_review_comment", action, post.id, { action: "created", comment, ...more });
}

export function wholeReviewWebhook(store: Store, action: ThreadAction, post: Review, more?: Json): PostWebhook {
  // Unlike the API, a webhook has the state in lower case and an empty body as null.
  const review = {
    ...pullReview(store, store.pull(action.number), post),
    state: post.state.toLowerCase(),
    body: post.body || null,
  };
  return reviewWebhook(store, "pull_request_review", action, post.id, { action: "submitted", review, ...more });
}

async function submit(store: Store, action: ThreadAction, wanted: NewReview): Promise<Review> {
  await followPushes(store);
  return await createReview(store, store.pull(action.number), startAction(store, action), wanted);
}

export async function review(store: Store, action: Submission): Promise<PostWebhook> {
  const { verdict = "COMMENT" } = action;
  const added = await submit(store, action, { ...action, verdict: verdict === "PENDING" ? undefined : verdict });
  return wholeReviewWebhook(store, action, added);
}

export async function inlineComment(store: Store, action: ThreadAction & NewInlineComment): Promise<PostWebhook> {
  const { id } = await submit(store, action, { verdict: "COMMENT", comments: [action] });
  const [added] = store.pull(action.number).pull.inlineComments.filter((comment) => comment.reviewId === id);
  return inlineCommentWebhook(store, action, added);
}
