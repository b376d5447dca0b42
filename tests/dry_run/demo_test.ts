import assert from "node:assert/strict";
import { commentsOf, entriesOf, outline, startProject } from "./project.ts";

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

  assert.deepEqual(outline(report), [
    "triage done",
    "triage done",
    "answer done",
    "announce-ready done",
    "spec done",
    "plan-approved done",
    "announce-ready skipped, implementation done",
    "enforce done",
    "announce-ready done",
    "enforce done, review done",
    "enforce done, review done",
  ]);
  assert.match(report.steps[2].quote, /^@helper /);
  assert.match(commentsOf(report), /Specs ahoy: https:\/\/github.example\/example\/teapot\/pull\/3/);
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
  assert.deepEqual(report.steps[5], {
    title: "example-maintainer adds the label plan-approved to the pull request from oz-agent/spec-issue-2",
    outcome: "skipped",
    obstacle: "Ozma has not opened that pull request.",
    runs: [],
  });
  assert.equal(report.steps.at(-1).title, "example-contributor pushes to #3");
});
