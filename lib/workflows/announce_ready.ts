/** A ready label was added with nobody asking for the agent: invite contributions, once for each label. */

import { hasName, isAfter, sameName } from "../github/model.ts";
import { isBlank, paragraphs } from "../text/markdown.ts";
import { message } from "../wording.ts";
import { waitingRequest } from "./go_ahead.ts";
import { COMMANDS, READY_TO_IMPLEMENT, READY_TO_SPEC } from "./names.ts";
import { readyFor, type Request } from "./request.ts";
import { alreadyHandled, canRun, handOver, markersOf, openIssue, stateChanged, statusComments } from "./threads.ts";
import type { Workflow } from "./workflow.ts";

export const workflow: Workflow = {
  openTo: ["label"],

  async gather(context, request) {
    const issue = await openIssue(context, request);
    const ready = readyFor(issue.labels);
    const label = ready === "spec" ? READY_TO_SPEC : READY_TO_IMPLEMENT;
    if (!ready || (request.argument && !sameName(request.argument, label))) throw stateChanged(issue.number);
    if (hasName(issue.assignees, context.config.agent.handle)) return handOver(context, request, ready);

    // The assignment came too early and the plan has been approved since: this label was all that was missing.
    const comments = await context.github.thread(issue.number).comments();
    if (ready === "implementation" && markersOf(comments, "plan-approved").length) {
      if (await waitingRequest(context, issue)) {
        const next: Request[] = [{ ...request, workflow: "implementation", cause: "approval" }];
        return { effects: [], skipped: true, notes: [message("summary.resumed")], next };
      }
      const labelledAt = request.at;
      const wasTakenUp = labelledAt &&
        statusComments(comments, "implementation").some(({ updatedAt }) => !isAfter(labelledAt, updatedAt));
      if (wasTakenUp) throw alreadyHandled();
    }

    const id = ready === "spec" ? "announce-ready-issue.ready_to_spec" : "announce-ready-issue.ready_to_implement";
    const invitation = context.say(id, { issue_number: issue.number });
    const offer = !isBlank(invitation) && canRun(context, ready)
      ? context.say("announce-ready-issue.offer", { command: COMMANDS[ready]! })
      : undefined;
    return { effects: [], key: label, report: () => ({ text: paragraphs(invitation, offer) }) };
  },
};
