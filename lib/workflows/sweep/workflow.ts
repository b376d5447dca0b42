/** Asks every workflow what events have missed or never delivered, and ends the comments of runs that died. */

import type { Request } from "../../engine/request.ts";
import { isAbandoned, repair, workingElsewhere } from "../../engine/status/abandoned.ts";
import type { Batch, Workflow } from "../../engine/workflow.ts";
import { message } from "../../wording.ts";
import { readComments, readIssues, readPulls } from "./read_recent.ts";

export const workflow: Workflow = {
  async gather(context) {
    const { github, backlog, config: { sweep, disabled_workflows } } = context;
    const since = new Date(Date.now() - sweep.lookback_hours * 3_600_000).toISOString();
    const [comments, issues, pulls, loaded] = await Promise.all([
      readComments(context, since),
      readIssues(context, since),
      readPulls(context, since),
      Promise.all(context.manifests.map(({ load }) => load())),
    ]);
    const recent = { ...comments, idlePulls: pulls.idle };
    const finders = loaded.flatMap(({ workflow }) => workflow.missed ?? []);
    const looks = finders.flatMap(({ elsewhere }) => ({ number: 0, find: () => elsewhere?.(context, recent) }));
    for (const pull of pulls.changed) {
      looks.push(
        ...finders.map(({ onPull }) => ({ number: pull.number, find: () => onPull?.(context, recent, pull) })),
      );
    }
    for (const issue of issues.items.filter(({ locked }) => !locked)) {
      looks.push(
        ...finders.map(({ onIssue }) => ({ number: issue.number, find: () => onIssue?.(context, recent, issue) })),
      );
    }

    const found: Request[] = [];
    const failures: Batch["failures"][number][] = [];
    const hasRequestsToSpare = (): boolean => github.requestsLeft > sweep.reserve_requests;
    for (const { number, find } of looks) {
      const isPull = pulls.changed.some((pull) => pull.number === number);
      if (failures.at(-1)?.number === number || (isPull && !hasRequestsToSpare())) continue;
      found.push(...await find()?.catch((error) => void failures.push({ number, error })) ?? []);
    }

    const working = workingElsewhere(context, recent.comments);
    const isDead = await Promise.all(working.map((comment) => isAbandoned(context, comment, false)));
    const busy = new Set(working.filter((_, index) => !isDead[index]).map(({ number }) => number));
    const repairs = working.filter((_, index) => isDead[index]).slice(0, sweep.max_items);
    const requests = found.filter(({ number, workflow }) =>
      !busy.has(number) && !disabled_workflows.includes(workflow)
    );
    const readAll = issues.whole && pulls.whole && (hasRequestsToSpare() || !pulls.changed.length);
    return {
      // Shards run side by side, and only one of them should write to a comment.
      effects: backlog ? [] : repairs.map((comment) => repair(context, comment)),
      skipped: !repairs.length,
      batch: { requests, failures, limit: backlog?.size ?? sweep.max_items },
      notes: readAll ? [] : [message("summary.sweep_unread")],
    };
  },
};
