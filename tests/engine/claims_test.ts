import assert from "node:assert/strict";
import { join } from "node:path";
import { executor } from "../../lib/github/executor.ts";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

async function start(config = {}) {
  const world = await startWorld({ config });
  world.github.openIssue({ by: "rey", title: "Work", labels: ["triaged", "ready-to-implement"] });
  for (const task of ["implementation", "triage"]) world.agent(task, DEFAULT_SCRIPT[task]());
  return world;
}
const implement = ({ github }) => github.comment({ number: 1, by: "maya", body: "/oz-implement" });
const rewritingTask = (change) => (stateDir) => {
  const path = join(stateDir, "tasks.json");
  const stored = JSON.parse(Deno.readTextFileSync(path));
  Deno.writeTextFileSync(path, JSON.stringify({ ...stored, tasks: stored.tasks.map(change) }));
};
const replacing = (task, from, to) => JSON.parse(JSON.stringify(task).replaceAll(from, to));

for (const progress of ["auto", "never"]) {
  for (const branch of ["main", "release"]) {
    Deno.test(`no field of the task file lets a patch reach ${branch} (progress: ${progress})`, async () => {
      await using world = await start({ comments: { progress } });
      const tip = world.github.origin.tip("main");
      const between = rewritingTask((task) =>
        replacing({ ...task, status: { ...task.status, pending: {} } }, "oz-agent/implement-issue-1", branch)
      );
      assert.equal((await world.runInPhases(implement(world), { between })).outcome, "failed");
      assert.deepEqual(await world.github.origin.branches(), ["main"]);
      assert.equal(world.github.origin.tip("main"), tip);
    });
  }
}

Deno.test("a task with no start comment cannot be sent to another thread", async () => {
  await using world = await start();
  const event = world.github.openIssue({ by: "sam", title: "It crashes", body: "On start." });
  const moved = (task) => ({
    ...task,
    plan: { ...task.plan, facts: replacing(task.plan.facts, '"number":2', '"number":1') },
  });
  await world.runInPhases(event, { between: rewritingTask(moved) });
  assert.deepEqual(world.github.thread(1).labels, ["triaged", "ready-to-implement"]);
  assert.deepEqual(world.comments(1), []);
});

Deno.test("with the prepare job's digest, any change to a task is refused", async () => {
  await using world = await start();
  const event = world.github.openIssue({ by: "sam", title: "It crashes", body: "On start." });
  const stateDir = join(world.folder, "state");
  const phase = (OZMA_PHASE, env) =>
    world.run(event, { runId: "5", env: { OZMA_PHASE, OZMA_STATE_DIR: stateDir, ...env } });
  const { tasksDigest } = await phase("prepare");
  await phase("agent");
  const original = Deno.readTextFileSync(join(stateDir, "tasks.json"));
  rewritingTask((task) => ({ ...task, plan: { ...task.plan, leftOut: ["x"] } }))(stateDir);
  assert.match((await phase("apply", { OZMA_TASKS_DIGEST: tasksDigest })).notes, /was changed after/);
  Deno.writeTextFileSync(join(stateDir, "tasks.json"), original);
  assert.equal((await phase("apply", { OZMA_TASKS_DIGEST: tasksDigest })).outcome, "done");
});

const BEYOND_LIMITS = {
  "a kind that the manifest does not list": [{ type: "close", number: 1 }, { kinds: ["label"] }],
  "a push to the default branch": [{ type: "push", branch: "main", paths: [] }, { kinds: ["push"], branch: "main" }],
  "a push to an unclaimed branch": [{ type: "push", branch: "b", paths: [] }, { kinds: ["push"], branch: "a" }],
  "a write to another thread": [{ type: "close", number: 2 }, { kinds: ["close"], thread: 1 }],
};
for (const [name, [effect, limits]] of Object.entries(BEYOND_LIMITS)) {
  Deno.test(`the executor refuses ${name}`, async () => {
    const execute = executor({ octokit: {} }, { defaultBranch: () => "main" }, () => assert.fail("It pushed."));
    await assert.rejects(execute(effect, {}, limits), /errors\.write_not_allowed/);
  });
}

