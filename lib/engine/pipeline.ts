/** One run: route the event, then take each request through `prepare`, `agent` and `apply`, or through one of them. */

import { loadRepository } from "../config/repository.ts";
import { Skip } from "../stops.ts";
import { type Message, message } from "../wording.ts";
import { references } from "../lifecycle/names.ts";
import type { Request } from "./request.ts";
import { loadWorkflow } from "../workflows/index.ts";
import { announce } from "./steps/announce.ts";
import { EnvironmentError, requireGitHub } from "../action/environment.ts";
import { type Ending, resultOf, type RunResult } from "./outcome.ts";
import { explain, noteOf } from "./status/phrases.ts";
import { type Ended, prepare, workingText } from "./steps/gather.ts";
import { route } from "./routing.ts";
import { type RunOptions, Runtime } from "./runtime.ts";
import { loadTasks, objectsFolder, removeFile, resultName, saveTasks, type Task } from "./state_folder.ts";
import { Status } from "./status/status.ts";

/** About what one task spends in `apply`, which a sweep must leave room for. */
const REQUESTS_TO_APPLY = 10;

class Pipeline {
  readonly endings: Ending[] = [];
  readonly tasks: Task[] = [];

  constructor(private readonly runtime: Runtime) {}

  note(outcome: Ending["outcome"], notes: Ending["notes"]): void {
    this.#record({ workflow: this.runtime.entrypoint, number: 0, outcome, notes });
  }

  #record(ending: Ending): void {
    this.endings.push(ending);
    this.runtime.observe({ type: "ended", ending });
  }

  async #end(request: Request, ending: Ending, task?: Task): Promise<void> {
    this.endings.push(ending);
    await announce(this.runtime, request, ending, this.runtime.subject(request.number) ?? task?.plan.subject);
  }

  /** Takes a request as far as this phase goes, then whatever follows from it. Resolves to whether it came to anything. */
  async take(request: Request, after?: string): Promise<boolean> {
    const { runtime } = this;
    if (request.ifRefused && !await runtime.github.isKnownMaintainer(request.by)) {
      return await this.take(request.ifRefused);
    }
    runtime.observe({ type: "began", request });
    const prepared = await prepare(runtime, request, after);
    if ("task" in prepared) {
      await this.#keep(prepared.task);
      if (runtime.inThreeJobs) {
        if (request.ifAllowed) await this.take(request.ifAllowed, prepared.task.plan.id);
        return true;
      }
    }
    const { ending, next = [], failures = [] }: Ended = "task" in prepared
      ? { ending: await this.#thinkAndApply(prepared.task) }
      : prepared;
    await this.#end(request, request.workflow === "sweep" ? await this.#sweep(ending, next) : ending);
    for (const { number, error } of failures) {
      this.#record({ workflow: request.workflow, number, outcome: "failed", notes: [explain(runtime, error).note] });
    }
    if (request.workflow === "sweep") return true;
    const followers = [...next, ...ending.allowReview && request.ifAllowed ? [request.ifAllowed] : []];
    let worked = ending.outcome === "failed" || Boolean(ending.writes?.length || ending.commentUrl) ||
      (runtime.isDryRun && ending.outcome === "done");
    for (const follower of followers) if (!runtime.options.signal?.aborted && await this.take(follower)) worked = true;
    return worked;
  }

  async #keep(task: Task): Promise<void> {
    const { stateDir } = this.runtime.environment;
    this.tasks.push(task);
    await removeFile(stateDir, resultName(task.plan.id));
    await saveTasks(stateDir, this.tasks);
  }

  async #thinkAndApply(task: Task): Promise<Ending> {
    const { runtime } = this;
    const { plan } = task;
    const [workflow, { runAgent }, { apply }] = await Promise.all([
      loadWorkflow(plan.request.workflow),
      import("./steps/run_agent.ts"),
      import("./steps/check_result.ts"),
    ]);
    const status = new Status(runtime, plan.request, task.status);
    status.agent = runtime.agentName(plan.request.workflow);
    let showing = Promise.resolve();
    const showLink = (url: string): void => {
      // The live link is a courtesy: the final comment has it too.
      showing = showing.then(() => status.write({ text: workingText(runtime, workflow, plan, url), status: "working" }))
        .catch(() => {});
    };
    await runAgent(runtime, workflow.agent!, task, showLink).catch((error) => explain(runtime, error));
    await showing;
    return await apply(runtime, workflow.agent!, { ...task, status: status.posted });
  }

  /** One item's failure does not stop the rest. Items that turn out to need nothing do not count against the limit. */
  async #sweep(ending: Ending, requests: readonly Request[]): Promise<Ending> {
    if (ending.outcome === "failed") return ending;
    const { runtime } = this;
    const { max_items, reserve_requests } = runtime.config.sweep;
    const size = runtime.backlog?.size ?? max_items;
    const left = [...requests];
    const isShort = (): boolean =>
      runtime.github.requestsLeft - (runtime.inThreeJobs ? this.tasks.length * REQUESTS_TO_APPLY : 0) <=
        reserve_requests;
    let taken = 0;
    while (left.length && taken < size && !isShort() && !runtime.options.signal?.aborted) {
      runtime.observe({ type: "log", text: `sweep: ${requests.length - left.length + 1} of ${requests.length}` });
      runtime.github.forgetThreads();
      if (await this.take(left.shift()!)) taken++;
    }
    const notes: Message[] = [message("summary.sweep", { count: taken })];
    if (left.length) {
      notes.push(
        message("summary.sweep_left", {
          count: left.length,
          issue_refs: references(left.slice(0, 50).map(({ number }) => number)),
        }),
      );
    }
    if (isShort()) {
      notes.push(message("summary.sweep_rate_limit", { count: runtime.github.requestsLeft, limit: reserve_requests }));
    }
    return {
      ...ending,
      outcome: taken ? "done" : ending.outcome,
      notes: [...ending.notes, ...notes.map((note) => noteOf(runtime, note))],
    };
  }

  /** The `agent` phase makes no request to GitHub, so the commits that it needs travel in the state folder. */
  async packCommits(): Promise<void> {
    if (!this.tasks.length) return;
    const { store } = await this.runtime.git();
    await store.pack(
      this.tasks.map(({ plan }) => plan.checkout.commit),
      objectsFolder(this.runtime.environment.stateDir),
    );
  }

  async thinkAll(tasks: readonly Task[]): Promise<void> {
    const { runtime } = this;
    const [{ runAgent }, { explainFault }, { store }] = await Promise.all([
      import("./steps/run_agent.ts"),
      import("./agent/result.ts"),
      runtime.git(),
    ]);
    await store.unpack(tasks.map(({ plan }) => plan.checkout.commit), objectsFolder(runtime.environment.stateDir));
    const allowing = new Set<string>();
    for (const task of tasks) {
      const { id, after, request: { workflow, number } } = task.plan;
      if (after && !allowing.has(after)) continue;
      const step = (await loadWorkflow(workflow)).agent!;
      const { answer, fault, seconds, usage } = await runAgent(runtime, step, task);
      if (!fault && step.allows?.(answer)) allowing.add(id);
      const notes = fault ? [noteOf(runtime, explainFault(runtime.config, workflow, fault))] : [];
      this.#record({
        workflow,
        number,
        outcome: fault ? "failed" : "done",
        notes,
        agent: { name: runtime.agentName(workflow), seconds, usage },
      });
    }
  }

  async applyAll(tasks: readonly Task[]): Promise<void> {
    const [{ apply }, { loadResult }] = await Promise.all([
      import("./steps/check_result.ts"),
      import("./agent/result.ts"),
    ]);
    const allowing = new Set<string>();
    for (const task of tasks) {
      const { id, after, request } = task.plan;
      // Allowed by something that the agent phase could not know: the review is left to the event that brought it.
      if (
        after && !(allowing.has(after) && await loadResult(this.runtime.environment.stateDir, id).catch(() => true))
      ) continue;
      const ending = await apply(this.runtime, (await loadWorkflow(request.workflow)).agent!, task);
      if (ending.allowReview) allowing.add(id);
      await this.#end(request, ending, task);
    }
  }
}

