/** What reviewers do. */

import { followPushes } from "../model/pulls.ts";
import { createReview, type NewInlineComment, type NewReview, type Verdict } from "../model/reviews.ts";
import type { InlineComment, Review } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { listedPull, pullReview, reviewComment } from "../shapes/pulls.ts";
import type { Json } from "../shapes/repository.ts";
import { begin, type OnThread, type PostWebhook, webhook } from "./webhook.ts";

/** The verdict is `COMMENT` unless given. */
type Submission = OnThread & Omit<NewReview, "verdict"> & { verdict?: Verdict | "PENDING" };

export function reviewWebhook(store: Store, name: string, doing: OnThread, id: number, fields: Json): PostWebhook {
  const { by, number } = doing;
  return {
    ...webhook(store, name, by, { ...fields, pull_request: listedPull(store, store.pull(number)) }),
    number,
    id,
  };
}

export function inlineCommentWebhook(store: Store, doing: OnThread, added: InlineComment): PostWebhook {
  const comment = reviewComment(store, store.pull(doing.number), added);
  return reviewWebhook(store, "pull_request_review_comment", doing, added.id, { action: "created", comment });
}

async function submit(store: Store, doing: OnThread, wanted: NewReview): Promise<Review> {
  await followPushes(store);
  return await createReview(store, store.pull(doing.number), begin(store, doing), wanted);
}

export async function review(store: Store, doing: Submission): Promise<PostWebhook> {
  const { verdict = "COMMENT" } = doing;
  const added = await submit(store, doing, { ...doing, verdict: verdict === "PENDING" ? undefined : verdict });
  // Unlike the API, a webhook has the state in lower case and an empty body as null.
  const review = {
    ...pullReview(store, store.pull(doing.number), added),
    state: added.state.toLowerCase(),
    body: added.body || null,
  };
  return reviewWebhook(store, "pull_request_review", doing, added.id, { action: "submitted", review });
}

export async function inlineComment(store: Store, doing: OnThread & NewInlineComment): Promise<PostWebhook> {
  const { id } = await submit(store, doing, { verdict: "COMMENT", comments: [doing] });
  const [added] = store.pull(doing.number).pull.inlineComments.filter((comment) => comment.reviewId === id);
  return inlineCommentWebhook(store, doing, added);
}
