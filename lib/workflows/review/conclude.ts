/** From a round's assessment to one review, and what goes with it. */

import type { Decision, Result, RunInfo } from "../../engine/workflow.ts";
import type { Planned } from "../../github/effects.ts";
import { bullets, code, isBlank, join, NOTHING, oneLine } from "../../markdown/parts.ts";
import { type Message, message } from "../../wording.ts";
import { assess, type Assessment } from "./assess.ts";
import type { Facts, Now } from "./facts.ts";
import { type Answer, digestOf } from "./findings.ts";
import type { ReviewMemory } from "./memory.ts";
import { writeReview } from "./review_text.ts";
import { reviewsInState, type Round } from "./rounds.ts";
import { chooseReviewers } from "./stakeholders.ts";
import { dismissals } from "./withdraw.ts";

/** Keeps the marker small. */
const MAX_DIGESTS = 200;

/** The requests for changes that a round with this record leaves without grounds. */
export function settledRequests(run: RunInfo, rounds: readonly Round[], { coverage }: ReviewMemory): Planned[] {
  const isStillWanted = run.config.review.verdicts && coverage?.open.length !== 0;
  return isStillWanted ? [] : dismissals(run, reviewsInState(rounds, "CHANGES_REQUESTED"));
}

/** What follows a review. Its marker says what that is, so a run that was cut short can be finished without an agent. */
export function afterReview(number: number, { fixed = [], reviewers = [] }: ReviewMemory): Planned[] {
  return [
    ...reviewers.length ? [{ type: "request_reviewers", number, reviewers } as const] : [],
    ...fixed.map((thread): Planned => ({ type: "resolve_thread", number, thread, reply: NOTHING })),
  ];
}

export function givesVerdicts({ config }: RunInfo, { isByOutsider, isSpec }: Facts): boolean {
  return config.review.verdicts && isByOutsider && !isSpec;
}

function notesOn({ parts, followUp }: Result<Answer>, { refuted, belowThreshold }: Assessment): Message[] {
  const reasons = [...refuted].map(([{ path, line, body }, reason]) =>
    join([code(`${path}:${line}`), oneLine(body), oneLine(reason)], " · ")
  );
  return [
    ...parts.flatMap(({ failure }) => failure ?? []),
    ...followUp?.failure ? [message("review-pull-request.second_look_failed"), followUp.failure] : [],
    ...refuted.size
      ? [message("review-pull-request.refuted", { count: refuted.size, findings_markdown: bullets(reasons) })]
      : [],
    ...belowThreshold.length ? [message("review-pull-request.below_threshold", { count: belowThreshold.length })] : [],
  ];
}

export function conclude(run: RunInfo, facts: Facts, result: Result<Answer>, now: Now): Decision {
  const { number, head } = facts;
  const assessment = assess(run, facts, result, now);
  const { verdict, coverage, findings, fixed, hasMoved } = assessment;
  const isSuperseded = hasMoved && now.rounds.length > facts.rounds && now.rounds.at(-1)?.head === now.pull.head;
  if (isSuperseded) return { effects: [], skipped: true, notes: [message("skipped.superseded")] };

  const event = givesVerdicts(run, facts) ? verdict : "COMMENT";
  const approvals = event === "APPROVE" ? [] : reviewsInState(now.rounds, "APPROVED");
  const reviewers = facts.isByOutsider && verdict === "APPROVE" ? chooseReviewers(facts, now) : undefined;
  const text = writeReview(run, facts, result, assessment, {
    event,
    reviewers: reviewers?.named,
    withdrawsApproval: approvals.length > 0,
  });
  const memory: ReviewMemory = {
    ...facts.counted,
    head,
    coverage,
    verdict: event,
    fixed: [...fixed],
    reviewers: reviewers?.ask,
    round: Math.max(0, ...now.rounds.map(({ round = 0 }) => round)) + 1,
    findings: findings.slice(0, MAX_DIGESTS).map(digestOf),
  };
  const hasReview = event !== "COMMENT" || !isBlank(text.wholeBody);
  const needs = hasReview ? "review" : undefined;
  const failures = hasReview ? facts.failures : [];
  const paid = [result.memory?.paid ?? [], ...failures.map(({ paid }) => paid)].flat();
  const state = { ...result.memory, ...memory, ...paid.length && { paid } };
  const following = [
    ...settledRequests(run, now.rounds, memory),
    ...afterReview(number, memory),
    ...failures.map(({ id }): Planned => ({ type: "delete_comment", number, id })),
  ];
  return {
    effects: [
      // First, so that no failure leaves an approval standing beside a finding.
      ...dismissals(run, approvals),
      ...hasReview ? [{ type: "review", number, commit: head, event, state, ...text } as const] : [],
      ...following.map((effect): Planned => ({ ...effect, needs })),
    ],
    // Where every text is silenced, a comment has to hold the record.
    report: () => hasReview ? undefined : { text: NOTHING, memory, postIfBlank: true },
    notes: notesOn(result, assessment),
  };
}
