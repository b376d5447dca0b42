/** What reviewers do. */

import { followPushes, requestReviews } from "../model/pulls.ts";
import { createReview, type NewInlineComment, type NewReview, reply, type Verdict } from "../model/reviews.ts";
import type { InlineComment, PullThread, Review } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { listedPull, pullReview, reviewComment } from "../shapes/pulls.ts";
import { type Json, team, user } from "../shapes/repository.ts";
import { begin, type OnThread, type PostWebhook, type ThreadWebhook, threadWebhook, webhook } from "./webhook.ts";

export interface ReviewActions {
  requestReview(request: OnThread & ({ reviewer: string } | { team: string })): ThreadWebhook;
  /** The verdict is `COMMENT` unless given. */
  review(review: OnThread & Omit<NewReview, "verdict"> & { verdict?: Verdict | "PENDING" }): Promise<PostWebhook>;
  inlineComment(comment: OnThread & NewInlineComment): Promise<PostWebhook>;
  /** `id` is that of any comment in the review thread. */
  reply(reply: OnThread & { id: number; body: string }): PostWebhook;
  resolveThread(resolution: OnThread & { id: number }): PostWebhook;
}

function firstComment(thread: PullThread, id: number): InlineComment {
  const comment = thread.pull.inlineComments.find((comment) => comment.id === id);
  if (!comment) throw new Error(`#${thread.number} has no inline comment with the id ${id}.`);
  return comment.inReplyTo === null ? comment : firstComment(thread, comment.inReplyTo);
}

export function reviewActions(store: Store): ReviewActions {
  function reviewWebhook(name: string, { by, number }: OnThread, id: number, fields: Json): PostWebhook {
    return {
      ...webhook(store, name, by, { ...fields, pull_request: listedPull(store, store.pull(number)) }),
      number,
      id,
    };
  }

  function commentWebhook(doing: OnThread, added: InlineComment): PostWebhook {
    const comment = reviewComment(store, store.pull(doing.number), added);
    return reviewWebhook("pull_request_review_comment", doing, added.id, { action: "created", comment });
  }

  async function submit(doing: OnThread, wanted: NewReview): Promise<Review> {
    await followPushes(store);
    return await createReview(store, store.pull(doing.number), begin(store, doing), wanted);
  }

  return {
    requestReview(doing) {
      const thread = store.pull(doing.number);
      const [logins, teams, requested] = "team" in doing
        ? [[], [doing.team], { requested_team: team(store, doing.team) }]
        : [[doing.reviewer], [], { requested_reviewer: user(store, doing.reviewer) }];
      requestReviews(store, thread, begin(store, doing), logins, teams);
      return threadWebhook(store, thread, doing, "review_requested", requested);
    },

    async review(doing) {
      const { verdict = "COMMENT" } = doing;
      const added = await submit(doing, { ...doing, verdict: verdict === "PENDING" ? undefined : verdict });
      // Unlike the API, a webhook has the state in lower case and an empty body as null.
      const review = {
        ...pullReview(store, store.pull(doing.number), added),
        state: added.state.toLowerCase(),
        body: added.body || null,
      };
      return reviewWebhook("pull_request_review", doing, added.id, { action: "submitted", review });
    },

    async inlineComment(doing) {
      const { id } = await submit(doing, { verdict: "COMMENT", comments: [doing] });
      const [added] = store.pull(doing.number).pull.inlineComments.filter((comment) => comment.reviewId === id);
      return commentWebhook(doing, added);
    },

    reply(doing) {
      const thread = store.pull(doing.number);
      return commentWebhook(
        doing,
        reply(store, thread, begin(store, doing), firstComment(thread, doing.id), doing.body),
      );
    },

    resolveThread(doing) {
      const thread = store.pull(doing.number);
      const first = firstComment(thread, doing.id);
      first.resolved = true;
      const comments = thread.pull.inlineComments.filter(({ id, inReplyTo }) => (inReplyTo ?? id) === first.id)
        .map((comment) => reviewComment(store, thread, comment));
      const fields = { action: "resolved", thread: { node_id: `PRRT_${first.id}`, comments } };
      return reviewWebhook("pull_request_review_thread", doing, first.id, fields);
    },
  };
}
