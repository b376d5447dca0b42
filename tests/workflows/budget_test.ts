import assert from "node:assert/strict";
import { DEFAULT_SCRIPT, hoursAgo, startWorld } from "../support/world.ts";

Deno.test("a reporter's replies are capped by thread, which is said once, and a maintainer is not", async () => {
  await using world = await startWorld({ config: { budgets: { runs_per_thread: 2 } } });
  const { github } = world;
  world.agent("triage", { answer: { summary: "s", labels: [], follow_up_questions: [{ question: "More?" }] } });
  await world.run(github.openIssue({ by: "rey", title: "t" }));
  for (const _ of [1, 2, 3]) await world.run(github.comment({ number: 1, by: "rey", body: "More." }));
  assert.deepEqual([world.calls().length, world.comments(1).map(({ marker }) => marker.said)], [2, [
    undefined,
    undefined,
    "skipped.thread_budget",
  ]]);
  await world.run(github.comment({ number: 1, by: "maya", body: "/oz-triage" }));
  assert.equal(world.calls().length, 3);
});

Deno.test("outsiders' issues are capped by day, and the sweep takes them up when there is room", async () => {
  await using world = await startWorld({ config: { budgets: { runs_per_day: 1 } } });
  const { github } = world;
  world.agent("triage", DEFAULT_SCRIPT.triage());
  for (const by of ["maya", "rey", "sam", "noor"]) await world.run(github.openIssue({ by, title: "t" }));
  await world.run(github.schedule());
  assert.deepEqual([world.calls().length, world.comments(3)[0].marker.said, world.writes()], [
    3,
    "skipped.day_budget",
    [],
  ]);
  github.thread(2).createdAt = hoursAgo(30);
  await world.run(github.schedule());
  assert.deepEqual(github.thread(3).labels, ["bug", "triaged"]);
  assert.deepEqual(world.comments(3), []);
});

Deno.test("a workflow that is turned off does nothing, and tells only a maintainer who commands it", async () => {
  await using world = await startWorld({ config: { disabled_workflows: ["triage"] } });
  await world.run(world.github.openIssue({ by: "rey", title: "t" }));
  assert.deepEqual(world.writes(), []);
  await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-triage" }));
  assert.match(world.comments(1)[0].body, /turned off/);
});
