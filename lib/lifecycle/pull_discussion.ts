/** What has been said on a pull request. An agent that runs code hears strangers as they stood at the go-ahead. */

import { namespaceOf } from "../config/workflow_names.ts";
import { discussionSection, findRoles } from "../engine/prompt/material.ts";
import type { Context, Section } from "../engine/workflow.ts";
import type { Comment, Pull } from "../github/model.ts";
import { asItStood } from "./as_it_stood.ts";

/** @param at the go-ahead. Without one, everyone is heard. */
export async function discussionAt(
  context: Context,
  pull: Pull,
  at: string | undefined,
): Promise<{ threads: Section; conversation: Section }> {
  const thread = context.github.thread(pull.number);
  const [inline, reviews, comments] = await Promise.all([thread.inlineComments(), thread.reviews(), thread.comments()]);
  const roleOf = await findRoles(context, pull.author, [...comments, ...reviews, ...inline]);
  // A fork's author can get a review, which may repeat what they wrote.
  const isVouchedFor = (comment: Comment): boolean =>
    comment.marker
      ? !pull.fork || comment.marker.workflow === namespaceOf("pr-comment")
      : roleOf(comment) === "maintainer";
  const mayBeEdited = at && reviews.some((review) => review.body && !review.marker && !isVouchedFor(review));
  const edits = mayBeEdited ? await thread.reviewEdits() : undefined;
  const datedReviews = reviews.map((review) => ({ ...review, updatedAt: edits?.get(review.id) ?? review.updatedAt }));

  const heard = (comment: Comment): Comment[] => !at || isVouchedFor(comment) ? [comment] : asItStood(comment, at);
  const conversation = [...datedReviews, ...comments].sort((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt));
  return {
    threads: discussionSection("Review threads", inline.flatMap(heard), roleOf),
    conversation: discussionSection("Reviews and conversation", conversation.flatMap(heard), roleOf),
  };
}
