import assert from "node:assert/strict";
import { assertSaid, BOT, DEFAULT_SCRIPT, hoursAgo, startWorld } from "../../support/world.ts";

const BRANCH = "oz-agent/implement-issue-1";

/** Ozma's own pull request is #2. */
async function start(config = {}) {
  const disabled_workflows = ["review", "enforce", "triage"];
  const world = await startWorld({ config: { fix: { attempts: 2 }, disabled_workflows, ...config } });
  world.github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-implement" }));
  const tries = [1, 2, 3].map((index) => ({ answer: { summary: "Try." }, files: { "src/fix.js": `try ${index}\n` } }));
  world.agent("pr-comment", ...tries);
  return world;
}
const fail = ({ github }, more) => github.reportCheck({ number: 2, name: "test", result: "failure", ...more });
const sweep = (world) => world.run(world.github.schedule());
const paid = (world) => world.calls("pr-comment").length;

const WAYS = {
  "a workflow's end": (world) => world.run(fail(world)),
  "another service's check, in three jobs": (world) => world.runInPhases(fail(world, { app: "circleci" })),
  "the sweep": (world) => (fail(world, { app: "status" }), sweep(world)),
  "the sweep, of signed commits": (world) => (fail(world), sweep(world)),
};
for (const [name, turnRed] of Object.entries(WAYS)) {
  Deno.test(`${name} starts as many repairs as are allowed, and then Ozma says once what still fails`, async () => {
    await using world = await start(name.includes("signed") ? { commits: { signed: "always" } } : {});
    for (const count of [1, 2]) {
      const { outcome, notes } = await turnRed(world);
      assert.equal(outcome, "done", notes);
      assert.equal(await world.github.origin.read(BRANCH, "src/fix.js"), `try ${count}\n`);
    }
    await turnRed(world);
    await turnRed(world);
    assert.equal(paid(world), 2);
    assert.equal(world.comments(2).length, 3);
    assert.match(world.comments(2)[2].body, /Still failing on `\w{7}`: `test`[^]*I've stopped/);

    await world.run(world.github.comment({ number: 2, by: "maya", body: "/oz-fix" }));
    assert.equal(paid(world), 3);
  });
}

for (const [name, step] of [["changes nothing", { answer: { summary: "No idea." } }], ["fails", { shell: "exit 1" }]]) {
  Deno.test(`a head whose repair ${name} gets no second one, even if the comment is deleted`, async () => {
    await using world = await start();
    world.agent("pr-comment", step, step);
    const event = fail(world);
    await world.run(event);
    const [comment] = world.comments(2);
    if (step.answer) assert.match(comment.body, /No idea\.[^]*Still failing[^]*won't try again/);
    for (const again of [event, fail(world, { name: "lint" }), world.github.schedule()]) {
      await world.run(again);
      assert.deepEqual(world.writes(), []);
    }
    world.github.deleteComment({ id: comment.id, by: "maya" });
    await sweep(world);
    assert.deepEqual(world.writes(), []);
  });
}

const LEFT_ALONE = {
  "a person has pushed": async (world) => {
    await world.github.push({ number: 2, by: "noor", files: { "mine.js": "mine\n" } });
    await world.run(world.github.comment({ number: 2, by: "maya", body: "@oz-agent tidy up" }));
    return fail(world);
  },
  "the check fails on the base too": (world) => (fail(world, { number: undefined }), fail(world)),
  "another check is still running": (world) => (fail(world, { name: "slow", result: "pending" }), fail(world)),
  "the check was cancelled": (world) => fail(world, { result: "cancelled" }),
  "the check passed when it ran again": (world) => [fail(world), fail(world, { result: "success" })][0],
  "the pull request was closed": (world) => [fail(world), world.github.closeThread({ number: 2, by: "maya" })][0],
  "another workflow opened the pull request": async (world) => {
    const { number } = await world.github.openPullRequest({ by: BOT, title: "Release", files: { "v.txt": "2" } });
    return fail(world, { number });
  },
  "attempts are off": fail,
};
for (const [name, arrange] of Object.entries(LEFT_ALONE)) {
  Deno.test(`nothing is repaired or said when ${name}`, async () => {
    await using world = await start(name === "attempts are off" ? { fix: {} } : {});
    for (const event of [await arrange(world), world.github.schedule()]) {
      const { outcome, notes } = await world.run(event);
      assert.equal(outcome, "skipped", notes);
      assert.deepEqual(world.writes(), []);
    }
  });
}

Deno.test("a check that never ends is not waited for, and no stranger is heard where no maintainer asked", async () => {
  await using world = await start();
  fail(world, { name: "sign-off", result: "pending" });
  world.github.state.checks.at(-1).at = hoursAgo(2);
  world.github.comment({ number: 2, by: "sam", body: "A STRANGER'S WISH" });
  world.github.comment({ number: 2, by: "maya", body: "A MAINTAINER'S HINT" });
  assertSaid(await world.run(fail(world)), "complete_pushed");
  const [{ prompt }] = world.calls("pr-comment");
  assert.match(prompt, /A MAINTAINER'S HINT/);
  assert.doesNotMatch(prompt, /A STRANGER'S WISH/);
});

Deno.test("the sweep settles a conflict, and the base's commits are not taken for a person's push", async () => {
  await using world = await start();
  const base = await world.github.commit({ by: "maya", files: { "src/fix.js": "theirs\n" } });
  assertSaid(await sweep(world), "complete_merged");
  await world.github.origin.git(["merge-base", "--is-ancestor", base, BRANCH]);
  assertSaid(await world.run(fail(world)), "complete_pushed");
});
