import assert from "node:assert/strict";
import { assertSaid, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const SPEC_BRANCH = "oz-agent/spec-issue-1";
const BRANCH = "oz-agent/implement-issue-1";

async function start(label, options = {}) {
  const world = await startWorld(options);
  world.github.openIssue({ by: "rey", title: "Original title", body: "ORIGINAL BODY" });
  if (label) world.github.label({ number: 1, by: "maya", label });
  world.agent("spec", DEFAULT_SCRIPT.spec(1));
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  return world;
}
const say = (world, body, by = "maya") => world.github.comment({ number: 1, by, body });
const proposal = (files, pr_title = "More") => ({ answer: { pr_title, pr_summary: "More." }, files });
const specPull = (world, more = {}) =>
  world.github.openPullRequest({
    by: "sam",
    title: "Spec",
    body: "For #1",
    files: { "specs/GH1/tech.md": "APPROVED SPEC\n" },
    ...more,
  });

Deno.test("a spec closes nothing, and a later run builds on the branch and updates the same pull request", async () => {
  await using world = await start("ready-to-spec");
  const { github } = world;
  world.agent("spec", { ...DEFAULT_SCRIPT.spec(1), answer: { pr_title: "Fixes #1", pr_summary: "This closes #1." } });
  assertSaid(
    await world.run(say(world, "/oz-spec")),
    "start_new",
    "complete_created",
    "spec_preview",
    "next_steps_section",
  );
  const { title, body, pull } = github.pullRequest(2);
  assert.doesNotMatch(
    [title, body, (await github.origin.log(SPEC_BRANCH))[0].message].join("\n"),
    /(fixes|closes):? #1/i,
  );
  assert.equal(pull.draft, false);

  await github.commit({ by: "maya", branch: SPEC_BRANCH, files: { "specs/GH1/notes.md": "by hand" } });
  world.agent("spec", proposal({ "specs/GH1/tech.md": "REVISED\n" }));
  assertSaid(await world.run(say(world, "@oz-agent revise it")), "start_update", "complete_updated");
  assert.equal(world.pulls().length, 1, "pull requests");
  assert.equal(github.pullRequest(2).title, "More");
  assert.equal(await github.origin.read(SPEC_BRANCH, "specs/GH1/notes.md"), "by hand");
  assertSaid(await world.run(say(world, "/oz-spec")), "complete_no_diff");

  github.edit({ number: 2, by: "maya", title: "A person's title" });
  world.agent("spec", proposal({ "specs/GH1/tech.md": "AGAIN\n" }));
  await world.run(say(world, "/oz-spec"));
  assert.equal(github.pullRequest(2).title, "A person's title");
});

Deno.test("a spec that touches anything outside its folder is not pushed", async () => {
  await using world = await start("ready-to-spec");
  world.agent("spec", proposal({ "specs/GH1/tech.md": "t", "specs/GH10/tech.md": "x" }));
  assert.equal((await world.run(say(world, "/oz-spec"))).outcome, "failed");
  assert.match(world.comments(1)[0].body, /`specs\/GH10\/tech\.md`/);
  assert.deepEqual(await world.github.origin.branches(), ["main"]);
});

Deno.test("an implementation is a draft that closes the issue, with the requester as co-author", async () => {
  await using world = await start("ready-to-implement", { gitOverHttp: true });
  const { github } = world;
  assertSaid(
    await world.run(github.assign({ number: 1, by: "noor", assignee: "OZ-agent" })),
    "start_without_spec_context_new_pr",
    "complete_created_new_draft_pr",
  );
  assert.equal(github.pullRequest(2).pull.draft, true, "draft");
  assert.equal(github.pullRequest(2).pull.branch, BRANCH);
  assert.match(github.pullRequest(2).body, /^Closes #1$/m);
  assert.match((await github.origin.log(BRANCH))[0].message, /^Fix the crash\n\nCo-authored-by: noor </);
  assert.deepEqual(
    Object.keys(world.calls()[0].env).filter((name) => !["PATH", "HOME", "LANG", "TMPDIR"].includes(name)),
    ["SCRIPT_FOLDER"],
  );

  world.agent("implementation", proposal({ "b.js": "b" }));
  assertSaid(
    await world.run(say(world, "/oz-implement")),
    "start_without_spec_context_update_pr",
    "complete_updated_existing_draft_pr",
  );
  assertSaid(await world.run(say(world, "/oz-implement")), "complete_no_diff");
});

Deno.test("a merged spec is used, and a merged branch is left behind without a force-push", async () => {
  await using world = await start("ready-to-implement", {
    files: { "specs/GH1/product.md": "MERGED SPEC" },
    settings: { draftsUnsupported: true },
  });
  const { github } = world;
  assertSaid(await world.run(say(world, "/oz-implement")), "start_from_directory_specs_new_pr");
  assert.match(world.calls()[0].prompt, /MERGED SPEC/);
  world.agent("implementation", proposal({ "b.js": "b" }), proposal({ "c.js": "c" }));
  assertSaid(await world.run(say(world, "/oz-implement")), "start_from_directory_specs_update_pr");

  await github.merge({ number: 2, by: "maya" });
  await github.commit({ by: "maya", files: { "later.js": "l" } });
  if (github.thread(1).state === "closed") github.reopen({ number: 1, by: "maya" });
  assert.equal((await world.run(say(world, "/oz-implement"))).outcome, "done");
  assert.deepEqual(github.pullRequest(3).pull.files.map(({ path }) => path), ["c.js"]);
});

Deno.test("an unapproved spec stops the work, and its approval resumes it on the spec's branch", async () => {
  await using world = await start("ready-to-implement");
  const { github } = world;
  await specPull(world, { by: "noor", branch: "noor/spec" });
  assertSaid(await world.run(say(world, "/oz-implement")), "start_blocked_unapproved_specs");
  github.edit({ number: 1, by: "rey", title: "Changed title", body: "CHANGED BODY" });
  say(world, "LATE REPORTER", "rey");
  say(world, "STRANGER", "sam");
  say(world, "MAINTAINER NOTE", "noor");
  const approval = github.label({ number: 2, by: "noor", label: "plan-approved" });
  assertSaid(
    await world.run(approval, { entrypoint: "plan-approved" }),
    "start_from_approved_spec_update_pr",
    "complete_updated_spec_pr",
  );
  const { prompt } = world.calls()[0];
  assert.match(prompt, /Original title[^]*ORIGINAL BODY[^]*APPROVED SPEC[^]*noor \(maintainer\)[^]*MAINTAINER NOTE/);
  assert.doesNotMatch(prompt, /CHANGED|Changed title|LATE REPORTER|STRANGER/);
  assert.equal(github.pullRequest(2).title, "Spec");
  assert.equal(github.pullRequest(2).body, "For #1\n\nCloses #1");
  assert.match((await github.origin.log("noor/spec"))[0].message, /Co-authored-by: maya/);
  await world.run(approval);
  assert.equal(world.calls().length, 1);
});

Deno.test("a fork's spec is read as it stood at the approval, and the work goes onto Ozma's branch", async () => {
  await using world = await start("ready-to-implement");
  const { github } = world;
  await specPull(world, { fork: true });
  const approval = github.label({ number: 2, by: "maya", label: "plan-approved" });
  await github.push({ number: 2, by: "sam", files: { "specs/GH1/tech.md": "SWAPPED\n" } });
  assertSaid(await world.run(say(world, "/oz-implement")), "spec_changed_since_approval");
  await world.run(approval);
  assertSaid(await world.run(say(world, "/oz-implement")), "start_from_approved_spec_new_pr");
  assert.match(world.calls()[0].prompt, /APPROVED SPEC/);
  assert.deepEqual(github.pullRequest(3).pull.files.map(({ path }) => path), ["src/fix.js"]);
});

const ORDERS = ["lap", "lpa", "alp", "apl", "pla", "pal"];
for (const order of ORDERS) {
  for (const late of [false, true]) {
    Deno.test(`label, assignment and approval in the order ${order}, each delivered twice ${late ? "afterwards" : "at once"}, give one implementation`, async () => {
      await using world = await start();
      const { github } = world;
      await specPull(world, { by: "noor", branch: SPEC_BRANCH });
      const acts = {
        l: () => github.label({ number: 1, by: "maya", label: "ready-to-implement" }),
        a: () => github.assign({ number: 1, by: "maya", assignee: "oz-agent" }),
        p: () => github.label({ number: 2, by: "maya", label: "plan-approved" }),
      };
      const happened = late ? [...order].map((letter) => acts[letter]()) : [];
      for (const [index, letter] of [...order].entries()) {
        const event = happened[index] ?? acts[letter]();
        for (const _ of [1, 2]) assert.notEqual((await world.run(event)).outcome, "failed");
      }
      assert.equal(world.calls("implementation").length, 1);
      const keys = world.comments(1).map(({ marker }) => `${marker.workflow} ${marker.status}`);
      assert.deepEqual(keys, [...new Set(keys)]);
    });
  }
}

Deno.test("only a maintainer starts work, and one whose command cannot be carried out is told why", async () => {
  await using world = await start();
  const { github } = world;
  await specPull(world);
  for (
    const event of [say(world, "/oz-implement", "rey"), github.label({ number: 2, by: "sam", label: "plan-approved" })]
  ) {
    assert.equal((await world.run(event)).outcome, "skipped");
    assert.deepEqual(world.writes(), []);
  }
  for (
    const [number, body, reply] of [[1, "/oz-spec", /`ready-to-spec`/], [1, "/oz-review", /on a pull request/], [
      2,
      "/oz-triage",
      /on an issue/,
    ], [2, "/oz-verify", /metadata\.verification/]]
  ) {
    assert.equal((await world.run(github.comment({ number, by: "maya", body }))).outcome, "skipped");
    assert.match(world.comments(number).at(-1).body, reply);
  }
  assert.equal(world.calls().length, 0);
});

Deno.test("a locked, transferred or deleted issue is skipped with the reason", async () => {
  await using world = await start();
  for (const [act, reason] of [["lock", /locked/], ["transferIssue", /transferred/], ["deleteIssue", /deleted/]]) {
    const { number } = world.github.openIssue({ by: "rey", title: "t", labels: ["ready-to-implement"] });
    const event = world.github.comment({ number, by: "maya", body: "/oz-implement" });
    world.github[act]({ number, by: "maya" });
    const run = await world.run(event);
    assert.equal(run.outcome, "skipped");
    assert.deepEqual(world.writes(), []);
    assert.match(run.notes, reason);
  }
});

Deno.test("an unready assignment gets one comment and removes the handle alone; a ready label is announced once", async () => {
  await using world = await start();
  const { github } = world;
  github.assign({ number: 1, by: "maya", assignee: "noor" });
  const event = github.assign({ number: 1, by: "maya", assignee: "oz-agent" });
  assertSaid(await world.run(event), "start", "complete");
  await world.run(event);
  assert.deepEqual(github.thread(1).assignees, ["noor"]);
  assert.equal(world.comments(1).length, 1, "comments");
  for (const _ of [1, 2]) {
    await world.run(github.label({ number: 1, by: "maya", label: "ready-to-implement" }));
    github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" });
  }
  assert.deepEqual(world.comments(1).map(({ marker }) => marker.workflow), [
    "comment-on-unready-assigned-issue",
    "announce-ready-issue",
  ]);
});

Deno.test("a manual run does not approve what a fork pushed after the label", async () => {
  await using world = await start("ready-to-implement");
  const { github } = world;
  github.assign({ number: 1, by: "maya", assignee: "oz-agent" });
  await specPull(world, { fork: true });
  github.label({ number: 2, by: "maya", label: "plan-approved" });
  await github.push({ number: 2, by: "sam", files: { "specs/GH1/tech.md": "SWAPPED\n" } });
  assertSaid(
    await world.run(github.dispatch({ by: "maya", inputs: { workflow: "plan-approved", number: "2" } })),
    "spec_changed_since_approval",
  );
  assert.deepEqual(world.calls(), []);
});

Deno.test("an assignment that was turned down lapses once the issue is a person's", async () => {
  await using world = await start();
  const { github } = world;
  await world.run(github.assign({ number: 1, by: "maya", assignee: "oz-agent" }));
  github.label({ number: 1, by: "maya", label: "ready-to-implement" });
  github.assign({ number: 1, by: "maya", assignee: "noor" });
  await specPull(world, { by: "noor" });
  assertSaid(await world.run(github.label({ number: 2, by: "maya", label: "plan-approved" })), "next_steps");
  assert.deepEqual(world.calls(), []);
});

Deno.test("a ready label's announcement offers the agent only where it can do the work", async () => {
  const configs = [{}, { agent: { backend: "builtin" } }, { disabled_workflows: ["spec"] }];
  const offered = [];
  for (const config of configs) {
    await using world = await start(undefined, { config });
    await world.run(world.github.label({ number: 1, by: "maya", label: "ready-to-spec" }));
    offered.push(world.comments(1)[0].body.includes("/oz-spec"));
  }
  assert.deepEqual(offered, [true, false, false]);
});

Deno.test("an approval that lacks only the ready label asks for no command", async () => {
  await using world = await start("ready-to-spec");
  world.github.assign({ number: 1, by: "maya", assignee: "oz-agent" });
  await specPull(world);
  assertSaid(
    await world.run(world.github.label({ number: 2, by: "maya", label: "plan-approved" })),
    "next_steps_label",
  );
  assert.doesNotMatch(world.comments(1)[0].body, /oz-implement/);
});

for (const entrypoint of ["auto", "announce-ready"]) {
  Deno.test(`a label that resumes a request implements once, and invites nobody (${entrypoint})`, async () => {
    await using world = await start();
    const { github } = world;
    await specPull(world);
    await world.run(github.label({ number: 2, by: "maya", label: "plan-approved" }));
    await world.run(github.assign({ number: 1, by: "maya", assignee: "oz-agent" }));
    const labelled = github.label({ number: 1, by: "maya", label: "ready-to-implement" });
    for (const _ of [1, 2]) await world.run(labelled, { entrypoint });
    assert.equal(world.calls("implementation").length, 1);
    assert.ok(world.comments(1).every(({ marker }) => marker.workflow !== "announce-ready-issue"));
  });
}

Deno.test("an unapproved spec is found by its files alone", async () => {
  await using world = await start("ready-to-implement");
  await specPull(world, { title: "Some notes", body: "", branch: "notes" });
  assertSaid(await world.run(say(world, "/oz-implement")), "start_blocked_unapproved_specs");
  assert.deepEqual(world.calls(), []);
});
