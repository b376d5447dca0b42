/** From the agent's answer to one review, its verdict and the people to ask. */

import { ownersOf } from "../../config/files/stakeholders.ts";
import type { Applied, Planned, ReviewEffect } from "../../github/effects.ts";
import { hasName, type Pull, type Review, sameName } from "../../github/model.ts";
import type { FileDiff } from "../../git/diff.ts";
import { isBlank, join, type Markdown, mention, NOTHING, paragraphs } from "../../markdown/parts.ts";
import type { Decision, Result, RunInfo } from "../../engine/workflow.ts";
import { ourReviews } from "./earlier.ts";
import { type Answer, digestOf, listFindings, newFindings, placeFindings, type Raised } from "./findings.ts";

export interface Facts {
  readonly number: number;
  /** The commit that was read. */
  readonly head: string;
  readonly files: readonly FileDiff[];
  readonly paths: readonly string[];
  readonly outsider: boolean;
  readonly specOnly: boolean;
  readonly raised: Raised;
  readonly reviewersAsked: readonly string[];
  /** The review counts against a limit, so its marker must be kept. */
  readonly isCounted: boolean;
}

export interface Now {
  readonly pull: Pull;
  readonly reviews: readonly Review[];
}

const MAX_REVIEWERS = 3;
/** Keeps the marker small. */
const MAX_DIGESTS = 200;

function eventOf(
  { config }: RunInfo,
  facts: Facts,
  { answer, leftOut }: Result<Answer>,
  pull: Pull,
): ReviewEffect["event"] {
  if (!config.review.verdicts || !facts.outsider || facts.specOnly) return "COMMENT";
  // An approval must not cover what the agent did not read.
  if (answer.verdict === "APPROVE" && (pull.head !== facts.head || !isBlank(leftOut))) return "COMMENT";
  return answer.verdict ?? "COMMENT";
}

/** Nobody is asked twice: they may have declined, or been taken off by a maintainer. */
function stakeholders(
  { repository }: RunInfo,
  facts: Facts,
  { pull, reviews }: Now,
): { ask: string[]; waitingFor: string[] } {
  const owners = ownersOf(repository.stakeholders, facts.paths).filter((owner) => !sameName(owner, pull.author?.login))
    .slice(0, MAX_REVIEWERS);
  const involved = [
    ...facts.reviewersAsked,
    ...pull.requestedReviewers,
    ...reviews.flatMap(({ author }) => author?.login ?? []),
  ];
  return {
    ask: owners.filter((owner) => !hasName(involved, owner)),
    waitingFor: owners.filter((owner) => hasName(pull.requestedReviewers, owner)),
  };
}

export function conclude(run: RunInfo, facts: Facts, result: Result<Answer>, now: Now): Decision {
  const { say } = run;
  const { number, head } = facts;
  const { answer } = result;
  const findings = newFindings(answer.comments ?? [], facts.raised);
  const { inline, rest } = placeFindings(say, facts.files, findings);
  const event = eventOf(run, facts, result, now.pull);
  const summary = answer.summary.trim()
    ? say("review-pull-request.review_body", { summary_markdown: answer.summary.trim() })
    : NOTHING;
  const posting = findings.length > 0 || event !== "COMMENT" || !isBlank(summary);
  const approves = facts.outsider && answer.verdict === "APPROVE";
  const { ask, waitingFor } = approves ? stakeholders(run, facts, now) : { ask: [], waitingFor: [] };
  const stillWanted = run.config.review.verdicts &&
    (answer.verdict ? answer.verdict === "REQUEST_CHANGES" : findings.length > 0);
  const obsolete = stillWanted ? [] : ourReviews(now.reviews).filter(({ state }) => state === "CHANGES_REQUESTED");

  const review: ReviewEffect = {
    type: "review",
    number,
    commit: head,
    event,
    comments: inline,
    body: paragraphs(summary, listFindings(say, rest), result.leftOut),
    wholeBody: paragraphs(summary, listFindings(say, findings), result.leftOut),
    state: { findings: findings.slice(0, MAX_DIGESTS).map(digestOf) },
  };
  const needs = posting ? "review" : undefined;
  const effects: Planned[] = [
    ...posting ? [review] : [],
    ...obsolete.map(({ id }): Planned => ({
      type: "dismiss_review",
      needs,
      number,
      id,
      reason: say("review-pull-request.verdict_withdrawn"),
    })),
    ...ask.length ? [{ type: "request_reviewers", needs, number, reviewers: ask } as const] : [],
  ];

  const reviewersOf = (applied: Applied): string[] => [...waitingFor, ...applied.request_reviewers?.reviewers ?? []];
  const text = (applied: Applied): Markdown => {
    if (applied.review?.event === "REQUEST_CHANGES") return say("review-pull-request.complete_changes_requested");
    const reviewers = reviewersOf(applied);
    if (approves && reviewers.length) {
      return say("review-pull-request.complete_approved_with_reviewers", {
        reviewer_mentions: join(reviewers.map(mention), ", "),
      });
    }
    if (approves) return say("review-pull-request.complete_approved_no_reviewers");
    return say(
      findings.length || (posting && answer.verdict === "REQUEST_CHANGES")
        ? "review-pull-request.complete_commented"
        : "review-pull-request.complete_no_feedback",
    );
  };
  return {
    effects,
    report: (applied) =>
      posting && !applied.review ? undefined : {
        text: text(applied),
        memory: { head, reviewers: [...new Set([...facts.reviewersAsked, ...reviewersOf(applied)])] },
        postIfBlank: !posting || facts.isCounted,
      },
  };
}
