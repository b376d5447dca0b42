import assert from "node:assert/strict";
import { BOT, DEFAULT_SCRIPT, hoursAgo, startWorld } from "../support/world.ts";

async function start(config = {}) {
  const world = await startWorld({ config: { enforce: { mode: "close" }, ...config } });
  world.agent("triage", DEFAULT_SCRIPT.triage());
  world.agent("review", DEFAULT_SCRIPT.review());
  return world;
}
const issue = ({ github }, more = {}) => github.openIssue({ by: "rey", title: "A report", ...more });
const offer = ({ github }, more = {}) =>
  github.openPullRequest({ by: "sam", title: "A change", files: { "src/new.js": "x\n" }, fork: true, ...more });
const working = (number, run) =>
  `On it.\n\n<!-- oz-agent-metadata: {"type":"issue-status","workflow":"respond-to-triaged-issue","issue":${number},"github_run_id":"${run}","status":"working"} -->`;
const statesOf = (world) =>
  world.pulls().map(({ number, state, pull }) => `#${number} ${state}, reviews: ${pull.reviews.length}`);
const triaged = (world) =>
  world.github.state.threads.filter(({ labels }) => labels.includes("triaged")).map(({ number }) => number);

for (const form of ["run", "runInPhases"]) {
  Deno.test(`a sweep does what blocked events would have done, then nothing (${form})`, async () => {
    await using world = await start();
    const { github } = world;
    issue(world, { labels: ["ready-to-implement"], at: hoursAgo(100) });
    issue(world, { at: hoursAgo(100) });
    issue(world);
    await offer(world, { body: "Fixes #1" });
    await offer(world, { body: "Fixes #2" });
    await offer(world, { body: "Fixes #2", at: hoursAgo(100) });
    github.comment({ number: 6, by: "sam", body: "Any news?" });
    await offer(world);
    world.agent("enforce", { answer: { matched: true, issue_number: 1, rationale: "Yes." } });

    assert.equal((await world[form](github.schedule())).outcome, "done");
    assert.deepEqual(triaged(world), [3]);
    assert.deepEqual(statesOf(world), [
      "#4 open, reviews: 1",
      "#5 closed, reviews: 0",
      "#6 open, reviews: 0",
      "#7 open, reviews: 1",
    ]);
    assert.equal((await world[form](github.schedule())).outcome, "skipped");
    assert.deepEqual(world.writes(), []);

    github.label({ number: 2, by: "maya", label: "ready-to-implement" });
    await world[form](github.schedule());
    assert.equal(github.thread(5).state, "open");
  });
}

Deno.test("a sweep answers a maintainer's mention in a fork's thread or review, once", async () => {
  await using world = await start({ enforce: { mode: "off" }, disabled_workflows: ["review"] });
  const { github } = world;
  world.agent("pr-comment", { answer: { summary: "Answered." } });
  await offer(world);
  for (const by of ["maya", "sam"]) {
    await github.inlineComment({ number: 1, by, path: "src/new.js", line: 1, body: "@oz-agent why?" });
  }
  await github.review({ number: 1, by: "noor", body: "@oz-agent and this?" });
  for (const _ of [1, 2]) await world.runInPhases(github.schedule());
  assert.equal(world.calls().length, 2, "agent runs");
  assert.equal(world.comments(1).length, 1, "replies to the review");
  assert.equal(
    github.pullRequest(1).pull.inlineComments.filter(({ author }) => author === BOT).length,
    1,
    "inline replies",
  );
});

Deno.test("a sweep ends abandoned comments, and leaves alone a thread whose run is under way", async () => {
  await using world = await start();
  const { github } = world;
  Object.assign(github.state.runs, {
    1: { status: "completed", conclusion: "cancelled" },
    2: { status: "in_progress" },
  });
  for (const number of [1, 2]) github.comment({ number: issue(world).number, by: BOT, body: working(number, number) });
  await world.run(github.schedule());
  assert.match(world.comments(1)[0].body, /^On it\.\n\nThis run stopped/);
  assert.deepEqual(triaged(world), [1]);
  assert.deepEqual(world.comments(2).map(({ body }) => body), [working(2, 2)]);
});

Deno.test("one item's failure stops no other, and is retried only twice", async () => {
  await using world = await start();
  issue(world);
  issue(world);
  world.agent("triage", { answer: "" }, { answer: "" }, DEFAULT_SCRIPT.triage(), { answer: "" });
  assert.equal((await world.run(world.github.schedule())).outcome, "failed");
  assert.deepEqual(triaged(world), [2]);
  const outcomes = [];
  for (const _ of [1, 2, 3]) outcomes.push((await world.run(world.github.schedule())).outcome);
  assert.deepEqual(outcomes, ["failed", "failed", "skipped"]);
  assert.equal(world.comments(1).length, 1, "comments on the failure");
});

