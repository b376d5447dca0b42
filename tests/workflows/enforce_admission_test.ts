// Admission across events: what lets a pull request through, and that it is never closed afterwards.

import assert from "node:assert/strict";
import { assertSaid, DEFAULT_SCRIPT, hoursAgo, startWorld } from "../support/world.ts";

const CODE = { "src/new.js": "code();\n" };
const DOCS = { "docs/a.md": "a\n" };
const BUILTIN = { agent: { backend: "builtin" } };

/** #1 is ready, #2 is not, and the pull request is #3. */
async function start({ enforce, ...config } = {}, more = {}) {
  const world = await startWorld({ config: { enforce: { mode: "close", ...enforce }, ...config }, ...more });
  world.github.openIssue({ by: "rey", title: "Ready", labels: ["ready-to-implement"], at: hoursAgo(100) });
  world.github.openIssue({ by: "rey", title: "An idea", at: hoursAgo(100) });
  world.agent("review", DEFAULT_SCRIPT.review());
  return world;
}
const offer = ({ github }, more) =>
  github.openPullRequest({ by: "sam", title: "A change", body: "", files: CODE, fork: true, ...more });
const sweep = (world) => world.run(world.github.schedule());
const notices = (world) => world.comments(3).filter(({ marker }) => marker.workflow === "enforce-pr-issue-state");
const isOpen = ({ github }) => github.thread(3).state === "open";
const push = (files, more) => (github) => github.push({ number: 3, by: "sam", files, ...more });

const LOSSES = {
  "gains an image": [{ files: DOCS }, push({ "docs/a.png": "png" })],
  "gains code": [{ files: DOCS }, push(CODE)],
  "is force-pushed to code": [{ files: DOCS }, push(CODE, { force: true })],
  "sees its issue lose the label": [
    { body: "Fixes #1" },
    (github) => github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" }),
  ],
  "sees its issue closed": [{ body: "Fixes #1" }, (github) => github.closeThread({ number: 1, by: "maya" })],
  "drops the link from its description": [
    { body: "Fixes #1" },
    (github) => github.edit({ number: 3, by: "sam", body: "Fixes #2" }),
  ],
  "drops the link from its title": [
    { title: "Do #1" },
    (github) => github.edit({ number: 3, by: "sam", title: "Do it" }),
  ],
  "loses its exempting label": [
    { labels: ["bug"] },
    (github) => github.unlabel({ number: 3, by: "maya", label: "bug" }),
  ],
};
for (const [name, [opening, lose]] of Object.entries(LOSSES)) {
  Deno.test(`with no review to record it, a pull request that passed and then ${name} stays open`, async () => {
    await using world = await start({ ...BUILTIN, enforce: { exempt: { labels: ["bug"] } } });
    const { github } = world;
    const opened = await offer(world, opening);
    await world.run(opened);
    await lose(github);
    await sweep(world);
    assert.ok(isOpen(world), "the sweep closed it");
    await world.run(opened);
    assert.ok(isOpen(world), "its first event, delivered again, closed it");
    github.closeThread({ number: 3, by: "sam" });
    await world.run(github.reopen({ number: 3, by: "sam" }));
    assert.ok(isOpen(world), "its author's reopening closed it");
  });
}

Deno.test("a pull request that passed stays open once its issue is deleted", async () => {
  await using world = await start(BUILTIN);
  await world.run(await offer(world, { body: "For #1" }));
  world.github.thread(1).gone = "deleted";
  await sweep(world);
  assert.ok(isOpen(world));
});

for (const delivered of [true, false]) {
  Deno.test(`markdown that gains code is warned and reviewed (the event is ${delivered ? "delivered" : "lost"})`, async () => {
    await using world = await start();
    await world.run(await offer(world, { files: DOCS }));
    const pushed = await push(CODE)(world.github);
    await (delivered ? world.run(pushed) : sweep(world));
    assert.match(notices(world)[0].body, /^@sam [^]*stays open/);
    assert.equal(world.calls("review").length, 2);
    await world.run(await push({ "b.js": "b\n" })(world.github));
    assert.equal(world.calls("review").length, 3, "the warning ended its reviews");
    assert.ok(isOpen(world));
  });
}

