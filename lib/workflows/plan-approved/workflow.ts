/** A spec pull request was approved: note it on the issue, and go on to the implementation if that was asked for. */

import type { Request } from "../../engine/request.ts";
import { stateChanged } from "../../engine/skips.ts";
import { statusComments } from "../../engine/status/comments.ts";
import { anyPull, canRun, openIssue, prefetch } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import type { Planned } from "../../github/effects.ts";
import { hasName } from "../../github/model.ts";
import { approvedCommit, changedSinceApproval } from "../../lifecycle/approval.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import { waitingRequest } from "../../lifecycle/go_ahead.ts";
import { hasRole, inRole } from "../../lifecycle/labels.ts";
import { isSpecOnly, specBranch } from "../../lifecycle/names.ts";
import { afterOwnSpec } from "../../lifecycle/own_spec.ts";
import { paragraphs } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";

export const workflow: Workflow = {
  async gather(context, request) {
    const { github, say } = context;
    prefetch(github.thread(request.number).files());
    const pull = await anyPull(context, request);
    if (!hasRole(context.config, "plan_approved", pull.labels) || !(pull.open || pull.merged)) {
      throw stateChanged(pull.number);
    }
    const paths = (await github.thread(pull.number).files()).map(({ path }) => path);
    const [number] = namedNumbers(context, pull, paths);
    if (
      !number ||
      !(isSpecOnly(context.config, paths) || (!pull.fork && pull.branch === specBranch(context.config, number)))
    ) {
      throw new Skip(message("skipped.not_a_spec", { issue_number: pull.number }), "never");
    }

    prefetch(github.thread(number).comments());
    const [issue, onPull] = await Promise.all([
      openIssue(context, { ...request, number }),
      github.thread(pull.number).comments(),
    ]);
    const ownSpec = await afterOwnSpec(context, issue);
    const wanted = ownSpec === "implement" || hasName(issue.assignees, context.config.agent.handle) ||
      await waitingRequest(context, issue) !== undefined;
    const goesOn = wanted && hasRole(context.config, "ready_to_implement", issue.labels);
    const head = request.head ?? await approvedCommit(context, number, pull);
    if (!head) throw changedSinceApproval(pull);
    const implement: Request = {
      workflow: "implementation",
      number,
      cause: request.cause === "manual" ? "manual" : "approval",
      key: request.key,
      by: request.by,
      head,
    };
    const remove = inRole(context.config, "ready_to_spec", issue.labels);
    const unlabel: Planned[] = remove.length ? [{ type: "label", number, create: [], add: [], remove }] : [];
    // A run that failed before it knew the issue said so on the pull request, where no report will replace it.
    const failures = statusComments(onPull, "plan-approved").filter(({ marker }) => marker.status === "failed")
      .map(({ id }): Planned => ({ type: "delete_comment", number: pull.number, id }));
    return {
      number,
      // A fork can change after the approval, so the approved commit is kept.
      key: pull.fork ? `approval:${pull.number}:${head}` : `approval:${pull.number}`,
      effects: [...unlabel, ...failures],
      report: () => ({
        text: paragraphs(
          say("plan-approved.complete", { pr_url: pull.url }),
          goesOn || ownSpec === "implemented" || !canRun(context, "implementation")
            ? undefined
            : say(wanted ? "plan-approved.next_steps_label" : "plan-approved.next_steps"),
        ),
        memory: { pull: pull.number, head },
        postIfBlank: pull.fork,
      }),
      next: goesOn ? [implement] : [],
    };
  },
};
