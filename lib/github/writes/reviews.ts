/** Submitting and withdrawing reviews. */

import { isBlank } from "../../markdown/parts.ts";
import { detail, message } from "../../wording.ts";
import { type Client, type GitHubError, isFault, tolerate } from "../client.ts";
import type { Effect, Receipt, ReviewEffect } from "../effects.ts";
import { type Review, sameName } from "../model.ts";
import type { Signature } from "../signature.ts";
import type { ThreadReader } from "../thread_reader.ts";

const EVENTS: Record<string, ReviewEffect["event"]> = { APPROVED: "APPROVE", CHANGES_REQUESTED: "REQUEST_CHANGES" };

/**
 * GitHub refuses a whole review for one bad comment, for a verdict that the token may not give, or for a pending review
 * of the same account, and does not say which. So after each lasting refusal it gives up a little more, and the findings
 * always arrive.
 */
export async function ensureReview(
  client: Client,
  thread: ThreadReader,
  effect: ReviewEffect,
  signature: Signature,
): Promise<Receipt> {
  const pull = { ...client.repo, pull_number: effect.number };
  const marker = signature.marker("review", effect.state);
  const comments = effect.comments.map(({ state, ...comment }) => ({
    ...comment,
    body: signature.marked(comment.body, signature.marker("finding", state)),
  }));

  const findOrClear = async (): Promise<Receipt | undefined> => {
    // The first look shares the read that was made just before deciding.
    const reviews = await thread.reviews();
    thread.forget();
    const isPending = (review: Review): boolean =>
      review.state === "PENDING" && sameName(review.author?.login, client.connection.botLogin);
    // Under a person's token, a pending review without our marker is that person's draft.
    for (const { id } of reviews.filter((review) => isPending(review) && (review.marker || review.author?.bot))) {
      await tolerate(client.octokit.pulls.deletePendingReview({ ...pull, review_id: id }), "gone");
    }
    const posted = reviews.find((review) =>
      !isPending(review) && review.commit === effect.commit && signature.matches(review.marker, "review")
    );
    return posted && { url: posted.url, event: EVENTS[posted.state] ?? "COMMENT" };
  };

  const submit = (event: ReviewEffect["event"], inline: boolean): Promise<Receipt> =>
    client.createOnce<Receipt>(async () => {
      const body = signature.signed(inline ? effect.body : effect.wholeBody, marker);
      const { data } = await client.octokit.pulls.createReview({
        ...pull,
        commit_id: effect.commit,
        event,
        body,
        comments: inline ? comments : [],
      });
      return { url: data.html_url, event };
    }, findOrClear);

  const events = [...new Set([effect.event, "COMMENT" as const])];
  const attempts = (comments.length ? [true, false] : [false]).flatMap((inline) =>
    events.map((event) => ({ event, inline }))
  );
  const posted = await findOrClear();
  if (posted) return posted;
  let refusal: GitHubError | undefined;
  for (const { event, inline } of attempts) {
    try {
      const receipt = await submit(event, inline);
      const values = { detail_markdown: detail(refusal?.report ?? "") };
      if (receipt.event !== effect.event) client.settleFor(message("summary.verdict_refused", values));
      if (comments.length && !inline) client.settleFor(message("summary.inline_refused", values));
      return receipt;
    } catch (error) {
      if (!isFault(error, "refused") || error.status !== 422) throw error;
      refusal = error;
    }
  }
  throw refusal;
}

/** On a protected branch only some accounts may dismiss a review, so a refusal is no failure. */
export async function dismissReview(
  client: Client,
  effect: Extract<Effect, { type: "dismiss_review" }>,
  signature: Signature,
): Promise<Receipt | undefined> {
  // GitHub demands a message, even where the repository has silenced ours.
  const reason = isBlank(effect.reason) ? "Ozma" : signature.unsigned(effect.reason);
  const review = { ...client.repo, pull_number: effect.number, review_id: effect.id, message: reason };
  return await tolerate(client.octokit.pulls.dismissReview(review), "refused") && {};
}
