/** A ready label was added with nobody asking for the agent: invite contributions, once for each label. */

import { DEFAULT_LABELS } from "../../config/config.ts";
import { commandOf } from "../../engine/manifest.ts";
import type { Request } from "../../engine/request.ts";
import { alreadyHandled, stateChanged } from "../../engine/skips.ts";
import { markersOf, statusComments } from "../../engine/status/comments.ts";
import { canRun, handOver, openIssue } from "../../engine/threads.ts";
import type { Context, Workflow } from "../../engine/workflow.ts";
import { hasName, isAfter, type Issue } from "../../github/model.ts";
import { waitingRequest } from "../../lifecycle/go_ahead.ts";
import { hasRole, READY_ROLE, readyFor } from "../../lifecycle/labels.ts";
import { afterOwnSpec } from "../../lifecycle/own_spec.ts";
import { isBlank, paragraphs } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";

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
  async gather(context, request) {
    const issue = await openIssue(context, request);
    const ready = readyFor(context.config, issue.labels);
    const isStillTheLabel = ready &&
      (!request.argument || hasRole(context.config, READY_ROLE[ready], [request.argument]));
    if (!ready || !isStillTheLabel) throw stateChanged(issue.number);
    if (hasName(issue.assignees, context.config.agent.handle)) return handOver(context, request, ready);

    if (ready === "implementation" && await isWanted(context, issue)) {
      const next: Request[] = [{ ...request, workflow: "implementation", cause: "approval" }];
      return { effects: [], skipped: true, notes: [message("summary.resumed")], next };
    }
    if (await isTakenUp(context, request, issue, ready)) throw alreadyHandled();

    const invitation = context.say(`announce-ready-issue.${READY_ROLE[ready]}`, { issue_number: issue.number });
    const offer = !isBlank(invitation) && canRun(context, ready)
      ? context.say("announce-ready-issue.offer", { command: commandOf(context.manifest(ready)) })
      : undefined;
    return {
      effects: [],
      key: DEFAULT_LABELS[READY_ROLE[ready]][0],
      report: () => ({ text: paragraphs(invitation, offer) }),
    };
  },
};
