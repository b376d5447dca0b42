import assert from "node:assert/strict";
import { DEFAULT_SCRIPT, hoursAgo, startWorld } from "../support/world.ts";

async function start(issues, config = {}) {
  const world = await startWorld({ config, labels: ["bug", "triaged"] });
  for (let index = 0; index < issues; index++) {
    world.github.openIssue({
      by: "rey",
      title: `Report ${index}`,
      labels: index ? [] : ["ready-to-implement"],
      at: hoursAgo(900),
    });
  }
  for (const task of ["triage", "review"]) world.agent(task, DEFAULT_SCRIPT[task]());
  return world;
}
const offer = ({ github }, body, more) =>
  github.openPullRequest({ by: "sam", title: "t", body, fork: true, files: { "src/new.js": "x\n" }, ...more });
const report = ({ github }) => github.openIssue({ by: "rey", title: "Export crashes on an empty sheet" });

/** The entrypoint, the issues that exist, the event, and the requests and round trips that docs/measurements.md states. */
const RUNS = {
  "unready-assignment": [
    "unready-assignment",
    2,
    ({ github }) => github.assign({ number: 2, by: "maya", assignee: "oz-agent" }),
    4,
    3,
  ],
  "enforce, allowed": ["enforce", 2, (world) => offer(world, "Fixes #1"), 6, 1],
  "enforce, closed": ["enforce", 2, (world) => offer(world, "Fixes #2"), 8, 3],
  "review, one finding": ["review", 2, (world) => offer(world, "Fixes #1"), 14, 5],
  "triage among 200 issues": ["triage", 200, report, 12, 5],
  "triage among 200 issues, builtin": ["triage", 200, report, 8, 4, { agent: { backend: "builtin" } }],
};

for (const [name, [entrypoint, issues, act, requests, roundTrips, config]] of Object.entries(RUNS)) {
  Deno.test(`${name} takes ${requests} requests in ${roundTrips} round trips`, async () => {
    await using world = await start(issues, config);
    const event = await act(world);
    world.github.settings.latencyMs = 300;
    assert.equal((await world.run(event, { entrypoint })).outcome, "done");
    assert.deepEqual(
      [world.requests().length, world.github.roundTrips()],
      [requests, roundTrips],
      world.requests().map(({ method, path }) => `${method} ${path}`).join("\n"),
    );
  });
}

for (const config of [{}, { agent: { backend: "builtin" } }]) {
  Deno.test(`an idle sweep takes 4 requests among 600 issues, and at most 3 more for each recent pull request (${config.agent?.backend ?? "command"})`, async () => {
    await using world = await start(600, config);
    const sweep = async () => (await world.run(world.github.schedule()), world.requests().length);
    assert.equal(await sweep(), 4);
    const kinds = [["Fixes #1"], ["Fixes #2"], ["", { files: { "a.md": "a" } }], ["", { linkedIssues: [1] }], [
      "Fixes #1",
      { draft: true },
    ], ["#2", { at: hoursAgo(99) }]];
    for (const [index, [body, more]] of kinds.entries()) {
      const { number } = await offer(world, body, { by: `user${index}`, ...more });
      world.github.comment({ number, by: "rey", body: "Nice." });
    }
    await sweep();
    const idle = await sweep();
    assert.deepEqual(world.writes(), []);
    assert.ok(idle <= 5 + 3 * kinds.length, world.requests().map(({ path }) => path).join("\n"));
  });
}

for (const [backend, each] of [["command", 8], ["builtin", 6]]) {
  Deno.test(`each issue of a backlog takes at most ${each} requests (${backend})`, async () => {
    await using world = await start(8, backend === "builtin" ? { agent: { backend } } : {});
    const take = async (size) => {
      const event = world.github.dispatch({ by: "maya", inputs: { workflow: "sweep" } });
      const { endings } = await world.run(event, { env: { OZMA_BACKLOG: String(size) } });
      assert.equal(endings.filter(({ workflow }) => workflow === "triage").length, size);
      return world.requests().length;
    };
    const [one, four] = [await take(1), await take(4)];
    assert.ok(four - one <= 3 * each, `${one} for one issue, ${four} for four`);
    assert.ok(one - each <= 2 + 8);
  });
}
