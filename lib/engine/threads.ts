/** What every workflow first asks of its issue or pull request. */

import type { Issue, Pull } from "../github/model.ts";
import { Skip } from "../stops.ts";
import { message } from "../wording.ts";
import { commandOf } from "./manifest.ts";
import type { Request } from "./request.ts";
import { gone, locked, stateChanged } from "./skips.ts";
import type { Context, Decision, RunInfo } from "./workflow.ts";

/** Starts reads that are awaited later, if at all, so that they share one round trip. */
export function prefetch(...reads: (Promise<unknown> | false | undefined)[]): void {
  for (const read of reads) if (read) read.catch(() => {});
}

type Target = Pick<Request, "workflow" | "number">;

function reachable<T extends Issue>(thread: T | undefined, number: number): T {
  if (!thread) throw gone(number);
  if (thread.locked) throw locked(number);
  return thread;
}

function stillOpen<T extends Issue>(thread: T): T {
  if (!thread.open) throw new Skip(message("skipped.closed", { issue_number: thread.number }));
  return thread;
}

export async function anyThread({ github }: Context, { number }: Target): Promise<Issue> {
  return reachable(await github.thread(number).issue(), number);
}

async function anyIssue(context: Context, { workflow, number }: Target): Promise<Issue> {
  const issue = await anyThread(context, { workflow, number });
  if (issue.isPull) throw new Skip(message("skipped.needs_issue", { command: commandOf(context.manifest(workflow)) }));
  return issue;
}

export async function openIssue(context: Context, target: Target): Promise<Issue> {
  return stillOpen(await anyIssue(context, target));
}

export async function anyPull(context: Context, { workflow, number }: Target): Promise<Pull> {
  const thread = context.github.thread(number);
  const pull = await thread.pull();
  if (!pull && !reachable(await thread.issue(), number).isPull) {
    throw new Skip(message("skipped.needs_pull_request", { command: commandOf(context.manifest(workflow)) }));
  }
  return reachable(pull, number);
}

export async function openPull(context: Context, target: Target): Promise<Pull> {
  return stillOpen(await anyPull(context, target));
}

export function canRun(run: RunInfo, workflow: string): boolean {
  return run.hasModel(workflow) && !run.config.disabled_workflows.includes(workflow);
}

export function requireModel(run: RunInfo, { workflow }: Target): void {
  if (run.hasModel(workflow)) return;
  throw new Skip(message("skipped.needs_model", { workflow }), "asked", undefined, message("skipped.unavailable"));
}

/** The thread calls for another workflow than the event did. */
export function handOver(run: RunInfo, request: Request, workflow: string): Decision {
  const next = run.entrypoint === "auto" ? [{ ...request, workflow }] : [];
  return { effects: [], skipped: true, notes: [stateChanged(request.number).reason], next };
}
