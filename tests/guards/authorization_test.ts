// Who may start the agent, and whose text and code it is given.

import assert from "node:assert/strict";
import {
  CHANGE,
  lastComment,
  openSpecPullRequest,
  startWithIssue,
  startWithPullRequest,
  tasksRun,
} from "./scenarios.ts";

const FROM_FORK = { by: "sam", fork: true };
const SKILL = { ".agents/skills/smoke/SKILL.md": "---\nname: smoke\nmetadata:\n  verification: true\n---\nRun it." };

/** The same request from a maintainer follows, to show that nothing but the person stood in the way. */
async function assertNeedsWriteAccess(world, task, ask) {
  await world.run(ask("tess"));
  assert.deepEqual(tasksRun(world), [], "the agent ran for a person without write access");
  await world.run(ask("noor"));
  assert.deepEqual(tasksRun(world), [task], "the agent did not run for a maintainer");
}

Deno.test("a mention without write access starts no change to a pull request", async () => {
  await using world = await startWithPullRequest({ by: "tess" });
  const mention = (by) => world.github.comment({ number: 1, by, body: "@oz-agent change it" });
  await assertNeedsWriteAccess(world, "pr-comment", mention);
});

Deno.test("a command without write access starts no verification", async () => {
  await using world = await startWithPullRequest({ by: "tess" }, { files: SKILL });
  world.agent("verify", {
    answer: { summary: "Fine.", skills: [{ name: "smoke", status: "passed", summary: "Ok." }] },
  });
  await assertNeedsWriteAccess(world, "verify", (by) => world.github.comment({ number: 1, by, body: "/oz-verify" }));
});

const ISSUE_WORK = [
  { task: "spec", label: "ready-to-spec", command: "/oz-spec" },
  { task: "implementation", label: "ready-to-implement", command: "/oz-implement" },
];
for (const { task, label, command } of ISSUE_WORK) {
  for (const body of [command, "@oz-agent go ahead"]) {
    Deno.test(`"${body}" without write access starts no ${task}`, async () => {
      await using world = await startWithIssue([label]);
      await assertNeedsWriteAccess(world, task, (by) => world.github.comment({ number: 1, by, body }));
    });
  }

  Deno.test(`an assignment without write access starts no ${task}`, async () => {
    await using world = await startWithIssue([label]);
    await assertNeedsWriteAccess(world, task, (by) => {
      if (world.github.thread(1).assignees.length) world.github.unassign({ number: 1, by, assignee: "oz-agent" });
      return world.github.assign({ number: 1, by, assignee: "oz-agent" });
    });
  });

  Deno.test(`a ready label without write access starts no ${task}`, async () => {
    await using world = await startWithIssue();
    world.github.assign({ number: 1, by: "maya", assignee: "oz-agent" });
    await assertNeedsWriteAccess(world, task, (by) => {
      if (world.github.thread(1).labels.length) world.github.unlabel({ number: 1, by, label });
      return world.github.label({ number: 1, by, label });
    });
  });
}

for (const [by, tasks] of [["noor", ["implementation"]], ["tess", []]]) {
  const who = tasks.length ? "a maintainer's" : "no other person's";
  Deno.test(`the plan's approval resumes ${who} waiting request`, async () => {
    await using world = await startWithIssue();
    const { github } = world;
    await world.run(github.assign({ number: 1, by, assignee: "oz-agent" }));
    assert.deepEqual(github.thread(1).assignees, [], "the early assignment was not turned down");
    github.label({ number: 1, by: "maya", label: "ready-to-implement" });
    await openSpecPullRequest(world);
    await world.run(github.label({ number: 2, by: "maya", label: "plan-approved" }));
    assert.deepEqual(tasksRun(world), tasks, `the wrong work followed from the request by ${by}`);
  });
}

Deno.test("an assignment that is taken back before its event arrives starts nothing", async () => {
  await using world = await startWithIssue(["ready-to-implement"]);
  const assigned = world.github.assign({ number: 1, by: "maya", assignee: "oz-agent" });
  world.github.unassign({ number: 1, by: "maya", assignee: "oz-agent" });
  await world.run(assigned);
  assert.deepEqual(tasksRun(world), [], "the agent ran on a withdrawn assignment");
  assert.deepEqual(world.comments(1), [], "a withdrawn assignment got a comment");
});

Deno.test("an approval that is taken back before its event arrives changes nothing on the issue", async () => {
  await using world = await startWithIssue(["ready-to-spec"]);
  const { github } = world;
  await openSpecPullRequest(world);
  const approved = github.label({ number: 2, by: "maya", label: "plan-approved" });
  github.unlabel({ number: 2, by: "maya", label: "plan-approved" });
  await world.run(approved);
  assert.deepEqual(github.thread(1).labels, ["ready-to-spec"], "the issue's labels moved on");
  assert.deepEqual(world.comments(1), [], "a withdrawn approval was announced");
});

