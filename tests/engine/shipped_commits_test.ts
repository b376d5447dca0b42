import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const SAME = { OZMA_SAME_CHECKOUT: "true" };
const LARGE = 400_000;

async function start() {
  const world = await startWorld({ files: { "large.txt": randomBytes(LARGE).toString("hex") } });
  const shell = "cat README.md; wc -c < large.txt; git status --short";
  for (const task of ["triage", "implementation", "review"]) world.agent(task, { ...DEFAULT_SCRIPT[task](), shell });
  return world;
}

/** The three phases. Gives the size of the packed commits, and how the agent and apply phases ended. */
async function play(world, event, env = {}, afterPrepare) {
  const folder = await Deno.makeTempDir({ dir: world.folder });
  const phase = (OZMA_PHASE, more) =>
    world.run(event, { runId: "5", env: { OZMA_PHASE, OZMA_STATE_DIR: folder, ...more } });
  await phase("prepare", env);
  const objects = join(folder, "objects");
  const bytes = [...Deno.readDirSync(objects)].reduce(
    (sum, { name }) => sum + Deno.statSync(join(objects, name)).size,
    0,
  );
  await afterPrepare?.();
  return { bytes, agent: await phase("agent", { GITHUB_TOKEN: "" }), apply: await phase("apply") };
}

const moveOn = ({ github }) => () => github.commit({ by: "maya", files: { "README.md": "Moved on\n" } });
function askToImplement({ github }) {
  github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  return github.comment({ number: 1, by: "maya", body: "/oz-implement" });
}

Deno.test("a triage ships no file, and reads the default branch as the agent's job has it", async () => {
  await using world = await start();
  const { bytes, apply } = await play(
    world,
    world.github.openIssue({ by: "rey", title: "It crashes" }),
    {},
    moveOn(world),
  );
  assert.ok(bytes < 5000, `${bytes} bytes`);
  assert.equal(apply.outcome, "done", apply.notes);
  assert.match(world.calls()[0].seen, /^Moved on\n\s*800000\n$/);
});

Deno.test("where the jobs check out the same commit, an implementation and a review ship only what differs", async () => {
  await using world = await start();
  const implementation = await play(world, askToImplement(world), SAME);
  const files = { "src/new.js": "x\n" };
  const review = await play(
    world,
    await world.github.openPullRequest({ by: "sam", title: "t", body: "#1", fork: true, files }),
    SAME,
  );
  for (const { bytes, apply } of [implementation, review]) {
    assert.ok(bytes < 5000, `${bytes} bytes`);
    assert.equal(apply.outcome, "done", apply.notes);
  }
  for (const { seen } of world.calls()) assert.match(seen, /^# Widgets\n\s*800000\n$/);
});

Deno.test("a workflow file that makes no such promise gets the whole tree, and a broken promise is named", async () => {
  await using world = await start();
  const whole = await play(world, askToImplement(world), {}, moveOn(world));
  assert.ok(whole.bytes > LARGE);
  assert.equal(whole.apply.outcome, "done", whole.apply.notes);

  await using other = await start();
  const broken = await play(other, askToImplement(other), SAME, moveOn(other));
  assert.match(broken.agent.notes, /Check out the same commit in both/);
  assert.equal(other.calls().length, 0);
});
