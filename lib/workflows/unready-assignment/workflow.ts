/** The handle was assigned to an issue that is not ready: say so, and step back. */

import { sameName } from "../../github/model.ts";
import { paragraphs } from "../../markdown/parts.ts";
import { readyFor } from "../../engine/request.ts";
import { handOver, openIssue, stateChanged } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";

export const workflow: Workflow = {
  openTo: ["assignment"],

  async gather(context, request) {
    const issue = await openIssue(context, request);
    const assignee = issue.assignees.find((login) => sameName(login, context.config.agent.handle));
    if (!assignee) throw stateChanged(issue.number);
    const ready = readyFor(issue.labels);
    if (ready) return handOver(context, request, ready);

    const { by, at } = request;
    return {
      effects: [{ type: "unassign", number: issue.number, login: assignee }],
      reportFirst: true,
      report: (applied) =>
        applied.unassign && {
          text: paragraphs(
            context.say("comment-on-unready-assigned-issue.start"),
            context.say("comment-on-unready-assigned-issue.complete"),
          ),
          state: { waiting: by && at ? { login: by.login, id: by.id, at } : undefined },
        },
    };
  },
};
