/** Whether a pull request is let through: what enforcement decides, once, and what review and the sweep go by. */

import * as z from "zod";
import { memoryReader } from "../engine/memory.ts";
import type { Request } from "../engine/request.ts";
import { type StatusComment, statusComments } from "../engine/status/comments.ts";
import type { Context } from "../engine/workflow.ts";
import { isDone, type Marker } from "../github/marker.ts";
import { type Comment, type Pull, type Review, sameName } from "../github/model.ts";
import {
  findShortfall,
  gatedPaths,
  hasPolicy,
  isExempt,
  isKnownToNameReady,
  isReady,
  issuesAmong,
  type Shortfall,
} from "./contribution_policy.ts";
import { hadReadyIssue, issuesNamedEarlier, mayHaveLostGrounds, wasPushedSinceOpening } from "./earlier_grounds.ts";
import { automaticReviewKey } from "./triggers.ts";

export { isEnforced } from "./contribution_policy.ts";

export interface Admission {
  /** It is let through, now or since earlier, and so is reviewed unasked. */
  readonly isAdmitted: boolean;
  /** False if it was let through earlier, or may have been. */
  readonly mayClose: boolean;
  /** What its author should be told. Absent if there is nothing for them to mend. */
  readonly shortfall?: Shortfall;
}

const LET_THROUGH: Admission = { isAdmitted: true, mayClose: false };
const IMAGE = /\.(png|jpe?g|gif|webp|avif|svg)$/i;

export const enforceMemory = memoryReader({
  /** The issue that the agent matched, or 0 for a miss. */
  matched: z.number(),
  /** A digest of what the agent was shown when it missed. */
  shown: z.string(),
  /** The agent's reason for its verdict. */
  rationale: z.string(),
  /** Whether Ozma closed the pull request. */
  closed: z.boolean(),
  /** The issues that it named, none of them ready. */
  issues: z.array(z.number()),
  /** It had been let through before this warning. */
  admitted: z.boolean(),
  /** It had been, or may have been, so it is never closed. */
  spared: z.boolean(),
});
export type EnforceMemory = ReturnType<typeof enforceMemory>;

/** What enforcement's comment says. Its marker stores this as the request's key, up to any colon. */
const RULINGS = ["lifted", "matched", "closed", "warned", "reopen refused"] as const;
export type Ruling = (typeof RULINGS)[number];

export function rulingKey(ruling: Ruling, grounds?: string | number): string {
  return grounds === undefined ? ruling : `${ruling}:${grounds}`;
}

export function rulingOf(marker: Marker | undefined): Ruling | undefined {
  return RULINGS.find((ruling) => ruling === marker?.request?.split(":")[0]);
}

export function isLetThrough(marker: Marker | undefined): boolean {
  return rulingOf(marker) === "lifted" || rulingOf(marker) === "matched";
}

export function isRefusal(marker: Marker | undefined): boolean {
  return (rulingOf(marker) === "closed" || rulingOf(marker) === "warned") && !enforceMemory(marker).admitted;
}

/** Enforcement's one comment on a pull request. */
export function noticeAmong(comments: readonly Comment[]): StatusComment | undefined {
  return statusComments(comments, "enforce").at(-1);
}

/** Whether this is Ozma's post for a review that nobody asked for, which only a pull request that is let through gets. */
export function isAutomaticReview({ marker }: Comment, head = ""): boolean {
  return isDone(marker) && (marker?.request?.startsWith(automaticReviewKey(head)) ?? false);
}

/** The sweep's request for a pull request's review. */
export function reviewRequest({ number, author, head }: Pull, cause: Request["cause"]): Request {
  return { workflow: "review", key: automaticReviewKey(head), number, author, head, cause, swept: true };
}

/** Whether a maintainer's latest verdict is an approval. */
export async function hasMaintainersApproval({ github }: Context, reviews: readonly Review[]): Promise<boolean> {
  const verdicts = reviews.filter(({ state, marker }) => !marker && state !== "COMMENTED" && state !== "PENDING");
  const latest = [...new Map(verdicts.map((review) => [review.author?.login, review])).values()];
  const approvers = latest.filter(({ state }) => state === "APPROVED").map(({ author }) => author);
  return (await Promise.all(approvers.map((person) => github.isKnownMaintainer(person)))).includes(true);
}