Deno.test("a manual run takes up the latest mention by a maintainer, and not a stranger's later one", async () => {
  await using world = await startWithPullRequest();
  const { github } = world;
  github.comment({ number: 1, by: "maya", body: "@oz-agent MAINTAINER'S REQUEST" });
  github.comment({ number: 1, by: "sam", body: "@oz-agent STRANGER'S REQUEST" });
  await world.run(github.dispatch({ by: "maya", inputs: { workflow: "pr-comment", number: "1" } }));
  const [{ prompt }] = world.calls();
  assert.ok(prompt.includes("MAINTAINER'S REQUEST"), "the maintainer's request is not in the prompt");
  assert.ok(!prompt.includes("STRANGER'S REQUEST"), "the stranger's request is in the prompt");
});

Deno.test("an agent that changes a pull request hears only maintainers after the request", async () => {
  await using world = await startWithPullRequest();
  const { github } = world;
  const inline = (by, body) => github.inlineComment({ number: 1, by, path: "src/new.js", line: 1, body });
  github.comment({ number: 1, by: "sam", body: "EARLY COMMENT" });
  await inline("sam", "EARLY INLINE");
  const harmless = github.comment({ number: 1, by: "sam", body: "Looks fine." });

  const request = github.comment({ number: 1, by: "maya", body: "@oz-agent address the comments" });
  github.comment({ number: 1, by: "sam", body: "LATE COMMENT" });
  await inline("sam", "LATE INLINE");
  await github.review({ number: 1, by: "sam", body: "LATE REVIEW" });
  github.editComment({ id: harmless.id, by: "sam", body: "LATE EDIT" });
  github.comment({ number: 1, by: "noor", body: "MAINTAINER'S ADDITION" });
  await world.run(request);

  const [{ prompt }] = world.calls();
  for (const text of ["EARLY COMMENT", "EARLY INLINE", "MAINTAINER'S ADDITION"]) {
    assert.ok(prompt.includes(text), `${text} is missing from the prompt`);
  }
  for (const text of ["LATE COMMENT", "LATE INLINE", "LATE REVIEW", "LATE EDIT"]) {
    assert.ok(!prompt.includes(text), `a stranger's ${text} reached the prompt`);
  }
});

Deno.test("an implementation does not hear what the reporter rewrote after the go-ahead", async () => {
  await using world = await startWithIssue(["ready-to-implement"]);
  const { github } = world;
  github.comment({ number: 1, by: "rey", body: "UNTOUCHED DETAIL" });
  const { id } = github.comment({ number: 1, by: "rey", body: "Another detail." });
  const request = github.comment({ number: 1, by: "maya", body: "/oz-implement" });
  github.editComment({ id, by: "rey", body: "REWRITTEN DETAIL" });
  await world.run(request);
  const [{ prompt }] = world.calls();
  assert.ok(prompt.includes("UNTOUCHED DETAIL"), "the reporter's earlier comment is missing from the prompt");
  assert.ok(!prompt.includes("REWRITTEN DETAIL"), "the reporter's later edit reached the prompt");
});

/** Calls `act` once, after GitHub has worked out its answer about pull request #1 and before Ozma receives it. */
function afterPullRequestIsRead({ github }, act) {
  const stop = github.intercept(async ({ method, path }, proceed) => {
    if (method !== "GET" || !path.endsWith("/pulls/1")) return;
    stop();
    const reply = await proceed();
    await act();
    return reply;
  });
}

const swapHead = ({ github }) =>
  github.push({ number: 1, by: "sam", force: true, files: { "src/new.js": "swapped\n" } });

Deno.test("a fork's head that is swapped between the read and the fetch is not run, when the old one is gone", async () => {
  await using world = await startWithPullRequest(FROM_FORK);
  afterPullRequestIsRead(world, async () => {
    await swapHead(world);
    await world.github.origin.git(["gc", "--quiet", "--prune=now"]);
  });
  await world.runInPhases(world.github.comment({ number: 1, by: "maya", body: "@oz-agent change it" }));
  assert.deepEqual(tasksRun(world), [], "the agent ran on a head that no maintainer saw");
  assert.match(lastComment(world, 1), /pushed to after you asked/, "the maintainer was not told why");
});

Deno.test("a fork's head that is swapped between the read and the fetch gives way to the one that was read", async () => {
  await using world = await startWithPullRequest(FROM_FORK);
  world.agent("pr-comment", { ...CHANGE, shell: "cat src/new.js" });
  afterPullRequestIsRead(world, () => swapHead(world));
  await world.runInPhases(world.github.comment({ number: 1, by: "maya", body: "@oz-agent change it" }));
  assert.deepEqual(
    world.calls().map(({ seen }) => seen),
    ["original\n"],
    "the agent did not get the head that was read",
  );
});