async function runPhase(runtime: Runtime, pipeline: Pipeline): Promise<void> {
  const { environment, options: { event, entrypoint } } = runtime;
  const { phase, stateDir } = environment;
  if (phase === "agent" || phase === "apply") {
    const tasks = await loadTasks(stateDir);
    if (!tasks.length) throw new Skip(message("skipped.no_tasks"));
    return await (phase === "agent" ? pipeline.thinkAll(tasks) : pipeline.applyAll(tasks));
  }
  if (phase === "prepare") await saveTasks(stateDir, []);
  const routed = route(event, entrypoint, environment, runtime.config);
  if ("ignored" in routed) throw new Skip(routed.ignored);
  await pipeline.take(routed.request);
  if (phase === "prepare") await pipeline.packCommits();
}

/** Throws only before anything is written: a `ConfigError` or an `EnvironmentError`. */
export async function runPipeline(options: RunOptions): Promise<RunResult> {
  const { environment } = options;
  const repository = options.repository ?? await loadRepository(environment.workspace);
  requireGitHub(environment);
  const runtime = new Runtime(options, repository);
  for (const problem of repository.warnings) runtime.observe({ type: "problem", problem });

  const pipeline = new Pipeline(runtime);
  try {
    await runPhase(runtime, pipeline);
  } catch (error) {
    if (error instanceof EnvironmentError) throw error;
    pipeline.note(error instanceof Skip ? "skipped" : "failed", [explain(runtime, error).note]);
  } finally {
    await runtime.cleanUp();
  }
  if (environment.dryRun) pipeline.note("skipped", [noteOf(runtime, message("summary.dry_run"))]);
  return resultOf(pipeline.endings, runtime.secrets, environment.phase === "prepare" && pipeline.tasks.length > 0);
}