/** A maintainer who reopens or approves a pull request has let it through. */
async function isOverruled(context: Context, pull: Pull, request: Request | undefined): Promise<boolean> {
  const { github } = context;
  const thread = github.thread(pull.number);
  const [events, reviews] = await Promise.all([thread.events(), thread.reviews()]);
  const reopeners = events.filter(({ event }) => event === "reopened").map(({ actor }) => actor);
  if (request?.reopened) reopeners.push(request.by);
  const wasReopened = (await Promise.all(reopeners.map((person) => github.isMaintainer(person)))).includes(true);
  return wasReopened || await hasMaintainersApproval(context, reviews);
}

/** Whether Ozma has done something that it does only for a pull request that is let through. */
async function wasActedOn({ github, botLogin }: Context, { number }: Pull): Promise<boolean> {
  const thread = github.thread(number);
  const [events, comments, reviews] = await Promise.all([thread.events(), thread.comments(), thread.reviews()]);
  return isLetThrough(noticeAmong(comments)?.marker) ||
    [...comments, ...reviews].some((post) => isAutomaticReview(post)) ||
    events.some(({ event, actor }) => event === "reopened" && sameName(actor?.login, botLogin));
}

/**
 * For a pull request that falls short now, and has no refusal on it.
 * @param isAsOpened its title, description and head are those that it was opened with
 */
async function admissionByHistory(
  context: Context,
  pull: Pull,
  shortfall: Shortfall,
  isAsOpened: boolean,
): Promise<Admission> {
  const { issues, paths, namesRemoved } = shortfall;
  const [isRecorded, earlierIssues, wasPushed] = await Promise.all([
    wasActedOn(context, pull),
    isAsOpened ? [] : issuesNamedEarlier(context, pull),
    wasPushedSinceOpening(context, pull),
  ]);
  if (await hadReadyIssue(context, pull, [...issues, ...earlierIssues ?? []], paths)) {
    return { isAdmitted: isRecorded, mayClose: false };
  }
  const gated = gatedPaths(context.config, paths);
  const mayHaveOutgrownExemption = wasPushed && gated.length < paths.length;
  if (isRecorded || mayHaveOutgrownExemption) {
    return gated.every((path) => IMAGE.test(path)) ? LET_THROUGH : { ...LET_THROUGH, shortfall };
  }
  const events = await context.github.thread(pull.number).events();
  const mayHavePassed = wasPushed || namesRemoved || !earlierIssues || mayHaveLostGrounds(context, events);
  return { isAdmitted: false, mayClose: !mayHavePassed, shortfall };
}

function isAsOpenedBy(pull: Pull, { created, head, seen }: Partial<Request> = {}): boolean {
  return created === true && head === pull.head && seen?.title === pull.title && seen.body === pull.body;
}

/** @param request the event, which can show that the pull request has no history to read */
export async function admissionOf(context: Context, pull: Pull, request?: Request): Promise<Admission> {
  const shortfall = await findShortfall(context, pull);
  if (!shortfall) return LET_THROUGH;
  const notice = noticeAmong(await context.github.thread(pull.number).comments());
  const { matched, admitted = false, spared = false } = enforceMemory(notice?.marker);
  const matches = await issuesAmong(context, matched ? [matched] : []);
  if (matches.some((issue) => isReady(context.config, issue))) return LET_THROUGH;

  const isAsOpened = isAsOpenedBy(pull, request);
  const hasNoHistory = isAsOpened && request?.at === pull.updatedAt && !notice;
  if (hasNoHistory) {
    // The same event may have come before, while the issue was ready.
    const mayClose = !await hadReadyIssue(context, pull, shortfall.issues, shortfall.paths);
    return { isAdmitted: false, mayClose, shortfall };
  }
  if (await isOverruled(context, pull, request)) return LET_THROUGH;
  if (!notice || isLetThrough(notice.marker)) return await admissionByHistory(context, pull, shortfall, isAsOpened);
  return { isAdmitted: admitted, mayClose: !spared, shortfall };
}

/**
 * Whether the sweep may have the pull request reviewed unasked. The cheapest signs are tried first. A refusal is taken
 * as it stands: if it no longer holds, enforcement takes it down and asks for the review.
 */
export async function isAdmitted(context: Context, pull: Pull): Promise<boolean> {
  if (isExempt(context, pull) || !await hasPolicy(context) || await isKnownToNameReady(context, pull)) return true;
  const notice = noticeAmong(await context.github.thread(pull.number).comments());
  return !isRefusal(notice?.marker) && (await admissionOf(context, pull)).isAdmitted;
}
