/** The run's one queue. It takes each request as far as the phase goes, and then whatever follows from it. */

import { type BatchQueue, takeBatch } from "./batch.ts";
import type { Ending } from "./outcome.ts";
import type { Request } from "./request.ts";
import { openRequest } from "./request_context.ts";
import type { Runtime } from "./runtime.ts";
import { removeFile, resultName, saveTasks, type StoredTask } from "./state_folder.ts";
import { explain, noteOf } from "./status/phrases.ts";
import { type Ended, finish, prepare } from "./steps.ts";
import { announce } from "./steps/announce.ts";

export class Queue implements BatchQueue {
  readonly endings: Ending[] = [];
  readonly tasks: StoredTask[] = [];
  readonly startedAt = Date.now();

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
    for (const request of requests) worked.push(await this.take(request));
    return worked.includes(true);
  }

  /** @param after the task whose answer decides whether this request goes ahead */
  async take(request: Request, after?: string): Promise<boolean> {
    const { runtime } = this;
    const isRefused = request.ifRefused && !await runtime.github.isKnownMaintainer(request.by);
    if (isRefused) return await this.take(request.ifRefused!);

    runtime.observe({ type: "began", request });
    const prepared = await prepare(await openRequest(runtime, request), after);
    if (!("task" in prepared)) return await this.#conclude(request, prepared);

    const { task } = prepared;
    await this.#store(task);
    if (runtime.inThreeJobs) {
      if (request.ifAllowed) await this.take(request.ifAllowed, task.plan.id);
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
    const takesBatch = batch && ending.outcome !== "failed";
    await this.end(request, takesBatch ? await takeBatch(this.runtime, this, batch, ending) : ending);
    for (const { number, error } of batch?.failures ?? []) {
      const notes = [explain(this.runtime, error)];
      this.record({ workflow: request.workflow, number, outcome: "failed", notes });
    }
    const allowed = ending.allowsNext && request.ifAllowed ? [request.ifAllowed] : [];
    const followersWorked = !this.runtime.isCancelled && await this.takeAll([...next, ...allowed]);
    const wrote = this.runtime.isDryRun ? ending.outcome === "done" : ending.writes?.length || ending.commentUrl;
    return followersWorked || Boolean(wrote) || ending.outcome === "failed";
  }
}
