import assert from "node:assert/strict";
import { EXAMPLES } from "../own_workflows/setting.ts";
import { entriesOf, outline, runsOf, startProject } from "./project.ts";

async function startWithExamples(config) {
  const project = await startProject(config);
  for (const [path, text] of Object.entries(EXAMPLES)) await project.write(path, text);
  return project;
}

Deno.test("a fixture plays the repository's own workflows on their recorded answers", async () => {
  await using project = await startWithExamples({ disabled_workflows: ["review", "docs-check"] });
  const digest = (issue_body) => ({ answer: { issue_title: "This week", issue_body } });
  const report = await project.play({
    pull_requests: [{ by: "maya", title: "Work", files: { "a.js": "one\n" } }],
    events: [
      { do: "label", by: "maya", on: 1, label: "needs-changelog" },
      { do: "run", by: "maya", workflow: "digest" },
      { do: "run", by: "maya", workflow: "digest" },
    ],
    answers: {
      changelog: { answer: { labels: ["has-changelog"] }, files: { "CHANGELOG.md": "- Work\n" } },
      digest: [digest("Quiet."), digest("Busy.")],
    },
  });
  assert.deepEqual(outline(report), ["changelog done", "digest done", "digest done"]);
  assert.match(entriesOf(report, "push")[0].diff, /^\+- Work/m);
  const [pull, issue] = report.threads;
  assert.deepEqual(pull.labels, ["needs-changelog", "has-changelog"]);
  assert.equal(issue.title, "This week");
  assert.match(issue.items[0].body.markdown, /^Busy\./);
  assert.match(issue.items[0].earlier[0].markdown, /^Quiet\./);
});

Deno.test("the demo starts each of them, and says that their text is a stand-in", async () => {
  await using project = await startWithExamples({ agent: { backend: "codex" } });
  const report = await project.run({ type: "demo", asConfigured: true });
  assert.equal(report.outcome, "done");
  const done = runsOf(report).filter(({ outcome }) => outcome === "done").map(({ workflow }) => workflow);
  assert.deepEqual(["changelog", "docs-check", "digest"].filter((name) => !done.includes(name)), []);
  assert.match(entriesOf(report, "issue")[0].body.markdown, /would stand here/);
  assert.match(entriesOf(report, "push").at(-1).diff, /CHANGELOG.md[^]*would stand here/);
});
