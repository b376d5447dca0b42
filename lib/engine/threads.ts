/** What every workflow first asks of its issue or pull request. */

import type { WorkflowName } from "../config/config.ts";
import { Skip } from "../stops.ts";
import type { Marker } from "../github/marker.ts";
import type { Comment, Issue, Pull } from "../github/model.ts";
import { message } from "../wording.ts";
import { COMMANDS, NAMESPACES } from "../lifecycle/names.ts";
import type { Request } from "./request.ts";
import type { Context, Decision, RunInfo } from "./workflow.ts";

/** Starts reads that are awaited later, if at all, so that they share one round trip. */
export function prefetch(...reads: (Promise<unknown> | false | undefined)[]): void {
  for (const read of reads) if (read) read.catch(() => {});
}

type Target = Pick<Request, "workflow" | "number">;

function reachable<T extends Issue>(thread: T | undefined, number: number): T {
  if (!thread) throw gone(number);
  if (thread.locked) throw new Skip(message("skipped.locked", { issue_number: number }), "never");
  return thread;
}

function stillOpen<T extends Issue>(thread: T): T {
  if (!thread.open) throw new Skip(message("skipped.closed", { issue_number: thread.number }));
  return thread;
}

export async function anyIssue({ github }: Context, { workflow, number }: Target): Promise<Issue> {
  const issue = reachable(await github.thread(number).issue(), number);
  if (issue.isPull) throw new Skip(message("skipped.needs_issue", { command: COMMANDS[workflow] ?? workflow }));
  return issue;
}

export async function openIssue(context: Context, target: Target): Promise<Issue> {
  return stillOpen(await anyIssue(context, target));
}

export async function anyPull({ github }: Context, { workflow, number }: Target): Promise<Pull> {
  const pull = await github.thread(number).pull();
  if (!pull && !reachable(await github.thread(number).issue(), number).isPull) {
    throw new Skip(message("skipped.needs_pull_request", { command: COMMANDS[workflow] ?? workflow }));
  }
  return reachable(pull, number);
}

export async function openPull(context: Context, target: Target): Promise<Pull> {
  return stillOpen(await anyPull(context, target));
}

export function canRun(context: Context, workflow: WorkflowName): boolean {
  return context.hasModel(workflow) && !context.config.disabled_workflows.includes(workflow);
}

export function requireModel(run: RunInfo, { workflow }: Target): void {
  if (!run.hasModel(workflow)) throw new Skip(message("skipped.needs_model", { workflow }), "asked");
}

export function stateChanged(number: number): Skip {
  return new Skip(message("skipped.state_changed", { issue_number: number }), "never");
}

/** The thread calls for another workflow than the event did. */
export function handOver(run: RunInfo, request: Request, workflow: WorkflowName): Decision {
  const next = run.entrypoint === "auto" ? [{ ...request, workflow }] : [];
  return { effects: [], skipped: true, notes: [stateChanged(request.number).reason], next };
}

export type StatusComment = Comment & { readonly marker: Marker };

/** Ozma's status comments, of one workflow or of all. */
export function statusComments(comments: readonly Comment[], workflow?: WorkflowName): StatusComment[] {
  return comments.filter((comment): comment is StatusComment =>
    comment.marker?.type === "issue-status" && (!workflow || comment.marker.workflow === NAMESPACES[workflow])
  );
}

export function markersOf(comments: readonly Comment[], workflow?: WorkflowName): Marker[] {
  return statusComments(comments, workflow).map((comment) => comment.marker);
}

/** Whether an earlier run took this very request and did not finish it. What it did get done is no reason to stop. */
export function isResumed(markers: readonly Marker[], key: string): boolean {
  return markers.some((marker) =>
    marker.request === key && (marker.status === "working" || marker.status === "failed")
  );
}

export function gone(number: number): Skip {
  return new Skip(message("skipped.gone", { issue_number: number }), "never");
}

export function superseded(): Skip {
  return new Skip(message("skipped.superseded"), "never");
}

export function alreadyHandled(): Skip {
  return new Skip(message("skipped.already_handled"), "never");
}
