/** Finds the work that events missed or never delivered, and hands it to the other workflows. */

import type { Comment } from "../../github/model.ts";
import { message } from "../../wording.ts";
import { isAbandoned, repair, workingElsewhere } from "../../engine/status/abandoned.ts";
import { backlog, newIssues } from "./issues.ts";
import { pullRequestWork } from "./pull_requests.ts";
import { windowOf } from "./window.ts";
import type { Context, Decision, Workflow } from "../../engine/workflow.ts";

async function abandonedAndBusy(
  context: Context,
  comments: readonly Comment[],
): Promise<{ repairs: Decision["effects"]; busy: Set<number> }> {
  const working = workingElsewhere(context, comments);
  const abandoned = await Promise.all(working.map((comment) => isAbandoned(context, comment, false)));
  return {
    repairs: working.filter((_, index) => abandoned[index]).slice(0, context.config.sweep.max_items).map((comment) =>
      repair(context, comment)
    ),
    busy: new Set(working.filter((_, index) => !abandoned[index]).map(({ number }) => number)),
  };
}

export const workflow: Workflow = {
  openTo: ["schedule"],

  async gather(context) {
    const window = await windowOf(context);
    const { repairs, busy } = await abandonedAndBusy(context, window.comments);
    const found = context.backlog
      ? [await backlog(context, window)]
      : await Promise.all([pullRequestWork(context, window), newIssues(context, window)]);
    const next = found.flatMap(({ requests }) => requests).filter(({ number, workflow }) =>
      !busy.has(number) && (workflow === "enforce" || !context.config.disabled_workflows.includes(workflow))
    );
    return {
      // Shards run side by side, and only one of them should write to a comment.
      effects: context.backlog ? [] : repairs,
      skipped: !repairs.length,
      next,
      failures: found.flatMap(({ failures = [] }) => failures),
      notes: found.every(({ whole }) => whole) ? [] : [message("summary.sweep_unread")],
    };
  },
};
