// One scenario on its own fixture GitHub, which is put back to the start for each case.

import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { recordedAgent } from "../../lib/agents/recorded.ts";
import { startWorld } from "../support/world.ts";
import { namer } from "./faults.ts";
import { pictureOf } from "./picture.ts";
import { SCENARIOS } from "./scenarios.ts";

export async function setStage(name) {
  const { world: options, answers, arrange, expect, entrypoint, inPhases } = SCENARIOS[name];
  const world = await startWorld({ gitOverHttp: true, ...options });
  const { github } = world;
  const recording = (task) => typeof answers[task] === "function" ? answers[task](world) : answers[task];
  const recorded = answers && recordedAgent(recording);
  const event = await arrange(world, recorded);
  let runs = 1000;

  /** Returns a function that puts GitHub and its origin back to how they are now. */
  function mark() {
    const state = structuredClone(github.state);
    const [refs, copy] = [join(github.origin.directory, "refs"), Deno.makeTempDirSync({ dir: world.folder })];
    cpSync(refs, copy, { recursive: true });
    return () => {
      Object.assign(github.state, structuredClone(state));
      github.settings.remaining.core = github.settings.remaining.graphql = 1000;
      rmSync(refs, { recursive: true });
      cpSync(copy, refs, { recursive: true });
    };
  }

  /** Delivers the event. `meanwhile` is called each time that the agent has been started. Git over HTTP is
   * slow, so it is for runs that watch or strike git's requests. */
  async function deliver({ runId = String(++runs), seconds = 15, meanwhile, overHttp } = {}) {
    const tasks = [];
    let edits = false;
    const open = async (job) => {
      tasks.push(job.task);
      edits ||= Object.entries(recording(job.task).files ?? {}).some(([path, text]) =>
        !existsSync(join(job.workTree, path)) || readFileSync(join(job.workTree, path), "utf8") !== text
      );
      await meanwhile?.();
      return recorded.open(job);
    };
    const agent = recorded && { ...recorded, open };
    const originUrl = overHttp ? undefined : github.origin.fileUrl;
    const settings = { entrypoint, runId, agent, originUrl, env: { OZMA_REQUEST_TIMEOUT_SECONDS: String(seconds) } };
    github.state.runs[runId] = { status: "in_progress" };
    const run = await (inPhases ? world.runInPhases(event, settings) : world.run(event, settings));
    github.state.runs[runId] = { status: "completed" };
    const endings = inPhases ? [run.prepare, run.apply].flatMap((phase) => phase?.endings ?? []) : run.endings;
    return { ...run, runId, endings, tasks, edits, picture: await pictureOf(github) };
  }

  const reset = mark();
  const before = await pictureOf(github);
  const requests = [];
  const identify = namer();
  const stop = github.intercept((request) => void requests.push(identify(request)));
  const clean = await deliver({ overHttp: true });
  stop();
  assert.notEqual(clean.outcome, "failed", clean.notes);
  assert.equal(clean.picture[expect[0]], expect[1], `${name}: ${expect[0]}\n${clean.notes}`);
  reset();
  return {
    name,
    world,
    github,
    event,
    recording,
    before,
    clean,
    requests: requests.sort((a, b) => a.name < b.name ? -1 : 1),
    mark,
    reset,
    deliver,
    [Symbol.asyncDispose]: world[Symbol.asyncDispose],
  };
}
