/** Taking a batch of requests, for as long as its limit, GitHub's limits and the job's time allow. */

import { agentFor } from "../config/config.ts";
import { references } from "../markdown/parts.ts";
import { type Message, message } from "../wording.ts";
import type { Ending } from "./outcome.ts";
import type { Request } from "./request.ts";
import type { Runtime } from "./runtime.ts";
import type { StoredTask } from "./state_folder.ts";
import { noteOf } from "./status/phrases.ts";
import type { Batch } from "./workflow.ts";

/** About what one request spends once its agent has finished. */
const REQUESTS_TO_APPLY = 10;
const WRITES_TO_APPLY = 5;
/** The `timeout-minutes` of the job that runs agents, in the workflow files that Ozma ships. */
const JOB_MINUTES = 120;
const MAX_NAMED = 50;

/** What a batch needs of the run's queue. */
export interface BatchQueue {
  readonly tasks: readonly StoredTask[];
  readonly startedAt: number;
  /** Resolves to whether the request came to anything. */
  take(request: Request): Promise<boolean>;
}

function minutesAllowed(runtime: Runtime, requests: readonly (Request | undefined)[]): number {
  return requests
    .flatMap((request) => request?.workflow ?? [])
    .filter((workflow) => runtime.manifest(workflow).agent && runtime.hasModel(workflow))
    .reduce((minutes, workflow) => minutes + agentFor(runtime.config, workflow).timeout_minutes, 0);
}

/** Whether the job would outlast the request, were every agent to use all its time. The first task always fits. */
function hasTimeFor(runtime: Runtime, { tasks, startedAt }: BatchQueue, request: Request): boolean {
  const spent = runtime.inThreeJobs
    ? minutesAllowed(runtime, tasks.map(({ plan }) => plan.request))
    : (Date.now() - startedAt) / 60_000;
  return !tasks.length || spent + minutesAllowed(runtime, [request, request.ifAllowed]) <= JOB_MINUTES;
}

/** Why the batch must stop before this request, if it must. */
function obstacleTo(runtime: Runtime, queue: BatchQueue, request: Request): Message | undefined {
  const { github: { requestsLeft, writesLeft }, config: { sweep }, inThreeJobs } = runtime;
  const unapplied = inThreeJobs ? queue.tasks.length : 0;
  if (requestsLeft - unapplied * REQUESTS_TO_APPLY <= sweep.reserve_requests) {
    return message("summary.sweep_rate_limit", { count: requestsLeft, limit: sweep.reserve_requests });
  }
  if (writesLeft < (unapplied + 1) * WRITES_TO_APPLY) return message("summary.sweep_writes");
  return hasTimeFor(runtime, queue, request) ? undefined : message("summary.sweep_time", { limit: JOB_MINUTES });
}

/** One request's failure does not stop the rest. Those that turn out to need nothing do not count against the limit. */
export async function takeBatch(runtime: Runtime, queue: BatchQueue, batch: Batch, ending: Ending): Promise<Ending> {
  const left = [...batch.requests];
  let taken = 0;
  let obstacle: Message | undefined;
  while (left.length && taken < batch.limit && !runtime.isCancelled) {
    obstacle = obstacleTo(runtime, queue, left[0]);
    if (obstacle) break;
    const position = batch.requests.length - left.length + 1;
    runtime.observe({ type: "log", text: `${ending.workflow}: ${position} of ${batch.requests.length}` });
    runtime.github.forgetThreads();
    if (await queue.take(left.shift()!)) taken++;
  }

  const notes = [message("summary.sweep", { count: taken })];
  const issue_refs = references(left.slice(0, MAX_NAMED).map(({ number }) => number));
  if (left.length) notes.push(message("summary.sweep_left", { count: left.length, issue_refs }));
  if (obstacle) notes.push(obstacle);
  const outcome = taken ? "done" : ending.outcome;
  return { ...ending, outcome, notes: [...ending.notes, ...notes.map((note) => noteOf(runtime, note))] };
}
