/** For the sweep: approvals that started no run. GitHub has no event for a label on a pull request with a conflict. */

import { deservesRetry, type Missed, type Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { markersOf, statusComments } from "../../engine/status/comments.ts";
import { canRun } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { isAfter, type Issue, type Pull } from "../../github/model.ts";
import { approvalMemory, approvalOf, approvedCommit } from "../../lifecycle/approval.ts";
import { isKnownToNameReady } from "../../lifecycle/contribution_policy.ts";
import { hasRole, isLabelling } from "../../lifecycle/labels.ts";
import { isSpecOnly } from "../../lifecycle/names.ts";
import { issueOfSpec, looksLikeSpec } from "../../lifecycle/spec_pulls.ts";
import { goAheadMemory, standingRequest } from "../../lifecycle/standing_request.ts";
import { outdatedLabels } from "./outdated_labels.ts";

/** Whether the comments that the sweep has read anyway show that nothing waits for this approval. */
function isSettled({ comments }: Recent, pull: Pull): boolean {
  const note = statusComments(comments, "plan-approved")
    .find(({ marker }) => marker.status !== "failed" && approvalMemory(marker).pull === pull.number);
  const onIssue = comments.filter(({ number }) => number === note?.number).toSorted((a, b) => a.id - b.id);
  return note !== undefined && markersOf(onIssue, "implementation").at(-1)?.status !== "skipped";
}

/** Whether the pull request holds an implementation, or one has been tried since the approval, whatever came of it. */
async function wasTried({ github, config }: Context, issue: Issue, pull: Pull, approvedAt: string): Promise<boolean> {
  const paths = (await github.thread(pull.number).files()).map(({ path }) => path);
  const attempts = statusComments(await github.thread(issue.number).comments(), "implementation")
    .filter(({ marker }) => marker.status !== "skipped" || marker.said);
  return !isSpecOnly(config, paths) || attempts.some(({ updatedAt }) => !isAfter(approvedAt, updatedAt));
}

/** Whether the approval is settled, or its run has failed too often to try again. */
async function isDealtWith(context: Context, recent: Recent, pull: Pull): Promise<boolean> {
  if (isSettled(recent, pull)) return true;
  const failure = markersOf(recent.comments.filter(({ number }) => number === pull.number), "plan-approved").at(-1);
  return failure !== undefined && !await deservesRetry(context, failure);
}

/** Where the issue has changed since the approval, a note may have been posted and deleted. Its labels then tell. */
async function wasNeverNoted(context: Context, issue: Issue, approvedAt: string): Promise<boolean> {
  return !isAfter(issue.updatedAt, approvedAt) || (await outdatedLabels(context, issue, approvedAt)).length > 0;
}

async function takeUp(context: Context, recent: Recent, pull: Pull): Promise<Request[]> {
  const { github } = context;
  if (await isDealtWith(context, recent, pull)) return [];
  const number = await issueOfSpec(context, pull);
  if (!number) return [];
  const { actor, at } = await approvalOf(context, pull) ?? {};
  if (!at || isAfter(recent.since, at)) return [];
  const issue = await github.thread(number).issue();
  if (!issue?.open || issue.locked || issue.isPull) return [];
  if (await wasTried(context, issue, pull, at)) return [];

  const standing = canRun(context, "implementation")
    ? await standingRequest(context, issue, "implementation")
    : undefined;
  // A merge queue merges as a bot.
  const by = await github.isKnownMaintainer(actor) ? actor : standing?.by;
  const request = { key: `approval:${pull.number}`, by, swept: true };
  if (by && await wasNeverNoted(context, issue, at) && await approvedCommit(context, number, pull)) {
    return [{ ...request, workflow: "plan-approved", number: pull.number, cause: pull.merged ? "merge" : "label" }];
  }
  return standing ? [{ ...request, workflow: "implementation", number, cause: "approval" }] : [];
}

/** Most merges are of other work, and are told from a spec without a request of their own. */
async function mayBeSpec(context: Context, { comments }: Recent, pull: Pull): Promise<boolean> {
  const isAwaited = markersOf(comments).some((marker) => goAheadMemory(marker).specs?.includes(pull.number));
  if (isAwaited || looksLikeSpec(pull) || hasRole(context.config, "plan_approved", pull.labels)) return true;
  return await isKnownToNameReady(context, pull);
}

export const missed: Missed = {
  async onPull(context, recent, pull) {
    const { config } = context;
    if (!pull.open || !hasRole(config, "plan_approved", pull.labels)) return [];
    const isNewlyLabelled = (await recent.eventsOn(pull)).some((event) => isLabelling(config, "plan_approved", event));
    return isNewlyLabelled ? await takeUp(context, recent, pull) : [];
  },

  async elsewhere(context, recent) {
    const requests = [];
    for (const pull of recent.mergedPulls) {
      if (await mayBeSpec(context, recent, pull)) requests.push(...await takeUp(context, recent, pull));
    }
    return requests;
  },
};
