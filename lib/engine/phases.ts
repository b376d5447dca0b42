/** What a run does: in one job every step, and in three jobs the steps of its phase. */

import { Skip } from "../stops.ts";
import { digest } from "../system/digest.ts";
import { message } from "../wording.ts";
import { explainFault, loadResult } from "./agent/result.ts";
import { EnvironmentError } from "./environment.ts";
import { type Ending, resultOf, type RunResult } from "./outcome.ts";
import { Queue } from "./queue.ts";
import { openRequest } from "./request_context.ts";
import type { Runtime } from "./runtime.ts";
import { damaged, loadTasks, saveTasks, type StoredTask } from "./state_folder.ts";
import { explain, noteOf } from "./status/phrases.ts";
import { finish } from "./steps.ts";
import { followsFromEvent } from "./steps/verify_task.ts";

async function takeEvent(runtime: Runtime, queue: Queue): Promise<void> {
  const routed = runtime.route();
  if ("ignored" in routed) throw new Skip(routed.ignored);
  await queue.takeAll(routed.requests);
}

async function prepareTasks(runtime: Runtime, queue: Queue): Promise<void> {
  const { stateDir } = runtime.environment;
  await saveTasks(stateDir, []);
  await takeEvent(runtime, queue);
  if (queue.tasks.length) await (await import("./shipped_commits.ts")).packCommits(runtime, queue.tasks);
}

async function storedTasks({ environment }: Runtime): Promise<StoredTask[]> {
  const tasks = await loadTasks(environment.stateDir);
  if (!tasks.length) throw new Skip(message("skipped.no_tasks"));
  return tasks;
}

async function runAgents(runtime: Runtime, queue: Queue): Promise<void> {
  const { unpackCommits } = await import("./shipped_commits.ts");
  const tasks = await unpackCommits(runtime, await storedTasks(runtime));
  const { runAgent } = await import("./steps/run_agent.ts");
  const allowing = new Set<string>();
  for (const task of tasks) {
    const { id, after, request, request: { workflow, number } } = task.plan;
    if (after && !allowing.has(after)) continue;
    const context = await openRequest(runtime, request, task);
    const { answer, fault, seconds, usage } = await runAgent(context, task);
    if (!fault && context.workflow.agent!.allowsNext?.(answer)) allowing.add(id);
    const notes = fault ? [noteOf(runtime, explainFault(runtime.config, workflow, fault))] : [];
    const agent = { name: runtime.agentName(workflow), seconds, usage };
    queue.record({ workflow, number, outcome: fault ? "failed" : "done", notes, agent });
  }
}

async function finishTasks(runtime: Runtime, queue: Queue): Promise<void> {
  const allowing = new Set<string>();
  for (const task of await storedTasks(runtime)) {
    const { id, after, request } = task.plan;
    const isRedirected = !followsFromEvent(runtime, request) || task.status.number !== request.number;
    if (isRedirected) throw damaged("tasks.json holds a task that this run's event did not ask for.");
    // One that was allowed by something that the agent phase could not know is left to the event that brought it.
    const didRun = (): Promise<unknown> => loadResult(runtime.environment.stateDir, task.plan).catch(() => true);
    if (after && !(allowing.has(after) && await didRun())) continue;
    // No agent can run after this job, so work that follows is left to its own event, or to the sweep.
    const { ending } = await finish(await openRequest(runtime, request, task), task);
    if (ending.allowsNext) allowing.add(id);
    await queue.end(request, ending, task);
  }
}

const PHASES = { all: takeEvent, prepare: prepareTasks, agent: runAgents, apply: finishTasks };

/** Throws only an `EnvironmentError`, and only before anything is written. */
export async function runPhase(runtime: Runtime): Promise<RunResult> {
  const { phase, dryRun } = runtime.environment;
  const queue = new Queue(runtime);
  const note = (outcome: Ending["outcome"], ...notes: Ending["notes"]): void =>
    queue.record({ workflow: runtime.entrypoint, number: 0, outcome, notes });
  try {
    await PHASES[phase](runtime, queue);
  } catch (error) {
    if (error instanceof EnvironmentError) throw error;
    note(error instanceof Skip ? "skipped" : "failed", explain(runtime, error));
  } finally {
    await runtime.cleanUp();
  }
  if (dryRun) note("skipped", noteOf(runtime, message("summary.dry_run")));
  const left = phase === "prepare" ? queue.tasks.map(({ plan }) => digest(plan)) : [];
  return resultOf(queue.endings, runtime.secrets, left.length ? digest(left) : undefined);
}
