/** The rounds of review that a pull request has had, read from their markers. */

import { statusComments } from "../../engine/status/comments.ts";
import type { Context } from "../../engine/workflow.ts";
import { type Comment, isAfter, type IssueEvent, type Pull, type Review } from "../../github/model.ts";
import { automaticReviewKey } from "../../lifecycle/triggers.ts";
import { digest } from "../../system/digest.ts";
import { type ReviewMemory, reviewMemory } from "./memory.ts";

export interface Round extends ReviewMemory {
  readonly head: string;
  /** The request's key. */
  readonly key?: string;
  readonly at: string;
  /** Absent if there was nothing to post, so that a status comment holds the round. */
  readonly review?: Review;
}

function ourReviews(reviews: readonly Review[]): Review[] {
  return reviews.filter(({ marker, state }) => marker?.type === "review" && state !== "PENDING");
}

export function hasOurApproval(reviews: readonly Review[]): boolean {
  return ourReviews(reviews).some(({ state }) => state === "APPROVED");
}

/** Oldest first. */
export function roundsOf(comments: readonly Comment[], reviews: readonly Review[]): Round[] {
  const posted = ourReviews(reviews).map((review): Round => ({
    head: review.commit ?? "",
    ...reviewMemory(review.marker),
    key: review.marker?.request,
    at: review.createdAt,
    review,
  }));
  const noted = statusComments(comments, "review").flatMap(({ marker, updatedAt }): Round[] => {
    const { head, ...memory } = reviewMemory(marker);
    // Older rounds are in both a review and a status comment.
    const isPosted = !memory.round && posted.some((round) => round.head === head);
    return head && !isPosted ? [{ ...memory, head, key: marker.request, at: updatedAt }] : [];
  });
  return [...posted, ...noted].sort((a, b) => (a.round ?? 0) - (b.round ?? 0) || Date.parse(a.at) - Date.parse(b.at));
}

export async function readRounds({ github }: Context, number: number): Promise<Round[]> {
  const thread = github.thread(number);
  return roundsOf(...await Promise.all([thread.comments(), thread.reviews()]));
}

/** Whether the round was of the pull request's present head, against its present base branch. */
export function isCurrent(round: Round | undefined, pull: Pull): boolean {
  return round?.head === pull.head && (round.coverage?.branch ?? pull.baseBranch) === pull.baseBranch;
}

/** The pull request was given another base, or its base was rewritten. */
export function isNewBase({ event }: IssueEvent): boolean {
  return ["base_ref_changed", "base_ref_force_pushed", "automatic_base_change_succeeded"].includes(event);
}

export function hasNewBaseSince({ at }: Round, events: readonly IssueEvent[]): boolean {
  return events.some((event) => isNewBase(event) && !isAfter(at, event.at));
}

/** The key of the next round that nobody asked for. One head can need several, as when it gets another base. */
export function nextAutomaticKey(rounds: readonly Round[], pull: Pull): string {
  const key = automaticReviewKey(pull.head);
  const isHeadKnown = rounds.some(({ head }) => head === pull.head);
  return isHeadKnown ? `${key}:${digest(rounds.length, pull.baseBranch).slice(0, 8)}` : key;
}

export function reviewsInState(rounds: readonly Round[], state: "APPROVED" | "CHANGES_REQUESTED"): Review[] {
  return rounds.flatMap(({ review }) => review?.state === state ? review : []);
}