Deno.test("a pull request whose issue loses the label is still reviewed, and is told nothing", async () => {
  await using world = await start();
  await world.run(await offer(world, { body: "Fixes #1" }));
  world.github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" });
  await world.run(await push({ "b.js": "b\n" })(world.github));
  assert.equal(world.calls("review").length, 2);
  assert.deepEqual(notices(world), []);
});

Deno.test("an invited spec may bring an image in its own folder, and nothing else", async () => {
  await using world = await start(BUILTIN);
  const spec = { "specs/GH2/product.md": "p\n", "specs/GH2/mock.png": "png" };
  const stateOf = async (files) => {
    const opened = await offer(world, { files });
    await world.run(opened);
    return world.github.thread(opened.number).state;
  };
  assert.equal(await stateOf(spec), "closed", "nobody had invited it");
  world.github.label({ number: 2, by: "maya", label: "ready-to-spec" });
  assert.equal(await stateOf(spec), "open");
  assert.equal(await stateOf({ ...spec, ...CODE }), "closed");
});

Deno.test("a finished issue lets through only a backport of its fix", async (t) => {
  await using world = await start(BUILTIN);
  const { github } = world;
  await github.commit({ by: "maya", branch: "release", files: { "r.txt": "r" } });
  github.closeThread({ number: 1, by: "maya" });
  for (
    const [body, base, state] of [
      ["See #1", "main", "closed"],
      ["Fixes #1", "main", "closed"],
      ["See #1", "release", "closed"],
      ["Fixes #1", "release", "open"],
      ["Backport of the fix for #1", "release", "open"],
    ]
  ) {
    await t.step(`"${body}" onto ${base} is ${state}`, async () => {
      const opened = await offer(world, { body, base });
      const run = await world.run(opened);
      assert.equal(github.thread(opened.number).state, state);
      if (state === "closed") assertSaid(run, "rationale_closed_issue");
    });
  }
});

for (const fork of [false, true]) {
  Deno.test(`a maintainer's approval takes the warning down, and a stranger's does not (fork: ${fork})`, async () => {
    await using world = await start({ ...BUILTIN, enforce: { mode: "warn" } });
    await world.run(await offer(world, { body: "#2", fork }));
    const approve = async (by) => {
      const approved = await world.github.review({ number: 3, by, verdict: "APPROVE" });
      await (fork ? sweep(world) : world.run(approved));
    };
    await approve("rey");
    assert.equal(notices(world).length, 1);
    await approve("noor");
    assert.equal(notices(world).length, 0);
    await sweep(world);
    assert.deepEqual(world.writes(), []);
  });
}

Deno.test("a warning that a maintainer deleted stays deleted", async () => {
  await using world = await start({ ...BUILTIN, enforce: { mode: "warn" } });
  const opened = await offer(world, { body: "#2" });
  await world.run(opened);
  world.github.thread(3).comments.length = 0;
  for (const event of [world.github.schedule(), opened, await push({ "b.js": "b\n" })(world.github)]) {
    await world.run(event);
    assert.deepEqual(world.writes(), []);
  }
});

Deno.test("with the mode unset, auto says nothing until the repository has the ready label", async () => {
  await using world = await startWorld({ config: { ...BUILTIN, labels: { ready_to_implement: "accepted" } } });
  await world.run(await offer(world));
  assert.deepEqual(world.writes(), []);
  await sweep(world);
  assert.deepEqual(world.writes(), []);
  world.github.openIssue({ by: "maya", title: "Ready", labels: ["accepted"] });
  await world.run(await offer(world));
  assert.match(world.comments(3)[0].body, /labelled `accepted`/);
});

