import assert from "node:assert/strict";
import { startWorld } from "../support/world.ts";

async function start(config = {}) {
  const world = await startWorld({ config });
  world.github.openIssue({ by: "rey", title: "It crashes", labels: ["triaged"] });
  await world.github.openPullRequest({ by: "sam", title: "t", body: "#1", files: { "src/new.js": "x\n" } });
  return world;
}
async function commandsFor(world, number, by) {
  await world.run(world.github.comment({ number, by, body: "/oz-help" }));
  return [...world.comments(number).at(-1).body.matchAll(/^- `\/oz-(\w+)`: \w/gm)].map(([, name]) => name).sort();
}

Deno.test("/oz-help lists what this person can do on this thread", async () => {
  await using world = await start({ disabled_workflows: ["verify"] });
  assert.deepEqual(await commandsFor(world, 1, "maya"), ["ask", "implement", "spec", "triage"]);
  assert.deepEqual(await commandsFor(world, 2, "maya"), ["ask", "fix", "review"]);
  assert.deepEqual(await commandsFor(world, 2, "sam"), ["review"]);
  assert.deepEqual(await commandsFor(world, 1, "rey"), []);
  assert.match(world.comments(1).at(-1).body, /^@rey I have no commands/);
});

Deno.test("without a model, /oz-help offers only what works", async () => {
  await using world = await start({ agent: { backend: "builtin" } });
  assert.deepEqual(await commandsFor(world, 1, "maya"), ["triage"]);
});

Deno.test("a stranger who repeats /oz-help is answered once", async () => {
  await using world = await start();
  await commandsFor(world, 2, "sam");
  await commandsFor(world, 2, "sam");
  assert.equal(world.comments(2).length, 1);
});

Deno.test("a maintainer's near miss is answered, and starts nothing", async () => {
  await using world = await start();
  await world.run(world.github.comment({ number: 1, by: "rey", body: "/oz-implment" }));
  await world.run(world.github.comment({ number: 1, by: "maya", body: "Not `/oz-implment`, nor /oz-wizard" }));
  assert.deepEqual(world.comments(1), []);
  await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-implment" }));
  assert.match(world.comments(1)[0].body, /^@maya .*`\/oz-implement`/);
  assert.deepEqual(world.calls(), []);
});
