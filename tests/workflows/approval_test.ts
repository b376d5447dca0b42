// Who can approve a spec and ask for its implementation, and what follows when events come late or never.

import assert from "node:assert/strict";
import { assertSaid, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const BRANCH = "oz-agent/implement-issue-1";

/** Issue 1, and its spec as pull request 2 unless `spec` is null. `tia` has the triage role. */
async function start({ labels = ["ready-to-implement"], spec = {}, ...options } = {}) {
  const world = await startWorld({ people: { maya: "admin", noor: "write", tia: "triage" }, ...options });
  const { github } = world;
  github.openIssue({ by: "rey", title: "A crash", body: "It crashes.", labels: ["triaged"] });
  for (const label of labels) github.label({ number: 1, by: "maya", label });
  const files = { "specs/GH1/tech.md": "THE SPEC\n" };
  if (spec) await github.openPullRequest({ by: "noor", title: "Spec", body: "For #1", branch: "idea", files, ...spec });
  world.agent("spec", DEFAULT_SCRIPT.spec(1));
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  world.agent("review", { answer: { summary: "Fine.", comments: [] } });
  return world;
}
const say = ({ github }, body) => github.comment({ number: 1, by: "maya", body });
const approve = ({ github }, by = "maya") => github.label({ number: 2, by, label: "plan-approved" });
const ready = ({ github }, by = "maya") => github.label({ number: 1, by, label: "ready-to-implement" });
const assign = ({ github }, by = "maya") => github.assign({ number: 1, by, assignee: "oz-agent" });
const merge = ({ github }, by = "maya") => github.merge({ number: 2, by });
const sweep = (world) => world.run(world.github.schedule());
const page = (world) => world.comments(1).map(({ body }) => body).join("\n");
const assertImplemented = (world, times) =>
  assert.equal(world.calls("implementation").length, times, "implementations");
const pathsOf = ({ github }, number) => github.pullRequest(number).pull.files.map(({ path }) => path);

Deno.test("a triager's label approves nothing, for an implementation or for a review", async () => {
  await using world = await start({ spec: { by: "sam", fork: true } });
  await world.run(approve(world, "tia"));
  assertSaid(await world.run(say(world, "/oz-implement")), "approval_needs_maintainer");
  await sweep(world);
  assertImplemented(world, 0);

  const { number } = await world.github.openPullRequest({
    by: "noor",
    title: "Fix",
    body: "Fixes #1",
    files: { "a.js": "a" },
  });
  await world.run(world.github.comment({ number, by: "maya", body: "/oz-review" }));
  assert.doesNotMatch(world.calls("review").at(-1).prompt, /THE SPEC/);
});

for (const late of [false, true]) {
  Deno.test(`a triager's label and assignment ask for nothing, delivered ${late ? "late" : "at once"}`, async () => {
    await using world = await start({ labels: [] });
    const events = [ready(world, "tia"), assign(world, "tia")];
    if (!late) { for (const event of events.splice(0)) await world.run(event); }
    assertSaid(await world.run(approve(world)), "next_steps");
    for (const event of events) await world.run(event);
    await sweep(world);
    assertImplemented(world, 0);
    await world.run(say(world, "/oz-implement"));
    assertImplemented(world, 1);
  });
}

Deno.test("a maintainer's label that arrives after a triager's assignment asks for nothing", async () => {
  await using world = await start({ labels: [], spec: null });
  const labelled = ready(world);
  assign(world, "tia");
  await world.run(labelled);
  assertImplemented(world, 0);
});

Deno.test("a triager's turned-down assignment leaves a maintainer's request standing", async () => {
  await using world = await start({ labels: [] });
  await world.run(assign(world));
  await world.run(assign(world, "tia"));
  await world.run(ready(world));
  await world.run(approve(world));
  assertImplemented(world, 1);
});

Deno.test("a triager's turned-down assignment leaves Ozma's own spec its to implement", async () => {
  await using world = await start({ labels: ["ready-to-spec"], spec: null });
  await world.run(say(world, "/oz-spec"));
  await world.run(approve(world));
  await world.run(assign(world, "tia"));
  await world.run(ready(world));
  assertImplemented(world, 1);
});

for (const [by, times] of [["maya", 0], ["tia", 1]]) {
  Deno.test(`a waiting request is ${times ? "kept" : "withdrawn"} when ${by} unassigns the handle`, async () => {
    await using world = await start();
    await world.run(assign(world));
    world.github.unassign({ number: 1, by, assignee: "oz-agent" });
    await world.run(approve(world));
    assertImplemented(world, times);
  });
}

Deno.test("Ozma's own spec is left to a person who is assigned between the two labels", async () => {
  await using world = await start({ labels: ["ready-to-spec"], spec: null });
  await world.run(say(world, "/oz-spec"));
  await world.run(ready(world));
  world.github.assign({ number: 1, by: "maya", assignee: "noor" });
  await world.run(approve(world));
  assertImplemented(world, 0);
});

const APPROVALS = {
  "a merge": async (world) => await world.run(await merge(world)),
  "a merge, in three jobs": async (world) => await world.runInPhases(await merge(world)),
  "a merge that only the sweep sees": async (world) => (await merge(world), await sweep(world)),
  "a merge queue's merge": async (world) => (await world.run(await merge(world, "queue[bot]")), await sweep(world)),
  "a label that only the sweep sees": async (world) => (approve(world), await sweep(world)),
  "a label that only a three-job sweep sees": (world) => (approve(world), world.runInPhases(world.github.schedule())),
};
for (const [name, act] of Object.entries(APPROVALS)) {
  Deno.test(`${name} starts the waiting implementation, once`, async () => {
    await using world = await start({ spec: { title: "Some notes", body: "" } });
    const command = say(world, "/oz-implement");
    assertSaid(await world.run(command), "start_blocked_unapproved_specs");
    await act(world);
    assertImplemented(world, 1);
    assert.match(world.calls("implementation")[0].prompt, /THE SPEC/);
    assert.match(world.comments(1).at(-1).body, /@maya/);
    assert.doesNotMatch(page(world), /I'll start once/);

    await world.run(command);
    for (const { id } of world.comments(1)) world.github.deleteComment({ id, by: "maya" });
    await sweep(world);
    assertImplemented(world, 1);
    assert.deepEqual(world.comments(1), []);
  });
}

Deno.test("the sweep notes an approval that a conflict kept from Ozma, and moves the labels on", async () => {
  await using world = await start({ labels: ["ready-to-spec"] });
  const { github } = world;
  await github.commit({ by: "maya", files: { "specs/GH1/tech.md": "ANOTHER\n" } });
  assert.ok(github.label({ number: 2, by: "maya", label: "plan-approved", eventName: "pull_request" }).withheld);
  await sweep(world);
  assert.deepEqual(github.thread(1).labels, ["triaged"]);
  assert.match(page(world), /is approved/);

  await sweep(world);
  assert.deepEqual(world.requests().filter(({ path }) => /\/issues\/1\b|\/files/.test(path)), []);
});

Deno.test("merging a fork's spec that is already implemented starts and says nothing", async () => {
  await using world = await start({ spec: { by: "sam", fork: true } });
  await world.run(assign(world));
  await world.run(approve(world));
  await world.run(await merge(world));
  assert.deepEqual(world.writes(), []);
  assertImplemented(world, 1);
});

Deno.test("a late approval leaves a ready-to-spec that a maintainer has set since", async () => {
  await using world = await start({ labels: [] });
  const approval = approve(world);
  world.github.label({ number: 1, by: "maya", label: "ready-to-spec" });
  await world.run(approval);
  assert.ok(world.github.thread(1).labels.includes("ready-to-spec"));
});

const MERGES = {
  "is merged": { act: merge, paths: ["src/fix.js"] },
  "is merged and the default branch moves on": {
    act: async (world) => (await merge(world), await world.github.commit({ by: "maya", files: { "b.js": "b" } })),
    paths: ["src/fix.js"],
  },
  "is merged and the default branch gains a conflict": {
    act: async (
      world,
    ) => (await merge(world), await world.github.commit({ by: "maya", files: { "src/fix.js": "other\n" } })),
    paths: ["src/fix.js"],
  },
};
for (const [name, { act, paths }] of Object.entries(MERGES)) {
  Deno.test(`when the spec ${name} during the implementation, that becomes a draft of its own`, async () => {
    await using world = await start();
    const { github } = world;
    approve(world);
    const run = await world.runInPhases(say(world, "/oz-implement"), { between: () => act(world) });
    assertSaid(run.apply, "complete_created_new_draft_pr");
    assert.partialDeepStrictEqual(github.pullRequest(3).pull, { branch: BRANCH, base: "main", draft: true });
    assert.deepEqual(pathsOf(world, 3), paths);
    assert.match(github.pullRequest(3).body, /^Closes #1$/m);
    await run.applyAgain();
    await sweep(world);
    assertImplemented(world, 1);
    assert.equal(world.pulls().length, 2);
  });
}

Deno.test("the merge's own run does not implement beside the one that is at work", async () => {
  await using world = await start();
  approve(world);
  assign(world);
  world.agent("implementation", { ...DEFAULT_SCRIPT.implementation(), pause: true }, DEFAULT_SCRIPT.implementation());
  const first = world.run(say(world, "/oz-implement"));
  await world.whileAgentWorks(async () => await world.run(await merge(world)));
  assertSaid(await first, "complete_created_new_draft_pr");
  assertImplemented(world, 1);
});

Deno.test("a spec's revision becomes a new pull request when the first is merged meanwhile", async () => {
  await using world = await start({ labels: ["ready-to-spec"], spec: null });
  await world.run(say(world, "/oz-spec"));
  world.agent("spec", { ...DEFAULT_SCRIPT.spec(1), files: { "specs/GH1/tech.md": "REVISED\n" } });
  await world.runInPhases(say(world, "/oz-spec shorter"), { between: () => merge(world) });
  assert.deepEqual(pathsOf(world, 3), ["specs/GH1/tech.md"]);
});

Deno.test("an unapproved spec is found behind 30 newer pull requests that name no issue", async () => {
  await using world = await start({ spec: { title: "Some notes", body: "" } });
  await world.github.commit({ by: "noor", branch: "other", files: { "a.js": "a" } });
  const { pull } = world.github.pullRequest(
    (await world.github.openPullRequest({ by: "noor", title: "Other", branch: "other" })).number,
  );
  for (let index = 0; index < 29; index++) {
    const { number } = world.github.openIssue({ by: "noor", title: "Other" });
    world.github.thread(number).pull = { ...pull, branch: `other-${index}` };
  }
  assertSaid(await world.run(say(world, "/oz-implement")), "start_blocked_unapproved_specs");
});

const UNDER_WAY = {
  "an open pull request": (world) =>
    world.github.openPullRequest({ by: "sam", title: "Fix", body: "Fixes #1", fork: true, files: { "a.js": "a" } }),
  "an open spec that does not name it": ({ github }) =>
    github.openPullRequest({ by: "sam", title: "Notes", fork: true, files: { "specs/GH1/tech.md": "t" } }),
  "a merged spec": (world) => world.github.commit({ by: "maya", files: { "specs/GH1/tech.md": "t" } }),
  "an approved spec that does not name it": async (world) => {
    await world.github.openPullRequest({ by: "noor", title: "Notes", files: { "specs/GH1/tech.md": "t" } });
    approve(world);
  },
};
for (const [name, act] of Object.entries(UNDER_WAY)) {
  Deno.test(`nobody is invited to an issue with ${name}`, async () => {
    await using world = await start({ labels: [], spec: null });
    await act(world);
    await world.run(ready(world));
    assert.deepEqual(world.writes(), []);
  });
}

Deno.test("nobody is invited to an issue whose pull request Ozma closed for want of the label", async () => {
  await using world = await start({ labels: [], spec: null, config: { enforce: { mode: "close" } } });
  await world.run(await UNDER_WAY["an open pull request"](world));
  assert.equal(world.github.thread(2).state, "closed");
  await world.run(ready(world));
  assert.deepEqual(world.comments(1), []);
});

const CLAIMS = { "a request waits for a spec": (world) => say(world, "/oz-implement"), "a spec is approved": approve };
for (const [name, act] of Object.entries(CLAIMS)) {
  Deno.test(`the invitation comes down once ${name}`, async () => {
    await using world = await start({ labels: [], spec: null });
    await world.run(ready(world));
    assert.match(page(world), /Contributions are welcome/);
    await UNDER_WAY["an open spec that does not name it"](world);
    await world.run(act(world));
    assert.doesNotMatch(page(world), /Contributions are welcome/);
  });
}

Deno.test("the invitation comes down once Ozma has done the work", async () => {
  await using world = await start({ labels: [], spec: null });
  await world.run(ready(world));
  assert.match(page(world), /Contributions are welcome/);
  await world.run(say(world, "/oz-implement"));
  assert.doesNotMatch(page(world), /Contributions are welcome/);
});

Deno.test("only the spec that was written is linked", async () => {
  await using world = await start({ labels: ["ready-to-spec"], spec: null });
  world.agent("spec", { ...DEFAULT_SCRIPT.spec(1), files: { "specs/GH1/tech.md": "t\n" } });
  await world.run(say(world, "/oz-spec"));
  assert.match(page(world), /\(\S+\/blob\/oz-agent\/spec-issue-1\/specs\/GH1\/tech\.md\)/);
  assert.doesNotMatch(page(world), /product\.md/);
});

Deno.test("an agent that changes nothing is heard on why", async () => {
  await using world = await start({ spec: null });
  world.agent("implementation", { answer: { pr_title: "None", pr_summary: "This was fixed in 2.0." } });
  await world.run(say(world, "/oz-implement"));
  assert.match(page(world), /no change[^]*fixed in 2\.0/);
});

Deno.test("the life cycle runs on the repository's own labels, folder and prefix, and names no other", async () => {
  const labels = { ready_to_spec: "needs design", ready_to_implement: ["accepted", "go"], plan_approved: "lgtm" };
  const config = { labels, specs: { folder: "rfcs/${number}" }, branches: { prefix: "bot/" } };
  await using world = await start({ labels: [], spec: null, config });
  const { github } = world;
  world.agent("spec", { ...DEFAULT_SCRIPT.spec(1), files: { "rfcs/1/tech.md": "THE SPEC\n" } });
  const said = [];
  const acts = [
    () => assign(world),
    () => say(world, "/oz-spec"),
    () => github.label({ number: 1, by: "maya", label: "needs design" }),
    () => say(world, "/oz-spec"),
    () => github.label({ number: 2, by: "maya", label: "lgtm" }),
    () => github.label({ number: 1, by: "maya", label: "go" }),
  ];
  for (const act of acts) {
    await world.run(act());
    said.push(page(world).replace(/<!--.*?-->/g, ""));
  }
  assertImplemented(world, 1);
  assert.deepEqual(await github.origin.branches(), ["bot/spec-issue-1", "main"]);
  assert.deepEqual(github.thread(1).labels, ["triaged", "go"]);
  for (const text of [...said, ...world.calls().map(({ prompt }) => prompt)]) {
    assert.doesNotMatch(text, /ready-to-|plan-approved|specs\/GH|oz-agent\//);
  }
});

Deno.test("a repository with no labels for specs needs only the command, and is told of none", async () => {
  const config = { labels: { ready_to_spec: [], plan_approved: [] } };
  await using world = await start({ labels: [], spec: null, config });
  await world.run(assign(world));
  assertSaid(await world.run(say(world, "/oz-spec")), "complete_created");
  assertSaid(await world.run(ready(world)), "start_blocked_unapproved_specs");
  assert.doesNotMatch(page(world), /``|labels\.|label it/);
  await world.run(await merge(world));
  assertImplemented(world, 1);
});

Deno.test("the spec and implementation prompts name the likely files", async () => {
  const files = { "src/exporter.js": "export function exportInvoice() {}\n" };
  await using world = await start({ labels: ["ready-to-spec", "ready-to-implement"], spec: null, files });
  world.github.edit({ number: 1, by: "rey", body: "exportInvoice throws." });
  for (const command of ["/oz-implement", "/oz-spec"]) await world.run(say(world, command));
  assert.equal(world.calls().length, 2);
  for (const { prompt } of world.calls()) assert.match(prompt, /Files that may be involved[^]*src\/exporter\.js/);
});

Deno.test("one 422 on opening the pull request still gives a draft", async () => {
  await using world = await start({ spec: null });
  const errors = [{ resource: "PullRequest", field: "head", code: "invalid" }];
  const stop = world.github.intercept(({ method, path }) => {
    if (method !== "POST" || !path.endsWith("/pulls")) return;
    stop();
    return { status: 422, body: { message: "Validation Failed", errors } };
  });
  await world.run(say(world, "/oz-implement"));
  assert.equal(world.github.pullRequest(2).pull.draft, true);
});
