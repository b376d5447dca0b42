// When the contribution policy may close a pull request, let it through, or reopen it.

import assert from "node:assert/strict";
import { lastComment, runInterrupted, startWithIssue } from "./scenarios.ts";

const CLOSING = { config: { enforce: { mode: "close" }, disabled_workflows: ["review"] } };
const NO_MATCH = { task: "enforce", step: { answer: { matched: false, rationale: "It is other work." } } };

const contribute = ({ github }, more = {}) =>
  github.openPullRequest({ by: "sam", fork: true, title: "A change", body: "", files: { "a.js": "a\n" }, ...more });

const CHANGES_MEANWHILE = {
  "a title": (github) => github.edit({ number: 2, by: "sam", title: "Fix the crash" }),
  "a description": (github) => github.edit({ number: 2, by: "sam", body: "This fixes the crash." }),
  "a ready issue": (github) => github.edit({ number: 1, by: "maya", body: "It needs a change." }),
  "a list of ready issues": (github) => github.openIssue({ by: "maya", title: "More", labels: ["ready-to-implement"] }),
};
for (const [what, change] of Object.entries(CHANGES_MEANWHILE)) {
  Deno.test(`a verdict on ${what} that has changed since closes nothing`, async () => {
    await using world = await startWithIssue(["ready-to-implement"], CLOSING);
    await runInterrupted(world, await contribute(world), { ...NO_MATCH, act: () => change(world.github) });
    assert.equal(world.github.thread(2).state, "open", "the pull request was closed on an outdated verdict");
  });
}

Deno.test("a verdict on text that still stands closes the pull request", async () => {
  await using world = await startWithIssue(["ready-to-implement"], CLOSING);
  await runInterrupted(world, await contribute(world), {
    ...NO_MATCH,
    act: () => world.github.comment({ number: 2, by: "sam", body: "Thanks for looking." }),
  });
  assert.equal(world.github.thread(2).state, "closed", "the pull request was left open");
});

Deno.test("a match with an issue that stopped being ready while the agent worked lets nothing through", async () => {
  await using world = await startWithIssue(["ready-to-implement"], { config: { enforce: { mode: "close" } } });
  const { github } = world;
  await runInterrupted(world, await contribute(world), {
    task: "enforce",
    step: { answer: { matched: true, issue_number: 1, rationale: "THE SAME WORK" } },
    act: () => github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" }),
  });
  assert.deepEqual(world.calls("review").map(({ task }) => task), [], "the pull request went on to its review");
  assert.doesNotMatch(lastComment(world, 2), /THE SAME WORK/, "the match was announced");
  assert.equal(github.thread(2).state, "open", "the pull request was closed although the agent found a match");
});

Deno.test("a pull request is not markdown-only when GitHub lists only some of its files", async () => {
  await using world = await startWithIssue([], CLOSING);
  const { github } = world;
  // GitHub lists at most 3,000 of a pull request's files. Here the list ends after one.
  github.intercept(async ({ path }, proceed) => {
    if (!path.endsWith("/pulls/2/files")) return;
    const reply = await proceed();
    return { ...reply, body: reply.body.slice(0, 1) };
  });
  await world.run(await contribute(world, { body: "Fixes #1", files: { "a.md": "a\n", "z.js": "z\n" } }));
  assert.equal(github.thread(2).state, "closed", "code beyond the end of the list was let through");
});