Deno.test("exempt authors, labels and paths, and the vouched, need no issue", async (t) => {
  const exempt = { authors: ["Kim"], labels: ["bug"], paths: ["examples/", "*.txt"] };
  await using world = await start({ ...BUILTIN, enforce: { exempt } }, { files: { ".github/VOUCHED.td": "ola\n" } });
  const cases = {
    "an author": [{ by: "kim" }, "open"],
    "a vouched author": [{ by: "Ola" }, "open"],
    "a label": [{ labels: ["bug"] }, "open"],
    "paths, beside markdown": [{ files: { "examples/a.js": "a", "b.txt": "b", ...DOCS } }, "open"],
    "not paths beside code": [{ files: { "b.txt": "b", ...CODE } }, "closed"],
  };
  for (const [name, [more, state]] of Object.entries(cases)) {
    await t.step(name, async () => {
      const opened = await offer(world, more);
      await world.run(opened);
      assert.equal(world.github.thread(opened.number).state, state);
    });
  }
});

Deno.test("an exempting label reopens the pull request, and its review follows", async () => {
  await using world = await start({ enforce: { exempt: { labels: ["bug"] } } });
  await world.run(await offer(world, { body: "#2" }));
  await world.runInPhases(world.github.label({ number: 3, by: "maya", label: "bug" }));
  assert.ok(isOpen(world));
  assert.equal(world.github.pullRequest(3).pull.reviews.length, 1);
});

Deno.test("no model is paid for the denounced, unless a maintainer asks", async () => {
  await using world = await start({ enforce: { mode: "warn" } }, { files: { ".github/VOUCHED.td": "-sam spam\n" } });
  const { github } = world;
  await world.run(await offer(world, { body: "Fixes #1" }));
  await world.run(await offer(world));
  assert.match((await world.run(github.openIssue({ by: "sam", title: "Spam" }))).notes, /denounced/);
  for (const by of ["sam", "rey"]) await world.run(github.comment({ number: 3, by, body: "/oz-review" }));
  await sweep(world);
  assert.deepEqual(world.calls().map(({ task }) => task), []);
  await world.run(github.comment({ number: 3, by: "maya", body: "/oz-review" }));
  assert.equal(world.calls("review").length, 1);
});

Deno.test("closing takes at most 10 requests, even where another bot has commented first", async () => {
  await using world = await start();
  const opened = await offer(world, { body: "Fixes #2" });
  world.github.comment({ number: 3, by: "ci[bot]", body: "A preview is ready." });
  await world.run(opened);
  assert.ok(!isOpen(world));
  assert.ok(world.requests().length <= 10, world.requests().map(({ path }) => path).join("\n"));
});

Deno.test("a fix for an issue that does not exist is told so", async () => {
  await using world = await start(BUILTIN);
  await world.run(await offer(world, { body: "Fixes #999, in colour #123456" }));
  assert.match(notices(world)[0].body, /couldn't find #999: no such issue exists/);
  assert.doesNotMatch(notices(world)[0].body, /123456|doesn't name one|How to contribute/);
});

for (const readOnlyToken of [false, true]) {
  Deno.test(`in a private repository, a fork's pull_request event is taken if it can write (${!readOnlyToken})`, async () => {
    await using world = await start({}, { settings: { readOnlyToken } });
    for (const body of ["#2", "#1"]) {
      const event = await offer(world, { body, eventName: "pull_request" });
      event.payload.repository.private = true;
      const run = await world.run(event);
      assert.notEqual(run.outcome, "failed", run.notes);
      assert.equal(/read-only token/.test(run.notes), readOnlyToken);
    }
    assert.equal(isOpen(world), readOnlyToken);
    assert.equal(world.calls("review").length, readOnlyToken ? 0 : 1);
  });
}

Deno.test("the ready label reopens what was closed for want of it, and invites nobody else", async () => {
  await using world = await start();
  await world.run(await offer(world, { body: "Fixes #2" }));
  await world.runInPhases(world.github.label({ number: 2, by: "maya", label: "ready-to-implement" }));
  assert.ok(isOpen(world));
  assert.deepEqual(world.comments(2), []);
  await sweep(world);
  assert.equal(world.calls("review").length, 1);
});
