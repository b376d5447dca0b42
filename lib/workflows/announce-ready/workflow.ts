/** A ready label was added with nobody asking for the agent: invite contributions, once for each label. */

import { join } from "node:path";
import { commandOf } from "../../engine/manifest.ts";
import type { Request } from "../../engine/request.ts";
import { stateChanged } from "../../engine/skips.ts";
import { markersOf, statusComments } from "../../engine/status/comments.ts";
import { canRun, handOver, openIssue, prefetch } from "../../engine/threads.ts";
import type { Context, Decision, RunInfo, Workflow } from "../../engine/workflow.ts";
import { isAfter, type Issue, type Pull, sameName } from "../../github/model.ts";
import { approvedPull } from "../../lifecycle/approval.ts";
import { invitationKey } from "../../lifecycle/issue_work.ts";
import { hasRole, READY_ROLE, readyFor } from "../../lifecycle/labels.ts";
import { whereToStart } from "../../lifecycle/likely_files.ts";
import { specFolder } from "../../lifecycle/names.ts";
import { namesIssue, openPulls, specsAmong } from "../../lifecycle/spec_pulls.ts";
import { standingRequest, waitingRequest, type Work } from "../../lifecycle/standing_request.ts";
import { isAssignedToOzma } from "../../lifecycle/triggers.ts";
import { code, isBlank, paragraphs } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";

const MAX_CLOSED_PULLS = 3;

/** A merged spec is looked for in the checkout, as a run with no agent has no git. */
async function hasApprovedSpec(context: Context, { number }: Issue, open: readonly Pull[]): Promise<boolean> {
  const folder = join(context.repository.root, specFolder(context.config, number));
  const files = await Array.fromAsync(Deno.readDir(folder)).catch(() => []);
  return files.some(({ name }) => /\.md$/i.test(name)) || await approvedPull(context, number, open) !== undefined;
}

/** The pull requests that Ozma closed for want of this label. */
async function closedPulls(context: Context, { number }: Issue): Promise<Pull[]> {
  const { github, config, botLogin } = context;
  if (config.enforce.mode !== "close") return [];
  const { items } = await github.pulls({ state: "closed", sort: "updated", direction: "desc" }, { maxPages: 1 });
  const naming = items.filter((pull) => !pull.merged && namesIssue(context, pull, number)).slice(0, MAX_CLOSED_PULLS);
  const histories = await Promise.all(naming.map((pull) => github.thread(pull.number).events()));
  return naming.filter((_, index) =>
    sameName(histories[index].findLast(({ event }) => event === "closed")?.actor?.login, botLogin)
  );
}

/** Ozma has begun the work that the label is for, or waits to. */
async function isOzmasWork(context: Context, { at }: Request, issue: Issue, work: Work): Promise<boolean> {
  const comments = await context.github.thread(issue.number).comments();
  const isWritingSpec = markersOf(comments, "spec").some(({ status }) => status === "working");
  const beganSinceLabel = at !== undefined && statusComments(comments, work)
    .some(({ marker, updatedAt }) => !marker.said && !isAfter(at, updatedAt));
  return isWritingSpec || beganSinceLabel || (await waitingRequest(context, issue))?.kind === "waiting";
}

/** One that names the issue, or that holds its spec and names nothing. */
async function hasOpenPull(context: Context, { number }: Issue, open: readonly Pull[]): Promise<boolean> {
  return open.some((pull) => namesIssue(context, pull, number)) || (await specsAmong(context, number, open)).length > 0;
}

/** Enforcement promised to reopen these. The sweep brings their reviews. */
function reopenAll({ entrypoint }: RunInfo, { number }: Issue, closed: readonly Pull[]): Decision {
  const next = (entrypoint === "auto" ? closed : [])
    .map((pull): Request => ({ workflow: "enforce", key: "enforce", cause: "changed", number: pull.number }));
  return { effects: [], skipped: true, notes: [message("skipped.under_way", { issue_number: number })], next };
}

async function invite(context: Context, issue: Issue, work: Work): Promise<Decision> {
  const { config, say } = context;
  const issue_number = issue.number;
  const invitation = work === "spec"
    ? say("announce-ready-issue.ready_to_spec", { issue_number, spec_folder: code(specFolder(config, issue_number)) })
    : say("announce-ready-issue.ready_to_implement", { issue_number });
  if (isBlank(invitation)) return { effects: [] };
  const offer = say("announce-ready-issue.offer", { command: commandOf(context.manifest(work)) });
  const report = {
    text: paragraphs(invitation, await whereToStart(context, issue)),
    next: canRun(context, work) ? offer : undefined,
    to: [],
  };
  return { effects: [], key: invitationKey(work), report: () => report };
}

export const workflow: Workflow = {
  async gather(context, request) {
    const { config } = context;
    const { number } = request;
    const listing = openPulls(context, number);
    prefetch(listing);
    const issue = await openIssue(context, request);
    const work = readyFor(config, issue.labels);
    const isStillTheLabel = work && (!request.argument || hasRole(config, READY_ROLE[work], [request.argument]));
    if (!work || !isStillTheLabel) throw stateChanged(number);
    if (isAssignedToOzma({ thread: issue, config })) return handOver(context, request, work);

    const open = await listing;
    const isApproved = await hasApprovedSpec(context, issue, open);
    const standing = await standingRequest(context, issue, work);
    // Whoever assigned too early was told to assign again. Only an approved plan spares them that.
    if (standing && (standing.kind !== "too_early" || isApproved)) {
      const next: Request[] = [{ ...request, workflow: "implementation", cause: "approval" }];
      return { effects: [], skipped: true, notes: [message("summary.resumed")], next };
    }
    const closed = work === "implementation" ? await closedPulls(context, issue) : [];
    if (closed.length) return reopenAll(context, issue, closed);
    if (isApproved || await isOzmasWork(context, request, issue, work) || await hasOpenPull(context, issue, open)) {
      throw new Skip(message("skipped.under_way", { issue_number: number }), "never");
    }
    return await invite(context, issue, work);
  },
};
