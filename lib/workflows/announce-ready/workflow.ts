/** A ready label was added with nobody asking for the agent: invite contributions, once for each label. */

import { hasName, isAfter, type Issue, sameName } from "../../github/model.ts";
import { isBlank, paragraphs } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";
import { waitingRequest } from "../../lifecycle/go_ahead.ts";
import { COMMANDS, READY_TO_IMPLEMENT, READY_TO_SPEC } from "../../lifecycle/names.ts";
import { afterOwnSpec } from "../../lifecycle/own_spec.ts";
import { readyFor, type Request } from "../../engine/request.ts";
import {
  alreadyHandled,
  canRun,
  handOver,
  markersOf,
  openIssue,
  stateChanged,
  statusComments,
} from "../../engine/threads.ts";
import type { Context, Workflow } from "../../engine/workflow.ts";

/** The implementation was asked for before the label came. */
async function isWanted(context: Context, issue: Issue): Promise<boolean> {
  if (await afterOwnSpec(context, issue) === "implement") return true;
  const comments = await context.github.thread(issue.number).comments();
  return markersOf(comments, "plan-approved").length > 0 && await waitingRequest(context, issue) !== undefined;
}

/** Ozma has begun the work that the label is for, so an invitation would have somebody do it twice. */
async function isTakenUp(
  context: Context,
  { at }: Request,
  issue: Issue,
  work: "spec" | "implementation",
): Promise<boolean> {
  const comments = await context.github.thread(issue.number).comments();
  const isWritingSpec = markersOf(comments, "spec").some(({ status }) => status === "working");
  const beganSinceLabel = at !== undefined && statusComments(comments, work)
    .some(({ marker, updatedAt }) => !marker.said && !isAfter(at, updatedAt));
  if (isWritingSpec || beganSinceLabel) return true;
  return work === "implementation" && await afterOwnSpec(context, issue) === "implemented";
}

export const workflow: Workflow = {
  openTo: ["label"],

  async gather(context, request) {
    const issue = await openIssue(context, request);
    const ready = readyFor(issue.labels);
    const label = ready === "spec" ? READY_TO_SPEC : READY_TO_IMPLEMENT;
    if (!ready || (request.argument && !sameName(request.argument, label))) throw stateChanged(issue.number);
    if (hasName(issue.assignees, context.config.agent.handle)) return handOver(context, request, ready);

    if (ready === "implementation" && await isWanted(context, issue)) {
      const next: Request[] = [{ ...request, workflow: "implementation", cause: "approval" }];
      return { effects: [], skipped: true, notes: [message("summary.resumed")], next };
    }
    if (await isTakenUp(context, request, issue, ready)) throw alreadyHandled();

    const id = ready === "spec" ? "announce-ready-issue.ready_to_spec" : "announce-ready-issue.ready_to_implement";
    const invitation = context.say(id, { issue_number: issue.number });
    const offer = !isBlank(invitation) && canRun(context, ready)
      ? context.say("announce-ready-issue.offer", { command: COMMANDS[ready]! })
      : undefined;
    return { effects: [], key: label, report: () => ({ text: paragraphs(invitation, offer) }) };
  },
};
