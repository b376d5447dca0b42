// Plays steps on the fixture GitHub, delivers their events as each step says, and checks the rules after every run.

import { BOT, startWorld } from "../support/world.ts";
import { ACTS, isPossible, threadOf } from "./acts.ts";
import { scriptedAgent } from "./agent.ts";
import { Model, PEOPLE } from "./model.ts";
import { checkRun, noteBeforeRun } from "./rules/after_run.ts";
import { checkCall } from "./rules/agent_call.ts";
import { checkAtRest, checkIdle } from "./rules/at_rest.ts";

const CONFIG = {
  review: { verdicts: true, verify: false },
  budgets: { runs_per_thread: 100, runs_per_day: 100 },
};

/**
 * A step's `delivery` is "now" (the default), "late", "twice" (now and late) or "never". One with `during` waits for
 * the agent's next call. `{ do: "catchUp" }` delivers the late events, the newest first if it has `reversed`.
 */
export class Stage {
  #late = [];
  #waitingForAgent = [];
  /** The runs under way. Runs on one thread wait for each other, as the workflow files have them do. */
  #running = [];
  #queued = [];
  #violation;
  runs = 0;
  log = [];

  static async start({ threeJobs = false, mode = "close" } = {}) {
    const labels = ["bug", "ready-to-spec", "ready-to-implement", "plan-approved", "oz-review"];
    const config = { ...CONFIG, enforce: { mode } };
    return new Stage(await startWorld({ config, people: PEOPLE, labels }), threeJobs);
  }

  constructor(world, threeJobs) {
    Object.assign(this, { world, threeJobs, model: new Model(world.github.state.threads) });
  }

  async play(step) {
    if (step.during) return void this.#waitingForAgent.push(step);
    await this.#perform(step);
  }

  /** Lets everything that is owed arrive, and checks what must hold once nothing more happens. */
  async settle() {
    await this.#perform({ do: "catchUp" });
    this.#waitingForAgent = [];
    await this.#perform({ do: "catchUp" });
    // One sweep may set going what the next one finds, as when it reopens a pull request.
    let run;
    for (let sweeps = 0; sweeps < 3 && !run?.isIdle; sweeps++) run = await this.#deliver(this.#sweep());
    checkIdle(run);
    checkAtRest(this.model);
  }

  #sweep() {
    return { step: { do: "sweep" }, event: this.world.github.schedule() };
  }

  async #perform(step) {
    const { model } = this;
    if (step.do === "catchUp") {
      const late = this.#late.splice(0);
      for (const act of step.reversed ? late.toReversed() : late) await this.#deliver(act);
      return;
    }
    if (!isPossible(model, step)) return;
    const thread = threadOf(model, step);
    const act = { time: ++model.time, step };
    act.event = await ACTS[step.do].perform(this.world, model, step, thread);
    act.number = step.do === "sweep" ? undefined : act.event?.number ?? thread.number;
    model.acts.push(act);
    model.noteRequest(act);
    this.log.push(`${this.#running.length ? "  meanwhile: " : ""}${JSON.stringify(step)} #${act.number}`);
    // To run a job after deleting its answer is to ask again, whether that came from an earlier delivery or a sweep.
    if (step.do === "deleteComment") this.#late = this.#late.filter((act) => !act.delivered && !model.wasAnswered(act));

    const { delivery = "now" } = step;
    if (!act.event || act.event.withheld || delivery === "never") return;
    if (delivery !== "now") this.#late.push(act);
    if (delivery !== "late") await this.#deliver(act);
  }

  async #deliver(act) {
    if (this.#running.some(({ number }) => number === act.number)) return void this.#queued.push(act);
    const run = await this.#run(act);
    if (!this.#running.length) { for (const next of this.#queued.splice(0)) await this.#deliver(next); }
    return run;
  }

  async #run(act) {
    const { model, world } = this;
    const runId = String(1000 + ++this.runs);
    const run = { act, began: model.time, calls: [], isAlone: !this.#running.length, ...noteBeforeRun(model, act) };
    const agent = scriptedAgent(model, (call) => this.#whileAgentWorks(run, call));
    const wrote = [];
    world.github.state.runs[runId] = { status: "in_progress" };
    this.#running.push(act);
    act.delivered = true;
    const result = await (this.threeJobs ? world.runInPhases : world.run)(act.event, { runId, agent });
    this.#running.pop();
    world.github.state.runs[runId].status = "completed";
    world.forgetRequests();

    for (const phase of [result, result.prepare, result.apply]) {
      wrote.push(...phase?.events?.filter(({ type }) => type === "wrote") ?? []);
    }
    const tasks = run.calls.map(({ task }) => task);
    this.log.push(
      `    run for ${act.step.do}: ${result.outcome} [${tasks}] ${result.notes.replace(/\s+/g, " ").slice(0, 160)}`,
    );
    if (this.#violation) throw this.#violation;
    Object.assign(run, { outcome: result.outcome, notes: result.notes, isIdle: !wrote.length && !tasks.length });
    checkRun(model, run);
    return run;
  }

  /** Ozma would take an error thrown here for the agent's, so it is kept until the run has ended. */
  async #whileAgentWorks(run, call) {
    try {
      run.calls.push(call);
      checkCall(this.model, run, call);
      for (const step of this.#waitingForAgent.splice(0)) await this.#perform(step);
    } catch (error) {
      this.#violation ??= error;
    }
  }

  /** What happened, and the page as it is. */
  describe() {
    const threads = this.model.threads.map(({ number, state, labels, assignees, comments, pull }) => [
      `#${number} ${state} [${labels}] [${assignees}] ${pull?.files.map(({ path }) => path) ?? ""}`,
      ...[...comments, ...pull?.reviews ?? []].filter(({ author }) => author === BOT)
        .map(({ body, state = "" }) => `    ${state} ${body.replace(/\s+/g, " ").slice(0, 140)}`),
    ]);
    return [...this.log, ...threads.flat()].join("\n");
  }

  [Symbol.asyncDispose]() {
    return this.world[Symbol.asyncDispose]();
  }
}

/** Plays the steps as they are, and settles. Resolves to the model. */
export async function playSteps(steps, options) {
  await using stage = await Stage.start(options);
  try {
    for (const step of steps) await stage.play(step);
    await stage.settle();
  } catch (error) {
    error.message += `\n${stage.describe()}`;
    throw error;
  }
  return stage.model;
}
