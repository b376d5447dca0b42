import assert from "node:assert/strict";
import EXAMPLES from "@octokit/webhooks-examples" with { type: "json" };
import { startFixtureGitHub } from "../support/github/fixture_github.ts";
import { entriesOf, outline, PATH, startProject } from "./project.ts";

async function play(project, payload, source, options) {
  const path = await project.write("event.json", JSON.stringify(payload, null, "\t"));
  return await project.run({ type: "event", path, ...source }, options);
}

const example = (name, action) =>
  structuredClone(EXAMPLES.find((event) => event.name === name).examples.find((payload) => payload.action === action));

for (
  const [name, action, change, expected] of [
    ["issues", "opened", () => {}, "triage done"],
    [
      "issues",
      "assigned",
      ({ issue, assignee }) => issue.assignees[0].login = assignee.login = "oz-agent",
      "unready-assignment done",
    ],
    ["issue_comment", "created", ({ comment }) => comment.body = "/oz-triage", "triage done"],
    ["pull_request", "opened", () => {}, "enforce done, review skipped"],
    ["pull_request_review", "submitted", ({ review }) => review.body = "@oz-agent fix", "pr-comment skipped"],
    ["pull_request_review_comment", "created", ({ comment }) => comment.body = "@oz-agent fix", "pr-comment skipped"],
  ]
) {
  Deno.test(`GitHub's own example of ${name}.${action} is recognised and played`, async () => {
    await using project = await startProject();
    const payload = example(name, action);
    change(payload);
    const report = await play(project, payload);
    assert.match(report.steps[0].title, new RegExp(`^${name}(_target)?\\.${action} on #`));
    assert.deepEqual(outline(report), [expected]);
    assert.equal(report.repository, payload.repository.full_name);
  });
}

Deno.test("a saved pull request is reviewed on its real diff when the checkout has its commit", async () => {
  await using project = await startProject();
  await using github = await startFixtureGitHub({ path: PATH, files: { "a.js": "one\n" }, people: { maya: "admin" } });
  const { payload } = await github.openPullRequest({ by: "maya", title: "Work", files: { "a.js": "two\n" } });
  const root = `${project.root}/clone`;
  await github.origin.git(["clone", "--quiet", github.originUrl, root]);
  const answer = { summary: "Hm.", comments: [{ path: "a.js", line: 1, body: "Why?" }] };
  const answersFile = await project.write("answers.yml", { review: { answer } });

  const report = await play(project, payload, { workflow: "review" }, { root, answersFile });
  assert.deepEqual(outline(report), ["review done"]);
  assert.match(entriesOf(report, "review")[0].findings[0].diff, /-one\n\+two/);
  assert.doesNotMatch(report.caveats.join(), /stands in/);
});

Deno.test("a payload that is no event, or a broken one, is refused with the fix", async () => {
  await using project = await startProject();
  await assert.rejects(play(project, { zen: "Hello" }), /event.json:1:1: .*--event-name/);
  await assert.rejects(play(project, { issue: { number: "one", title: "A" } }), /event.json:3:13: error: issue.number/);
  assert.deepEqual(outline(await play(project, {}, { name: "schedule" })), ["sweep skipped"]);
});
