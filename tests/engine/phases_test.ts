import assert from "node:assert/strict";
import { join } from "node:path";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

async function start(options) {
  const world = await startWorld({ gitOverHttp: true, ...options });
  world.github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  for (const task of ["implementation", "review"]) world.agent(task, DEFAULT_SCRIPT[task]());
  return world;
}
const ask = ({ github }) => github.comment({ number: 1, by: "maya", body: "/oz-implement" });
function rewrite(stateDir, ending, change) {
  const folder = ending === "tasks.json" ? stateDir : join(stateDir, "results");
  const path = join(folder, [...Deno.readDirSync(folder)].find(({ name }) => name.endsWith(ending)).name);
  Deno.writeTextFileSync(path, change(Deno.readTextFileSync(path)));
}

Deno.test("the agent phase makes no request, even when the default branch has moved since prepare", async () => {
  await using world = await start();
  const { github } = world;
  const event = await github.openPullRequest({
    by: "sam",
    title: "t",
    body: "#1",
    fork: true,
    files: { "src/new.js": "THEIRS\n" },
  });
  world.agent("review", {
    ...DEFAULT_SCRIPT.review(),
    shell: "cat src/new.js README.md; git status --short; git log --oneline | wc -l",
  });
  const phase = (OZMA_PHASE, env) =>
    world.run(event, { runId: "5", env: { OZMA_PHASE, OZMA_STATE_DIR: join(world.folder, "state"), ...env } });
  await phase("prepare");
  await github.commit({ by: "maya", files: { "README.md": "Moved on\n" } });
  assert.equal((await phase("agent", { GITHUB_TOKEN: "" })).outcome, "done");
  assert.deepEqual([github.requests, world.calls()[0].seen], [[], "THEIRS\n# Widgets\n2\n"]);
  await phase("apply");
  assert.equal(github.pullRequest(2).pull.reviews.length, 1);
});

Deno.test("prepare finishes what needs no agent, and leaves no task", async () => {
  await using world = await start();
  const { prepare } = await world.runInPhases(
    world.github.label({ number: 1, by: "maya", label: "ready-to-implement" }),
  );
  assert.deepEqual([prepare.hasTasks, world.comments(1).length], [false, 1]);
});

for (const matched of [true, false]) {
  Deno.test(`a review that waits on enforcement ${matched ? "follows a match" : "is neither run nor announced after a miss"}`, async () => {
    await using world = await start();
    world.agent("enforce", { answer: { matched, issue_number: 1, rationale: "r" } });
    await world.runInPhases(
      await world.github.openPullRequest({ by: "sam", title: "t", fork: true, files: { "src/new.js": "x\n" } }),
    );
    assert.deepEqual(
      [world.calls("review").length, world.comments(2).map(({ marker }) => marker.status)],
      matched ? [1, ["done"]] : [0, ["done"]],
    );
  });
}

Deno.test("after the token expires, running apply again publishes the kept patch with no new agent run", async () => {
  await using world = await start();
  let restore;
  const run = await world.runInPhases(ask(world), {
    between: () => restore = world.github.intercept(() => ({ status: 401, body: { message: "Bad credentials" } })),
  });
  assert.deepEqual([run.outcome, /github-token[^]*not lost/.test(run.notes)], ["failed", true]);
  restore();
  assert.equal((await run.applyAgain()).outcome, "done");
  assert.deepEqual([(await run.applyAgain()).outcome, world.writes()], ["skipped", []]);
  assert.deepEqual([world.calls().length, world.pulls().length, world.comments(1).length], [1, 1, 1]);
});

Deno.test("apply also publishes what a single job kept", async () => {
  await using world = await start();
  world.github.origin.refusePushes("GH013: Repository rule violations found");
  const event = ask(world);
  const { stateDir, runId } = await world.run(event);
  assert.match(world.comments(1)[0].body, /GH013/);
  world.github.origin.refusePushes(null);
  assert.equal(
    (await world.run(event, { runId, env: { OZMA_PHASE: "apply", OZMA_STATE_DIR: stateDir } })).outcome,
    "done",
  );
  assert.equal(world.calls().length, 1);
});

const TAMPERINGS = {
  "no result": [(folder) => Deno.removeSync(join(folder, "results"), { recursive: true }), /failed or was cancelled/],
  "another branch in the plan": [
    (folder) => rewrite(folder, "tasks.json", (text) => text.replaceAll("oz-agent/implement-issue-1", "main")),
    /was changed after/,
  ],
  "a protected path in the patch": [
    (folder) => rewrite(folder, ".patch", (text) => text.replaceAll("src/fix.js", ".github/workflows/x.yml")),
    /protected paths/,
  ],
  "a patch that leaves the tree": [
    (folder) => rewrite(folder, ".patch", (text) => text.replaceAll("src/fix.js", "../x")),
    /does not apply/,
  ],
  "an answer of another shape": [
    (folder) => rewrite(folder, ".json", (text) => text.replace("pr_title", "branch")),
    /not the JSON/,
  ],
  "a result that is not JSON": [(folder) => rewrite(folder, ".json", () => "{"), /is not a result/],
};
Deno.test("apply trusts nothing that the agent's job left", async (t) => {
  await using world = await start();
  const tip = world.github.origin.tip("main");
  for (const [name, [between, reason]] of Object.entries(TAMPERINGS)) {
    await t.step(name, async () => {
      assert.equal((await world.runInPhases(ask(world), { between })).outcome, "failed");
      assert.match(world.comments(1).at(-1).body, reason);
      assert.deepEqual([await world.github.origin.branches(), world.github.origin.tip("main")], [["main"], tip]);
    });
  }
});