Deno.test("a sweep stops at its limit of items and before the rate limit, and says what is left", async () => {
  await using world = await start({ sweep: { max_items: 2 } });
  for (const _ of [1, 2, 3, 4]) issue(world);
  assert.match((await world.run(world.github.schedule())).notes, /left for the next sweep: 2 \(#3, #4\)/);
  world.github.settings.remaining.core = 150;
  assert.match((await world.run(world.github.schedule())).notes, /#3, #4[^]*spare the rate limit/);
  assert.deepEqual(triaged(world), [1, 2]);
});

Deno.test("a backlog is taken oldest first, resumes, and splits into shards without overlap", async () => {
  await using world = await start({ agent: { backend: "builtin" } });
  for (let index = 0; index < 7; index++) {
    issue(world, { title: `Topic ${"abcdefg"[index].repeat(5)}`, at: hoursAgo(900 - index) });
  }
  const take = async (env) => {
    const run = await world.run(world.github.dispatch({ by: "maya", inputs: { workflow: "sweep" } }), { env });
    return run.endings.filter(({ workflow }) => workflow === "triage").map(({ number }) => number);
  };
  assert.deepEqual(await take({}), []);
  assert.deepEqual(await take({ OZMA_BACKLOG: "2" }), [1, 2]);
  assert.deepEqual(await take({ OZMA_BACKLOG: "9", OZMA_SHARD: "1/2" }), [3, 5, 7]);
  assert.deepEqual(await take({ OZMA_BACKLOG: "9", OZMA_SHARD: "2/2" }), [4, 6]);
});

Deno.test("a sweep does not close for a push, and reviews what a maintainer reopened long ago", async () => {
  await using world = await start();
  const { github } = world;
  await world.run(await offer(world, { files: { "a.md": "a" } }));
  await github.push({ number: 1, by: "sam", files: { "src/new.js": "x\n" } });
  await offer(world, { at: hoursAgo(100) });
  github.closeThread({ number: 2, by: BOT, at: hoursAgo(99) });
  github.reopen({ number: 2, by: "maya", at: hoursAgo(98) });
  await github.push({ number: 2, by: "sam", files: { "b.js": "b" } });
  await world.run(github.schedule());
  assert.deepEqual(statesOf(world), ["#1 open, reviews: 2", "#2 open, reviews: 1"]);
});

Deno.test("a sweep lifts the warning on an idle pull request once its issue is ready", async () => {
  await using world = await start({ enforce: { mode: "warn" } });
  const { github } = world;
  issue(world, { at: hoursAgo(100) });
  await world.run(await offer(world, { body: "#1", at: hoursAgo(99) }));
  github.thread(2).updatedAt = github.thread(2).comments[0].updatedAt = hoursAgo(98);
  github.label({ number: 1, by: "maya", label: "ready-to-implement" });
  await world.run(github.schedule());
  assert.deepEqual(world.comments(2), []);
  assert.equal(world.calls("review").length, 1, "reviews");
});

Deno.test("a sweep reopens a pull request that is not among the 100 last updated", async () => {
  await using world = await start({ agent: { backend: "builtin" } });
  const { github } = world;
  issue(world, { at: hoursAgo(100) });
  await world.run(await offer(world, { body: "Fixes #1", at: hoursAgo(99) }));
  github.thread(2).updatedAt = github.thread(2).comments[0].updatedAt = hoursAgo(98);
  await offer(world, { by: "noor", at: hoursAgo(50) });
  for (let number = 4; number < 150; number++) github.state.threads.push({ ...github.thread(3), number });
  github.label({ number: 1, by: "maya", label: "ready-to-implement" });
  await world.run(github.schedule());
  assert.equal(github.thread(2).state, "open");
});

for (
  const [list, outcome, triages, closes] of [
    ["pulls/comments", "done", true, true],
    ["issues/comments", "failed", true, true],
    ["issues/events", "done", true, true],
    ["pulls", "failed", true, false],
    ["issues", "failed", false, true],
  ]
) {
  Deno.test(`a lasting 502 on the list of ${list} stops nothing else`, async () => {
    await using world = await start({ agent: { backend: "builtin" } });
    const { github } = world;
    issue(world, { title: "broken" });
    await offer(world, { body: "Fixes #1" });
    github.comment({ number: 2, by: "sam", body: "Thanks." });
    const failure = { status: 502, body: { message: "Bad Gateway" } };
    github.intercept(({ path }) => path === `/repos/acme/widgets/${list}` ? failure : undefined);
    const run = await world.run(github.schedule(), { env: { OZMA_REQUEST_TIMEOUT_SECONDS: "3" } });
    assert.equal(run.outcome, outcome, run.notes);
    assert.equal(run.endings.some(({ workflow }) => workflow === "triage"), triages);
    assert.equal(github.thread(2).state === "closed", closes);
    if (list !== "issues/events") assert.match(run.notes, /502/);
  });
}

Deno.test("old pull requests that were only commented on cost an idle sweep nothing each", async () => {
  await using world = await start();
  const { github } = world;
  issue(world, { labels: ["ready-to-implement"], at: hoursAgo(200) });
  for (let index = 0; index < 20; index++) {
    const body = index % 2 ? "Fixes #1" : "";
    const { number } = await offer(world, { by: `user${index}`, body, at: hoursAgo(100) });
    github.comment({ number, by: "rey", body: "Any news?" });
  }
  await world.run(github.schedule());
  assert.equal(world.writes().length, 0);
  assert.ok(world.requests().length <= 12, world.requests().map(({ path }) => path).join("\n"));
});

Deno.test("pull requests that have not changed since their notice cost an idle sweep nothing each", async () => {
  await using world = await start();
  issue(world, { at: hoursAgo(200) });
  for (let index = 0; index < 10; index++) await world.run(await offer(world, { body: "Fixes #1" }));
  await world.run(world.github.schedule());
  assert.ok(world.requests().length <= 6, world.requests().map(({ path }) => path).join("\n"));
});

const LOOKED_AT = {
  "reviewed markdown": [{ files: { "a.md": "a" } }, 1],
  "a warning": [{ body: "Fixes #1" }, 2],
};
for (const [name, [more, each]] of Object.entries(LOOKED_AT)) {
  Deno.test(`a new pull request with ${name} costs an idle sweep no more than ${each} of its requests`, async () => {
    await using world = await start({ enforce: { mode: "warn" } });
    world.agent("review", { answer: { summary: "Fine.", comments: [] } });
    issue(world, { at: hoursAgo(200) });
    for (const by of ["sam", "kim", "ola"]) await world.run(await offer(world, { by, ...more }));
    await world.run(world.github.schedule());
    const paths = world.requests().map(({ path }) => path);
    assert.ok(paths.length <= 6 + 3 * each, paths.join("\n"));
  });
}

for (const form of ["run", "runInPhases"]) {
  Deno.test(`a sweep carries out a maintainer's command whose event was lost, once (${form})`, async () => {
    await using world = await start();
    const { github } = world;
    world.agent("implementation", DEFAULT_SCRIPT.implementation());
    const [command] = ["maya", "sam"].map((by) => {
      const { number } = issue(world, { labels: ["ready-to-implement"], at: hoursAgo(100) });
      return github.comment({ number, by, body: "/oz-implement" });
    });
    await world[form](github.schedule());
    assert.match(github.pullRequest(3).body, /^Closes #1$/m);

    await world[form](command);
    for (const { id } of world.comments(1)) github.deleteComment({ id, by: "maya" });
    await world[form](github.schedule());
    assert.equal(world.calls("implementation").length, 1);
    assert.deepEqual(world.comments(1), []);
  });
}

Deno.test("an edit that a comment hides still reopens an old pull request", async () => {
  await using world = await start({ agent: { backend: "builtin" } });
  const { github } = world;
  await world.run(await offer(world, { at: hoursAgo(99) }));
  github.thread(1).comments[0].updatedAt = hoursAgo(98);
  issue(world, { labels: ["ready-to-implement"], at: hoursAgo(50) });
  github.edit({ number: 1, by: "sam", body: "Fixes #2" });
  github.comment({ number: 1, by: "sam", body: "Done." });
  await world.run(github.schedule());
  assert.equal(github.thread(1).state, "open");
});

for (const [timeout_minutes, tasks] of [[30, [6, 5, 4, 3]], [50, [6, 5]], [200, [6]]]) {
  Deno.test(`three jobs get the newest reviews that fit the job, at ${timeout_minutes} minutes each`, async () => {
    await using world = await start({ agent: { timeout_minutes } });
    for (let index = 0; index < 6; index++) await offer(world, { by: "noor" });
    const { prepare } = await world.runInPhases(world.github.schedule());
    const reviewed = world.pulls().filter(({ pull }) => pull.reviews.length).map(({ number }) => number);
    assert.deepEqual(reviewed.toReversed(), tasks);
    assert.match(prepare.notes, /left for the next sweep[^]*120 minutes/);
  });
}

Deno.test("a sweep leaves a thread to its event's run, which has left no comment", async () => {
  await using world = await start();
  issue(world, { title: "Being triaged" });
  issue(world);
  Object.assign(world.github.state.runs, {
    1: { status: "in_progress", title: "Being triaged" },
    2: { status: "in_progress" },
  });
  await world.run(world.github.schedule(), { runId: "2" });
  assert.deepEqual(triaged(world), [2]);
});
