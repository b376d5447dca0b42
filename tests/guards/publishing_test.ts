// Where a change may go, and what stops it after the agent has made it.

import assert from "node:assert/strict";
import { DEFAULT_SCRIPT } from "../support/world.ts";
import {
  CHANGE,
  lastComment,
  openFromDefaultBranch,
  openSpecPullRequest,
  runInterrupted,
  startWithIssue,
  startWithPullRequest,
} from "./scenarios.ts";

const IMPLEMENTATION_BRANCH = "oz-agent/implement-issue-1";
const IMPLEMENTING = { task: "implementation", step: DEFAULT_SCRIPT.implementation() };
const SPECIFYING = { task: "spec", step: DEFAULT_SCRIPT.spec(1) };
const REDESCRIBE = {
  ...CHANGE,
  answer: { summary: "Widened it.", pr_title: "Agent's title", pr_summary: "Agent's text." },
};

const ask = ({ github }, body, number = 1) => github.comment({ number, by: "maya", body });

Deno.test("a pull request whose head is the default branch is offered a patch, and gets no push", async () => {
  await using world = await startWithIssue();
  const { origin } = world.github;
  await openFromDefaultBranch(world, { title: "Release", files: { "src/new.js": "original\n" } });
  world.agent("pr-comment", CHANGE);
  const before = origin.tip("main");
  await world.run(ask(world, "@oz-agent change it", 2));
  assert.equal(origin.tip("main"), before, "the default branch moved");
  assert.match(lastComment(world, 2), /```diff\n[^]*\+changed\n/, "the patch was not offered");
});

Deno.test("an approved spec whose head is the default branch is implemented on Ozma's own branch", async () => {
  await using world = await startWithIssue(["ready-to-implement"]);
  const { github } = world;
  await openFromDefaultBranch(world, { title: "Spec", body: "For #1", files: { "specs/GH1/tech.md": "THE PLAN\n" } });
  github.label({ number: 2, by: "maya", label: "plan-approved" });
  const before = github.origin.tip("main");
  await world.run(ask(world, "/oz-implement"));
  assert.equal(github.origin.tip("main"), before, "the default branch moved");
  assert.equal(await github.origin.read(IMPLEMENTATION_BRANCH, "src/fix.js"), "fixed();\n", "the work was not pushed");
});

Deno.test("a fork's spec is not implemented on the repository's branch of the same name", async () => {
  await using world = await startWithIssue(["ready-to-implement"]);
  const { github } = world;
  const before = await github.commit({ by: "maya", branch: "release", files: { "VERSION": "1\n" } });
  await openSpecPullRequest(world, { by: "sam", fork: true, branch: "release" });
  github.label({ number: 2, by: "maya", label: "plan-approved" });
  await world.run(ask(world, "/oz-implement"));
  assert.equal(github.origin.tip("release"), before, "the fork's author chose which branch was pushed to");
  assert.equal(await github.origin.read(IMPLEMENTATION_BRANCH, "src/fix.js"), "fixed();\n", "the work was not pushed");
});

Deno.test("when plan-approved is removed while the agent works, the implementation is not published", async () => {
  await using world = await startWithIssue(["ready-to-implement"]);
  const { github } = world;
  await openSpecPullRequest(world);
  github.label({ number: 2, by: "maya", label: "plan-approved" });
  const before = github.origin.tip("spec");
  await runInterrupted(world, ask(world, "/oz-implement"), {
    ...IMPLEMENTING,
    act: () => github.unlabel({ number: 2, by: "maya", label: "plan-approved" }),
  });
  assert.equal(github.origin.tip("spec"), before, "the spec's branch was pushed to");
  assert.deepEqual(await github.origin.branches(), ["main", "spec"], "a branch was made");
  assert.match(lastComment(world, 1), /taken back/, "the maintainer was not told why");
});

for (const [label, work] of [["ready-to-spec", SPECIFYING], ["ready-to-implement", IMPLEMENTING]]) {
  Deno.test(`when the handle is unassigned while the agent works, no ${work.task} is published`, async () => {
    await using world = await startWithIssue([label]);
    const { github } = world;
    const assignment = { number: 1, by: "maya", assignee: "oz-agent" };
    await runInterrupted(world, github.assign(assignment), { ...work, act: () => github.unassign(assignment) });
    assert.deepEqual(await github.origin.branches(), ["main"], "a branch was pushed");
    assert.match(lastComment(world, 1), /taken back/, "the maintainer was not told why");
  });
}

Deno.test("when ready-to-spec is removed while the agent works, no spec is published", async () => {
  await using world = await startWithIssue(["ready-to-spec"]);
  const { github } = world;
  await runInterrupted(world, ask(world, "/oz-spec"), {
    ...SPECIFYING,
    act: () => github.unlabel({ number: 1, by: "maya", label: "ready-to-spec" }),
  });
  assert.deepEqual(await github.origin.branches(), ["main"], "a branch was pushed");
  assert.match(lastComment(world, 1), /`ready-to-spec`/, "the maintainer was not told which label is missing");
});

Deno.test("when Ozma's pull request is closed while the agent works, it gets no push and no successor", async () => {
  await using world = await startWithIssue(["ready-to-implement"]);
  const { github } = world;
  await world.run(ask(world, "/oz-implement"));
  const before = github.origin.tip(IMPLEMENTATION_BRANCH);
  await runInterrupted(world, ask(world, "/oz-implement"), {
    task: "implementation",
    step: { ...DEFAULT_SCRIPT.implementation(), files: { "src/more.js": "more();\n" } },
    act: () => github.closeThread({ number: 2, by: "maya" }),
  });
  assert.equal(github.origin.tip(IMPLEMENTATION_BRANCH), before, "the closed pull request's branch was pushed to");
  assert.deepEqual(world.pulls().map(({ state }) => state), ["closed"], "a pull request is open again");
});

for (const [field, text] of [["title", "A person's title"], ["body", "A person's description."]]) {
  Deno.test(`a pull request's ${field} that is edited while the agent works is kept, and the change is pushed`, async () => {
    await using world = await startWithPullRequest();
    const { github } = world;
    await runInterrupted(world, ask(world, "@oz-agent widen it"), {
      task: "pr-comment",
      step: REDESCRIBE,
      act: () => github.edit({ number: 1, by: "noor", [field]: text }),
    });
    assert.equal(github.pullRequest(1)[field], text, `the person's ${field} was overwritten`);
    assert.equal(await github.origin.read("feature", "src/new.js"), "changed\n", "the change was not pushed");
  });
}

Deno.test("when a hook has vetoed the push, the description stays and no thread is resolved", async () => {
  const hooks = [{ event: "before_write", match: "push", command: "exit 1", block: true }];
  await using world = await startWithPullRequest({}, { config: { hooks } });
  const { github } = world;
  const { id } = await github.inlineComment({ number: 1, by: "noor", path: "src/new.js", line: 1, body: "Rename it." });
  const answer = { ...REDESCRIBE.answer, resolved_review_comments: [{ comment_id: id, summary: "Renamed." }] };
  world.agent("pr-comment", { ...REDESCRIBE, answer });
  await world.run(ask(world, "@oz-agent address the review"));
  assert.match(lastComment(world, 1), /hook stopped a write/, "the veto was not reported");
  const { body, pull } = github.pullRequest(1);
  assert.equal(body, "The first description.", "the description tells of a change that was not pushed");
  assert.ok(!pull.inlineComments[0].resolved, "a thread was resolved by a change that was not pushed");
});
