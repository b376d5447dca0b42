/** A spec pull request was approved: note it on the issue, and go on to the implementation if that was asked for. */

import type { Request } from "../../engine/request.ts";
import { stateChanged } from "../../engine/skips.ts";
import { lastDone, markersOf, statusComments } from "../../engine/status/comments.ts";
import { anyPull, canRun, openIssue, prefetch } from "../../engine/threads.ts";
import type { Context, Workflow } from "../../engine/workflow.ts";
import type { Planned } from "../../github/effects.ts";
import { isAfter, type Issue, type Pull } from "../../github/model.ts";
import { approvalMemory, approvalOf, approvedCommit, changedSinceApproval } from "../../lifecycle/approval.ts";
import { type Act, maintainersLabel } from "../../lifecycle/authority.ts";
import { withdrawInvitations } from "../../lifecycle/issue_work.ts";
import { issueOfSpec } from "../../lifecycle/spec_pulls.ts";
import { lacksOnlyLabel, standingRequest } from "../../lifecycle/standing_request.ts";
import { isBlank, type Markdown, NOTHING } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { missed } from "./missed.ts";
import { outdatedLabels } from "./outdated_labels.ts";

/** The event names the commit that the maintainer saw, unless a later approval has replaced theirs. */
async function commitAt(context: Context, request: Request, issue: number, pull: Pull, { at }: Act): Promise<string> {
  const isOvertaken = Boolean(at && request.at && isAfter(at, request.at));
  const head = (isOvertaken ? undefined : request.head) ?? await approvedCommit(context, issue, pull);
  if (head) return head;
  throw isOvertaken ? stateChanged(pull.number) : changedSinceApproval(pull);
}

/** Merging a spec that was approved before tells the issue nothing new. */
async function isNews(context: Context, request: Request, issue: Issue, pull: Pull): Promise<boolean> {
  if (request.cause !== "merge") return true;
  const notes = markersOf(await context.github.thread(issue.number).comments(), "plan-approved");
  const wasNoted = notes.some((marker) => marker.status !== "failed" && approvalMemory(marker).pull === pull.number);
  return !wasNoted && !await maintainersLabel(context, pull, "plan_approved");
}

async function nextStep(context: Context, issue: Issue): Promise<Markdown> {
  const isImplemented = lastDone(await context.github.thread(issue.number).comments(), "implementation");
  if (isImplemented || !canRun(context, "implementation")) return NOTHING;
  return context.say(
    await lacksOnlyLabel(context, issue) ? "plan-approved.next_steps_label" : "plan-approved.next_steps",
  );
}

/** A run that failed before it knew the issue said so on the pull request, where no report will replace it. */
async function deleteFailures({ github }: Context, { number }: Pull): Promise<Planned[]> {
  return statusComments(await github.thread(number).comments(), "plan-approved")
    .filter(({ marker }) => marker.status === "failed")
    .map(({ id }) => ({ type: "delete_comment", number, id }));
}

export const workflow: Workflow = {
  missed,

  async gather(context, request) {
    const { github, say } = context;
    prefetch(github.thread(request.number).files());
    const pull = await anyPull(context, request);
    const number = await issueOfSpec(context, pull);
    if (!number) throw new Skip(message("skipped.not_a_spec", { issue_number: pull.number }), "never");

    prefetch(github.thread(number).issue(), github.thread(number).comments());
    const approval = await approvalOf(context, pull);
    if (!approval) throw stateChanged(pull.number);
    const issue = await openIssue(context, { ...request, number });
    const head = await commitAt(context, request, number, pull, approval);
    const startsImplementation = await standingRequest(context, issue, "implementation") !== undefined;
    const cause = request.cause === "manual" ? "manual" : "approval";
    const { key, by, swept } = request;

    const remove = await outdatedLabels(context, issue, approval.at);
    const unlabel: Planned[] = remove.length ? [{ type: "label", number, create: [], add: [], remove }] : [];
    const failures = await deleteFailures(context, pull);
    const next = startsImplementation ? NOTHING : await nextStep(context, issue);
    const note = {
      text: say("plan-approved.complete", { pr_url: pull.url }),
      next,
      to: by && !isBlank(next) ? [by.login] : [],
      memory: { pull: pull.number, head },
      postIfBlank: pull.fork,
    };
    return {
      number,
      // A fork can change after the approval, so the approved commit is kept.
      key: pull.fork ? `approval:${pull.number}:${head}` : `approval:${pull.number}`,
      effects: [...unlabel, ...failures, ...await withdrawInvitations(context, number, "implementation")],
      report: await isNews(context, request, issue, pull) ? () => note : undefined,
      next: startsImplementation ? [{ workflow: "implementation", number, cause, key, by, head, swept }] : [],
    };
  },
};