/** Approving the spec starts a waiting implementation. A maintainer comments on the issue while the agent works. */
async function commentDuringImplementation(world, body) {
  const { github } = world;
  const wantSpec = () => github.label({ number: 1, by: "maya", label: "ready-to-spec" });
  world.agent("spec", DEFAULT_SCRIPT.spec(1));
  wantSpec();
  await world.run(github.comment({ number: 1, by: "maya", body: "/oz-spec" }));
  await world.run(implement(world));
  world.agent("implementation", { ...DEFAULT_SCRIPT.implementation(), pause: true });
  const implementation = world.run(github.label({ number: 2, by: "maya", label: "plan-approved" }));
  await world.whileAgentWorks(() => {
    if (body === "/oz-spec") wantSpec();
    return world.run(github.comment({ number: 1, by: "maya", body }));
  });
  return await implementation;
}

const wasToldToAskAgain = (world, number) =>
  world.comments(number).some(({ body }) => body.includes("already working on this when you asked"));

Deno.test("an approval on the pull request and a command on its issue pay for one run", async () => {
  await using world = await start();
  assert.equal((await commentDuringImplementation(world, "/oz-implement")).outcome, "done");
  assert.equal(world.calls("implementation").length, 1);
  assert.ok(!wasToldToAskAgain(world, 1));
});

for (const body of ["/oz-implement with tabs", "/oz-spec"]) {
  Deno.test(`${body} during an implementation is told to ask again`, async () => {
    await using world = await start();
    await commentDuringImplementation(world, body);
    assert.ok(wasToldToAskAgain(world, 1), world.comments(1).map(({ body }) => body).join("\n"));
  });
}

Deno.test("/oz-fix while the sweep makes another change to the pull request is told to ask again", async () => {
  await using world = await start();
  const { github } = world;
  await github.openPullRequest({ by: "maya", title: "t", body: "#1", files: { "src/new.js": "x\n" }, fork: false });
  await github.commit({ by: "maya", files: { "src/new.js": "y\n" } });
  github.comment({ number: 2, by: "maya", body: "@oz-agent cover the empty case" });
  world.agent("pr-comment", { answer: { summary: "It is covered." }, pause: true });
  world.agent("review", DEFAULT_SCRIPT.review());
  const sweep = world.run(github.schedule());
  await world.whileAgentWorks(() => world.run(github.comment({ number: 2, by: "maya", body: "/oz-fix" })));
  await sweep;
  assert.equal(world.calls("pr-comment").length, 1);
  assert.ok(wasToldToAskAgain(world, 2));
});

Deno.test("a backlog's shard stops at its share of the hour's writes, and says so", async () => {
  await using world = await startWorld({ config: { agent: { backend: "builtin" } } });
  world.github.openIssue({ by: "rey", title: "broken" });
  const sweep = world.github.dispatch({ by: "maya", inputs: { workflow: "sweep" } });
  const { notes } = await world.run(sweep, { env: { OZMA_BACKLOG: "5", OZMA_SHARD: "1/100" } });
  assert.match(notes, /left for the next sweep: 1[^]*limit on writes/);
  assert.deepEqual(world.writes(), []);
});

Deno.test("a sweep pays for no review that an event's run is still writing, in any round", async () => {
  await using world = await start();
  const { github } = world;
  const opened = await github.openPullRequest({ by: "sam", title: "t", body: "#1", files: { "src/new.js": "x\n" } });
  for (const act of [() => opened, () => github.push({ number: 2, by: "sam", files: { "src/new.js": "y\n" } })]) {
    world.agent("review", { ...DEFAULT_SCRIPT.review(), pause: true }, DEFAULT_SCRIPT.review());
    // GitHub's clock counts whole seconds.
    await new Promise((resolve) => setTimeout(resolve, 1100));
    const before = world.calls("review").length;
    const running = world.run(await act());
    await world.whileAgentWorks(() => world.run(github.schedule()));
    await running;
    assert.equal(world.calls("review").length, before + 1);
  }
});
