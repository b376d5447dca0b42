import assert from "node:assert/strict";
import { page } from "../../lib/dry_run/page/page.ts";
import { preview } from "../../lib/dry_run/samples.ts";
import { transcript } from "../../lib/dry_run/transcript.ts";
import { commentsOf, entriesOf, runsOf, startProject } from "./project.ts";

Deno.test("the demo follows the user's handle, policy, wording and taxonomy, and lists hooks without running them", async () => {
  await using project = await startProject({
    agent: { handle: "helper", backend: "codex" },
    enforce: { mode: "close" },
    workflow_comments: { "create-spec-from-issue": { complete_created: "Specs ahoy: ${pr_url}" } },
    hooks: [
      { event: "before_finish", command: "exit 1", block: true, name: "tests" },
      { event: "after_workflow", command: "touch fired" },
    ],
    notify: [{ type: "slack", url_env: "SLACK_URL" }],
  });
  await project.write(".github/issue-triage/config.json", '{"labels": {"bug": {"color": "123456"}}}');
  await project.write(".github/STAKEHOLDERS", "* @noor @acme/core\n");
  const report = await project.run({ type: "demo" });

  const done = runsOf(report).filter(({ outcome }) => outcome === "done").map(({ workflow }) => workflow);
  assert.deepEqual([...new Set(done)], [
    ...["triage", "announce-ready", "spec", "plan-approved", "implementation"],
    ...["pr-comment", "answer", "enforce", "review"],
  ]);
  assert.equal(report.outcome, "done");
  assert.match(report.steps[3].quote, /^@helper /);
  assert.ok(commentsOf(report).includes("Specs ahoy: https://github.example/example/teapot/pull/3"));
  assert.deepEqual(["close", "reopen"].map((effect) => entriesOf(report, effect).length), [1, 1]);
  assert.deepEqual(entriesOf(report, "request_reviewers")[0].added, ["noor", "acme/core"]);
  assert.equal(report.labelColors.bug, "123456");
  assert.deepEqual([...new Set(entriesOf(report, "hook").map(({ name, result }) => `${name}: ${result}`))], [
    "touch fired: not run",
    "tests: not run",
  ]);
  await assert.rejects(Deno.stat(`${project.root}/fired`), Deno.errors.NotFound);
  assert.match(entriesOf(report, "notice")[0].title, /spec is ready for a maintainer/);
});

const postsOf = ({ items }) => items.filter(({ workflow, deleted }) => workflow && !deleted);

Deno.test("the demo takes the README's route, turns a red check green, and spares the reporter", async () => {
  await using project = await startProject();
  const report = await project.run({ type: "demo" });
  const [, reported, pull] = report.threads;
  assert.deepEqual(entriesOf(report, "push").map(({ summary }) => summary.split(": ")[1]), [
    "specs/GH2/product.md, specs/GH2/tech.md",
    "src/export.js",
    "src/export.js",
  ]);
  const afterFailure = pull.items.slice(pull.items.findIndex(({ check }) => check === "failed"));
  assert.deepEqual(afterFailure.flatMap(({ check, diff }) => check ?? (diff ? "push" : [])), [
    "failed",
    "push",
    "passed",
  ]);
  assert.ok(postsOf(reported).length <= 5, `The reporter's issue has ${postsOf(reported).length} comments of Ozma's.`);
  assert.equal(reported.items[0].seen, true, "triage reacts in place of a start comment");
});

Deno.test("without a model, the demo shows triage at work and plays no spec, code or review", async () => {
  await using project = await startProject({ agent: { backend: "builtin" } });
  const report = await project.run({ type: "demo", asConfigured: true });
  assert.deepEqual(entriesOf(report, "label")[0].added, ["bug", "triaged"]);
  assert.deepEqual(entriesOf(report, "push"), []);
  assert.deepEqual(entriesOf(report, "review"), []);
});

Deno.test("a template's sample reads as a run posts it, with the blocks that other templates add", async () => {
  await using project = await startProject();
  const report = await project.run({ type: "demo" });
  const withoutValues = (text) => text.replace(/\(https:[^)]+\)|\d+/g, "");
  const ids = ["create-spec-from-issue.complete_created", "create-implementation-from-issue.complete_updated_spec_pr"];
  for (const id of ids) {
    const { body } = entriesOf(report, "comment").find(({ body }) =>
      body.parts.some(({ template }) => template === id)
    );
    assert.ok(withoutValues(body.markdown).includes(withoutValues(preview(id, report.wording, report.names))), id);
  }
});

Deno.test("three jobs leave the same threads as one", async () => {
  await using project = await startProject();
  const shape = async (jobs) => {
    const { threads, outcome } = await project.run({ type: "demo" }, { jobs });
    assert.equal(outcome, "done");
    return threads.map((thread) => ({ labels: thread.labels, posts: postsOf(thread).map(({ workflow }) => workflow) }));
  };
  assert.deepEqual(await shape(3), await shape(1));
});

Deno.test("the demo and its page use the repository's own labels, spec folder and branch prefix", async () => {
  await using project = await startProject({
    labels: {
      ready_to_spec: "S-design",
      ready_to_implement: "S-accepted",
      plan_approved: "lgtm",
      needs_info: "S-wait",
    },
    specs: { folder: "rfcs/${number}" },
    branches: { prefix: "bot/" },
  });
  await project.write(".github/issue-triage/config.json", '{"labels": {"C-bug": {"color": "123456"}}}');
  const report = await project.run({ type: "demo" });
  assert.deepEqual(entriesOf(report, "label")[0].added, ["C-bug", "S-wait"]);
  assert.equal(report.outcome, "done");
  assert.equal(entriesOf(report, "push")[0].summary, "push to bot/spec-issue-2: rfcs/2/product.md, rfcs/2/tech.md");
  assert.equal(entriesOf(report, "push").length, 3);
  const defaultNames = /.{0,60}(ready-to-(spec|implement)|`(plan-approved|needs-info)`|specs\/GH|oz-agent\/).{0,30}/g;
  assert.deepEqual(transcript(report, (_, text) => text).match(defaultNames), null);
  assert.deepEqual(page(report).replace(/<summary>.*?<\/summary>/gs, "").match(defaultNames), null);
});

Deno.test("without git, the demo says so", async () => {
  await using project = await startProject();
  await assert.rejects(project.run({ type: "demo" }, { env: { PATH: project.root } }), /A dry run needs git/);
});

Deno.test("a step that a disabled workflow makes impossible is reported, and the story goes on", async () => {
  await using project = await startProject({
    disabled_workflows: ["triage", "spec", "implementation", "review"],
  });
  const report = await project.run({ type: "demo" });
  assert.equal(report.outcome, "done");
  assert.deepEqual(report.steps[4], {
    title: "example-maintainer adds the label plan-approved to the pull request from oz-agent/spec-issue-2",
    outcome: "skipped",
    obstacle: "Left out, as the config disables spec.",
    runs: [],
  });
  assert.equal(report.steps.at(-1).title, "example-contributor pushes to #3");
});
