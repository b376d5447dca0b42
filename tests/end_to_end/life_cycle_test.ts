import assert from "node:assert/strict";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

Deno.test("a report goes from triage to a re-review through auto alone", async () => {
  await using world = await startWorld();
  const { github } = world;
  const play = async (event) => {
    const run = await world.spawn(await event);
    assert.equal(run.code, 0, run.log);
    assert.equal(run.outputs.outcome, "done", run.log);
    return run;
  };

  world.agent("triage", {
    answer: {
      summary: "A crash.",
      labels: ["bug"],
      follow_up_questions: [{ question: "Which version?", reasoning: "It was fixed once." }],
    },
  });
  await play(github.openIssue({ by: "rey", title: "Export crashes", body: "It crashes." }));
  assert.deepEqual(github.thread(1).labels, ["bug", "needs-info"]);
  assert.match(world.comments(1)[0].body, /@rey.*\n\n1\. Which version\?/);

  world.agent("triage", DEFAULT_SCRIPT.triage());
  await play(github.comment({ number: 1, by: "rey", body: "Version 2." }));
  assert.deepEqual(github.thread(1).labels, ["bug", "triaged"]);

  world.agent("answer", { answer: { analysis_comment: "Only the exporter." } });
  await play(github.comment({ number: 1, by: "maya", body: "@oz-agent what does this affect?" }));
  assert.match(world.comments(1).at(-1).body, /Only the exporter\./);

  world.agent("spec", DEFAULT_SCRIPT.spec(1));
  await play(github.label({ number: 1, by: "maya", label: "ready-to-spec" }));
  const spec = await play(github.comment({ number: 1, by: "maya", body: "@oz-agent" }));
  assert.match(spec.outputs.pr_url, /\/pull\/2$/);
  assert.doesNotMatch(github.pullRequest(2).body, /closes/i);

  world.agent("implementation", { ...DEFAULT_SCRIPT.implementation(), files: { "src/new.js": "risky();\n" } });
  const blocked = await world.spawn(github.label({ number: 1, by: "maya", label: "ready-to-implement" }));
  assert.equal(blocked.outputs.outcome, "skipped");
  assert.match(world.comments(1).at(-1).body, /\(#2\) is approved: please merge it or label it `plan-approved`/);
  await play(github.label({ number: 2, by: "maya", label: "plan-approved" }));
  assert.equal(await github.origin.read("oz-agent/spec-issue-1", "src/new.js"), "risky();\n");
  assert.match(world.calls("implementation")[0].prompt, /TECH SPEC/);
  assert.match(github.pullRequest(2).body, /^Closes #1$/m);
  assert.ok(!github.thread(1).labels.includes("ready-to-spec"));

  world.agent("review", DEFAULT_SCRIPT.review());
  await play(github.comment({ number: 2, by: "maya", body: "/oz-review error handling" }));
  const [finding] = github.pullRequest(2).pull.inlineComments;
  assert.match(finding.body, /^This can throw\./);

  world.agent("pr-comment", {
    answer: {
      summary: "Catch the error. It is logged.",
      resolved_review_comments: [{ comment_id: finding.id, summary: "Caught." }],
    },
    files: { "src/new.js": "try { risky(); } catch { log(); }\n" },
  });
  await play(github.reply({ number: 2, id: finding.id, by: "maya", body: "@oz-agent please fix this" }));
  assert.equal(finding.resolved, true);
  assert.match(github.pullRequest(2).pull.inlineComments.at(-1).body, /I pushed a commit/);

  world.agent("review", { answer: { summary: "", comments: DEFAULT_SCRIPT.review().answer.comments } });
  await play(github.comment({ number: 2, by: "maya", body: "/oz-review" }));
  const rounds = github.pullRequest(2).pull.reviews.filter(({ body }) => body.includes('"type":"review"'));
  assert.equal(rounds.length, 2);
  assert.match(rounds[1].body, /no new findings/);

  assert.equal(world.pulls().length, 1);
  assert.deepEqual([1, 2].flatMap(world.comments).filter(({ marker }) => marker.status === "working"), []);
});
