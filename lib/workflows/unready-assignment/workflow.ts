/** The handle was assigned to an issue that is not ready: say so, and step back. */

import { stateChanged } from "../../engine/skips.ts";
import { handOver, openIssue } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import { sameName } from "../../github/model.ts";
import { READY_ROLE, readyFor } from "../../lifecycle/labels.ts";
import { codeList, paragraphs } from "../../markdown/parts.ts";

export const workflow: Workflow = {
  async gather(context, request) {
    const issue = await openIssue(context, request);
    const assignee = issue.assignees.find((login) => sameName(login, context.config.agent.handle));
    if (!assignee) throw stateChanged(issue.number);
    const ready = readyFor(context.config, issue.labels);
    if (ready) return handOver(context, request, ready);

    const { by, at } = request;
    const ready_labels = codeList(Object.values(READY_ROLE).flatMap((role) => context.config.labels[role].slice(0, 1)));
    return {
      effects: [{ type: "unassign", number: issue.number, login: assignee }],
      reportFirst: true,
      report: (applied) =>
        applied.unassign && {
          text: paragraphs(
            context.say("comment-on-unready-assigned-issue.start"),
            context.say("comment-on-unready-assigned-issue.complete", { ready_labels }),
          ),
          memory: { waiting: by && at ? { login: by.login, id: by.id, at } : undefined },
        },
    };
  },
};
