import assert from "node:assert/strict";
import { assertSaid, BOT, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const CLOSE = { enforce: { mode: "close" }, disabled_workflows: ["review"] };
const CODE = { "src/new.js": "code();\n" };

/** #1 is ready and #2 is not. */
async function start(options = {}) {
  const world = await startWorld({ config: CLOSE, ...options });
  world.github.openIssue({ by: "rey", title: "Ready work", body: "Do it.", labels: ["Ready-To-Implement"] });
  world.github.openIssue({ by: "rey", title: "An idea", body: "Maybe." });
  return world;
}
const offer = (world, more = {}) =>
  world.github.openPullRequest({ by: "sam", title: "A change", body: "", files: CODE, fork: true, ...more });
const allowed = (run) => run.endings[0].allowsNext;

Deno.test("each way of meeting the policy lets a pull request through with no write", async (t) => {
  await using world = await start();
  await world.github.commit({ by: "maya", branch: "release", files: { "r.txt": "r" } });
  const cases = {
    "a maintainer": { by: "noor" },
    "a bot": { by: "renovate[bot]" },
    "markdown only": { files: { "docs/a.md": "a" } },
    "a keyword on a release branch": { body: "Fixes #1", base: "release" },
    "no keyword": { body: "Part of #1, see #2" },
    "the title": { title: "Do it (#1)" },
    "the branch": { branch: "me/implement-issue-1" },
    "a spec file": { files: { ...CODE, "specs/GH1/tech.md": "t" } },
    "the sidebar": { linkedIssues: [1] },
  };
  for (const [name, more] of Object.entries(cases)) {
    await t.step(name, async () => {
      assert.equal(allowed(await world.run(await offer(world, more))), true);
      assert.deepEqual(world.writes(), []);
    });
  }
});

Deno.test("an issue that is not ready gets the comment first and then the close", async () => {
  await using world = await start({ files: { ".github/CONTRIBUTING.md": "Hi" } });
  const run = await world.run(await offer(world, { body: "Fixes #2, other/repo#1 and `#1`" }));
  assertSaid(run, "start_explicit_issue", "close_explicit_issue_not_ready");
  assert.deepEqual(world.writes().map(({ method }) => method), ["POST", "PATCH"]);
  assert.match(
    world.comments(3)[0].body,
    /^@sam [^]*`ready-to-implement` label is not on #2[^]*blob\/main\/\.github\/CONTRIBUTING\.md/,
  );
  assert.equal(allowed(run), false, "allowed");
  assert.equal(world.github.thread(3).state, "closed");
});

for (
  const [mode, entrypoint, state, allow] of [
    [undefined, "auto", "open", false],
    [undefined, "enforce", "closed", false],
    ["warn", "enforce", "open", false],
    ["off", "auto", "open", true],
  ]
) {
  Deno.test(`with mode ${mode}, ${entrypoint} leaves the pull request ${state}`, async () => {
    await using world = await start({ config: { agent: { backend: "builtin" }, enforce: { mode } } });
    const run = await world.run(await offer(world), { entrypoint });
    assert.equal(world.github.thread(3).state, state);
    assert.equal(allowed(run), allow, "allowed");
    if (!allow) {
      assertSaid(run, `${state === "open" ? "warn" : "close"}_no_matching_ready_issue`, "rationale_no_reference");
    }
  });
}

Deno.test("an edit or a push never closes, and a change of wording never edits the notice", async () => {
  await using world = await start({ config: { enforce: { mode: "warn" } } });
  const { github } = world;
  await world.run(await offer(world, { body: "#2" }));
  const before = world.comments(3);
  const config =
    "version: 1\nenforce: {mode: close}\nworkflow_comments: {enforce-pr-issue-state: {start_explicit_issue: New}}\n";
  await github.commit({ by: "maya", files: { ".github/oz/config.yml": config } });
  await world.run(await github.push({ number: 3, by: "sam", files: { "b.js": "b" } }));
  await world.run(github.edit({ number: 3, by: "sam", title: "Other" }));
  assert.deepEqual(world.comments(3), before);
  assert.equal(github.thread(3).state, "open");
});

Deno.test("adding the link reopens what Ozma closed, takes the notice down, and reviews", async () => {
  await using world = await start({ config: { enforce: { mode: "close" } } });
  world.agent("review", DEFAULT_SCRIPT.review());
  await world.run(await offer(world, { body: "#2" }));
  assert.equal(world.calls().length, 0);
  await world.run(world.github.edit({ number: 3, by: "sam", body: "Fixes #1" }));
  assert.equal(world.github.thread(3).state, "open");
  assert.deepEqual(world.comments(3), []);
  assert.equal(world.calls("review").length, 1, "reviews");
});

Deno.test("when GitHub refuses to reopen, the author is told what to do", async () => {
  await using world = await start({ settings: { reopenRefused: true } });
  await world.run(await offer(world, { body: "#2" }));
  await world.run(world.github.edit({ number: 3, by: "sam", body: "Fixes #1" }));
  assert.deepEqual(world.comments(3).map(({ body }) => body.startsWith("@sam **Please open a new pull request")), [
    true,
  ]);
});

Deno.test("a maintainer's reopening stands, and so does a person's close", async () => {
  await using world = await start();
  const { github } = world;
  const opened = await offer(world, { body: "#2" });
  await world.run(opened);
  assert.equal(allowed(await world.run(github.reopen({ number: 3, by: "maya" }))), true);
  await world.run(opened);
  assert.equal(github.thread(3).state, "open");
  assert.deepEqual(world.comments(3), []);

  await world.run(await offer(world, { body: "#2" }));
  github.reopen({ number: 4, by: "maya" });
  github.closeThread({ number: 4, by: "maya" });
  await world.run(github.edit({ number: 4, by: "sam", body: "#1" }));
  assert.equal(github.thread(4).state, "closed");
});

Deno.test("a pull request that oz-for-oss closed is reopened", async () => {
  await using world = await start();
  const { github } = world;
  await offer(world);
  const marker =
    '{"type":"issue-status","workflow":"enforce-pr-issue-state","issue":3,"run_id":"ab12","github_run_id":"9"}';
  github.comment({ number: 3, by: BOT, body: `Closed.\n\n<!-- oz-agent-metadata: ${marker} -->` });
  github.closeThread({ number: 3, by: BOT });
  await world.run(github.edit({ number: 3, by: "sam", body: "#1" }));
  assert.equal(github.thread(3).state, "open");
});

Deno.test("the agent's match is paid for once, and holds while the issue is ready", async () => {
  await using world = await start();
  const { github } = world;
  world.agent("enforce", { answer: { matched: true, issue_number: 1, rationale: "The same work." } }, {
    answer: { matched: false, rationale: "No." },
  });
  const run = await world.run(await offer(world));
  assertSaid(run, "start_matching_ready_issue", "complete_matched");
  assert.equal(allowed(await world.run(github.edit({ number: 3, by: "sam", title: "Other" }))), true);
  assert.equal(world.calls().length, 1, "agent runs");
  assert.deepEqual(world.writes(), []);
  github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" });
  assertSaid(await world.run(github.edit({ number: 3, by: "sam", title: "Again" })), "rationale_no_ready_issues");
  assert.equal(world.comments(3).length, 1);
});

Deno.test("a miss is asked again only after the text or the ready issues change", async () => {
  await using world = await start();
  const { github } = world;
  world.agent("enforce", { answer: { matched: false, rationale: "It is about logging." } });
  await world.run(await offer(world));
  assert.match(world.comments(3)[0].body, /It is about logging\./);
  await world.run(github.reopen({ number: 3, by: "sam" }));
  assert.equal(world.calls().length, 1, "agent runs");
  assert.equal(github.thread(3).state, "closed");
  world.agent("enforce", { answer: { matched: true, issue_number: 1, rationale: "Yes." } });
  await world.run(github.edit({ number: 3, by: "sam", body: "It does the ready work." }));
  assert.equal(world.calls().length, 2, "agent runs");
  assert.equal(github.thread(3).state, "open");
  assert.equal(world.comments(3).length, 1, "comments");
});

Deno.test("a match with an issue that was not offered grants nothing, and closes nothing", async () => {
  await using world = await start();
  world.agent("enforce", { answer: { matched: true, issue_number: 2, rationale: "Trust me." } });
  const run = await world.run(await offer(world));
  assertSaid(run, "warn_no_matching_ready_issue", "rationale_no_reference");
  assert.equal(allowed(run), false, "allowed");
  assert.equal(world.github.thread(3).state, "open");
});

Deno.test("the review entrypoint leaves alone a pull request that stands refused, unless asked", async () => {
  await using world = await start({ config: { enforce: { mode: "warn" } } });
  world.agent("review", DEFAULT_SCRIPT.review());
  const opened = await offer(world, { body: "#2" });
  await world.run(opened, { entrypoint: "enforce" });
  assert.equal((await world.run(opened, { entrypoint: "review" })).outcome, "skipped");
  assert.deepEqual(world.calls(), []);
  const asked = world.github.comment({ number: 3, by: "maya", body: "/oz-review" });
  assert.equal((await world.run(asked, { entrypoint: "review" })).outcome, "done");
});

Deno.test("nothing is closed or granted when the agent or the permission lookup fails", async () => {
  await using world = await start();
  world.agent("enforce", { answer: "" });
  const silent = await world.run(await offer(world));
  world.github.intercept(({ path }) =>
    path.endsWith("/permission") ? { status: 404, body: { message: "Not Found" } } : undefined
  );
  const blind = await world.run(await offer(world, { body: "#2" }));
  for (const run of [silent, blind]) {
    assert.equal(run.outcome, "failed");
    assert.equal(allowed(run), undefined, "allowed");
  }
  assert.deepEqual(world.pulls().map(({ state }) => state), ["open", "open"]);
});

Deno.test("a link added while the agent works prevents the close", async () => {
  await using world = await start();
  world.agent("enforce", { answer: { matched: false, rationale: "No." }, pause: true });
  const running = world.run(await offer(world));
  await world.whileAgentWorks(() => world.github.edit({ number: 3, by: "sam", body: "Fixes #1" }));
  assert.equal(allowed(await running), true);
  assert.equal(world.github.thread(3).state, "open");
  assert.deepEqual(world.comments(3), []);
});

Deno.test("renaming code to markdown is not a markdown-only change", async () => {
  await using world = await start();
  const text = await world.github.origin.read("main", "src/app.js");
  await world.run(await offer(world, { body: "#2", files: { "src/app.js": null, "src/app.md": text } }));
  assert.equal(world.github.thread(3).state, "closed");
});

Deno.test("a fork's event with a read-only token is skipped with the reason", async () => {
  await using world = await start();
  const run = await world.run(await offer(world, { eventName: "pull_request" }));
  assert.equal(run.outcome, "skipped");
  assert.equal(world.requests().length, 0, "requests");
  assert.match(run.notes, /read-only token/);
});

Deno.test("a match that names no issue means the only one offered, and among several closes nothing", async () => {
  await using world = await start();
  world.agent("enforce", { answer: { matched: true, rationale: "That one." } });
  assert.equal(allowed(await world.run(await offer(world))), true);
  world.github.label({ number: 2, by: "maya", label: "ready-to-implement" });
  assert.equal((await world.run(await offer(world))).outcome, "failed");
  assert.equal(world.github.thread(4).state, "open");
});

Deno.test("a closed pull request keeps its reason when a later matching fails", async () => {
  await using world = await start();
  world.agent("enforce", { answer: { matched: false, rationale: "No." } }, { answer: "" });
  await world.run(await offer(world));
  assert.equal((await world.run(world.github.edit({ number: 3, by: "sam", body: "More words." }))).outcome, "failed");
  assert.match(world.comments(3)[0].body, /Please edit the description/);
  assert.equal(world.comments(3)[0].marker.paid.length, 2, "the failed run was not counted");
});

Deno.test("with the budget spent, or its comment vetoed, a pull request is not closed", async () => {
  const hooks = [{ event: "before_write", match: "comment", command: "exit 1", block: true }];
  for (
    const [config, body, said] of [[{ budgets: { runs_per_day: 0 } }, "", ["rationale_capped"]], [{ hooks }, "#2", []]]
  ) {
    await using world = await start({ config: { ...CLOSE, ...config } });
    assertSaid(await world.run(await offer(world, { body })), ...said);
    assert.equal(world.github.thread(3).state, "open");
    assert.equal(world.comments(3).length, said.length, "comments");
    assert.deepEqual(world.calls(), []);
  }
});

Deno.test("a linked issue that the token may not see does not stop enforcement", async () => {
  await using world = await start();
  const data = { repository: { pullRequest: { closingIssuesReferences: { nodes: [null] } } } };
  const errors = [{
    type: "FORBIDDEN",
    message: "No",
    path: ["repository", "pullRequest", "closingIssuesReferences", "nodes", 0],
  }];
  world.github.intercept(({ kind }) => kind === "graphql" ? { status: 200, body: { data, errors } } : undefined);
  assertSaid(await world.run(await offer(world, { body: "#2" })), "close_explicit_issue_not_ready");
});

Deno.test("a token that may not reopen fails the run, and the author is not told to start again", async () => {
  await using world = await start();
  await world.run(await offer(world, { body: "#2" }));
  const denied = { status: 403, body: { message: "Resource not accessible by integration" } };
  world.github.intercept(({ method, path }) => method === "PATCH" && path.endsWith("/pulls/3") ? denied : undefined);
  assert.equal((await world.run(world.github.edit({ number: 3, by: "sam", body: "Fixes #1" }))).outcome, "failed");
  assert.doesNotMatch(world.comments(3)[0].body, /new pull request/);
});
