/** The run's one queue. It takes each request as far as the phase goes, and then whatever follows from it. */

import { agentFor } from "../config/config.ts";
import { references } from "../markdown/parts.ts";
import { type Message, message } from "../wording.ts";
import type { Ending } from "./outcome.ts";
import type { Request } from "./request.ts";
import { openRequest } from "./request_context.ts";
import type { Runtime } from "./runtime.ts";
import { removeFile, resultName, saveTasks, type StoredTask } from "./state_folder.ts";
import { explain, noteOf } from "./status/phrases.ts";
import { type Ended, finish, prepare } from "./steps.ts";
import { announce } from "./steps/announce.ts";
import type { Batch } from "./workflow.ts";

/** About what one task spends in `apply`, which a batch must leave room for. */
const REQUESTS_TO_APPLY = 10;

/** The `timeout-minutes` of the job that runs agents, in the workflow files that Ozma ships. */
const JOB_MINUTES = 120;

export class Queue {
  readonly endings: Ending[] = [];
  readonly tasks: StoredTask[] = [];
  readonly #startedAt = Date.now();

  constructor(private readonly runtime: Runtime) {}

  /** For an ending that is no request's own. */
  record(ending: Ending): void {
    this.endings.push(ending);
    this.runtime.observe({ type: "ended", ending });
  }

  async end(request: Request, { notes, ...facts }: Ending, task?: StoredTask): Promise<void> {
    const shortfalls = this.runtime.shortfalls.splice(0).map((less) => noteOf(this.runtime, less));
    const ending = { ...facts, notes: [...notes, ...shortfalls] };
    this.record(ending);
    await announce(this.runtime, request, ending, this.runtime.subject(request.number) ?? task?.plan.subject);
  }

  /** Resolves to whether any of them came to anything. */
  async takeAll(requests: readonly Request[]): Promise<boolean> {
    const worked = [];
    for (const request of requests) worked.push(await this.#take(request));
    return worked.includes(true);
  }

  async #take(request: Request, after?: string): Promise<boolean> {
    const { runtime } = this;
    const isRefused = request.ifRefused && !await runtime.github.isKnownMaintainer(request.by);
    if (isRefused) return await this.#take(request.ifRefused!);

    runtime.observe({ type: "began", request });
    const prepared = await prepare(await openRequest(runtime, request), after);
    if (!("task" in prepared)) return await this.#conclude(request, prepared);

    const { task } = prepared;
    await this.#store(task);
    if (runtime.inThreeJobs) {
      if (request.ifAllowed) await this.#take(request.ifAllowed, task.plan.id);
      return true;
    }
    const context = await openRequest(runtime, request, task);
    const { runAgent } = await import("./steps/run_agent.ts");
    await runAgent(context, task).catch((error) => explain(runtime, error));
    return await this.#conclude(request, await finish(context, task));
  }

  async #store(task: StoredTask): Promise<void> {
    const { stateDir } = this.runtime.environment;
    this.tasks.push(task);
    await removeFile(stateDir, resultName(task.plan.id));
    await saveTasks(stateDir, this.tasks);
  }

  async #conclude(request: Request, { ending, next = [], batch }: Ended): Promise<boolean> {
    await this.end(request, batch ? await this.#takeBatch(batch, ending) : ending);
    for (const { number, error } of batch?.failures ?? []) {
      const notes = [explain(this.runtime, error)];
      this.record({ workflow: request.workflow, number, outcome: "failed", notes });
    }
    const allowed = ending.allowsNext && request.ifAllowed ? [request.ifAllowed] : [];
    const followersWorked = !this.runtime.isCancelled && await this.takeAll([...next, ...allowed]);
    const wrote = this.runtime.isDryRun ? ending.outcome === "done" : ending.writes?.length || ending.commentUrl;
    return followersWorked || Boolean(wrote) || ending.outcome === "failed";
  }

  get #isShortOfRequests(): boolean {
    const { github, config, inThreeJobs } = this.runtime;
    const owed = inThreeJobs ? this.tasks.length * REQUESTS_TO_APPLY : 0;
    return github.requestsLeft - owed <= config.sweep.reserve_requests;
  }

  #minutesAllowed({ workflow }: Request): number {
    const { runtime } = this;
    const asksModel = runtime.manifest(workflow).agent && runtime.hasModel(workflow);
    return asksModel ? agentFor(runtime.config, workflow).timeout_minutes : 0;
  }

  /** Whether the job would outlast the request, were every agent to use all its time. The first task always fits. */
  #hasTimeFor(request: Request): boolean {
    const sum = (requests: readonly Request[]): number =>
      requests.reduce((minutes, one) => minutes + this.#minutesAllowed(one), 0);
    const spent = this.runtime.inThreeJobs
      ? sum(this.tasks.map(({ plan }) => plan.request))
      : (Date.now() - this.#startedAt) / 60_000;
    return !this.tasks.length ||
      spent + sum(request.ifAllowed ? [request, request.ifAllowed] : [request]) <= JOB_MINUTES;
  }

  /** One request's failure does not stop the rest. Those that turn out to need nothing do not count against the limit. */
  async #takeBatch({ requests, limit }: Batch, ending: Ending): Promise<Ending> {
    if (ending.outcome === "failed") return ending;
    const { runtime } = this;
    const left = [...requests];
    let taken = 0;
    const mayGoOn = (): boolean => taken < limit && !this.#isShortOfRequests && !runtime.isCancelled;
    while (left.length && mayGoOn() && this.#hasTimeFor(left[0])) {
      const position = requests.length - left.length + 1;
      runtime.observe({ type: "log", text: `${ending.workflow}: ${position} of ${requests.length}` });
      runtime.github.forgetThreads();
      if (await this.#take(left.shift()!)) taken++;
    }

    const notes: Message[] = [message("summary.sweep", { count: taken })];
    const issue_refs = references(left.slice(0, 50).map(({ number }) => number));
    if (left.length) notes.push(message("summary.sweep_left", { count: left.length, issue_refs }));
    if (left.length && mayGoOn()) notes.push(message("summary.sweep_time", { limit: JOB_MINUTES }));
    const reserve = { count: runtime.github.requestsLeft, limit: runtime.config.sweep.reserve_requests };
    if (this.#isShortOfRequests) notes.push(message("summary.sweep_rate_limit", reserve));
    const outcome = taken ? "done" : ending.outcome;
    return { ...ending, outcome, notes: [...ending.notes, ...notes.map((note) => noteOf(runtime, note))] };
  }
}
