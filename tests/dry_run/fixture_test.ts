import assert from "node:assert/strict";
import { transcript } from "../../lib/dry_run/transcript.ts";
import { commentsOf, entriesOf, OPENED, outline, SAMPLE, startProject, TRIAGE } from "./project.ts";

Deno.test("the fixture in the manual plays on its folder of files, up to a pull request", async () => {
  const manual = await Deno.readTextFile(new URL("../../docs/dry-run.md", import.meta.url));
  assert.ok(manual.includes(await Deno.readTextFile(`${SAMPLE}/fixture.yml`)));
  await using project = await startProject();
  const report = await project.run({ type: "fixture", path: SAMPLE });
  assert.deepEqual(outline(report), ["triage done", "announce-ready done", "implementation done"]);
  assert.match(entriesOf(report, "push")[0].diff, /^-export const greeting = "Helo";\n\+.*"Hello"/m);
  assert.deepEqual(report.threads.map(({ state, labels }) => [state, labels]), [
    ["open", ["bug", "good first issue", "triaged", "ready-to-implement"]],
    ["draft", []],
  ]);
});

Deno.test("every kind of event reaches the pipeline", async () => {
  await using project = await startProject();
  const on = { by: "maya", on: "topic" };
  const report = await project.play({
    issues: [{ by: "rey", title: "Old", closed: true, comments: [{ by: "@maya", body: "Fixed." }] }],
    pull_requests: [{ by: "maya", title: "Work", branch: "topic", draft: true, files: { "a.js": "one\n" } }],
    events: [
      { do: "mark_ready", ...on },
      { do: "comment_on_line", ...on, path: "a.js", line: 1, body: "Why?" },
      { do: "review", ...on, by: "rey", body: "Fine.", verdict: "APPROVE" },
      { do: "label", ...on, label: "bug" },
      { do: "unlabel", ...on, label: "bug" },
      { do: "assign", ...on, assignee: "rey" },
      { do: "unassign", ...on, assignee: "rey" },
      { do: "merge", ...on },
      { do: "reopen", by: "maya", on: "#1" },
      { do: "run", by: "maya", on: 1, workflow: "triage" },
      { do: "close", by: "maya", on: 1 },
    ],
  });
  assert.deepEqual(outline(report).filter((step) => !/^\S+ skipped$/.test(step)), [
    "enforce done, review skipped",
    "triage done",
  ]);
  assert.deepEqual(report.threads[1].items.map((item) => item.verb ?? item.text), [
    ...["opened this", "ready for review", "reviewed", "approved these changes", "added", "removed"],
    ...["assigned rey", "unassigned rey", "merged", "closed"],
  ]);
  assert.deepEqual(report.threads.map(({ state }) => state), ["closed", "merged"]);
});

const HEAD = "people: { maya: admin }\nlabels: [bug]\n";
for (
  const [mistake, text, expected] of [
    ["kind of event", "events:\n  - do: coment\n", /fixture.yml:4:9: .*Did you mean "comment"/],
    ["key", "events:\n  - { do: close, by: maya, on: 1, bdy: x }\n", /:4:35: .*events\[0\].bdy: unknown key/],
    ["person", "events:\n  - { do: close, by: mayaa, on: 1 }\n", /:4:22: .*Did you mean "maya"/],
    ["label", "events:\n  - { do: label, by: maya, on: 1, label: ready-to-spek }\n", /mean "ready-to-spec"/],
    ["task", "events: [{ do: close, by: maya, on: 1 }]\nanswers: { triag: {} }\n", /:4:12: .*mean "triage"/],
    ["manual run", "events:\n  - { do: run, by: maya, workflow: spec }\n", /:4:5: .*Add "on"/],
    ["path", "events: [{ do: close, by: maya, on: 1 }]\nfiles: { ../x: a }\n", /:4:\d+: .*not a plain path/],
    [
      "number",
      "events: [{ do: close, by: maya, on: 1 }]\nissues:\n  - { by: maya, title: A }\n  - { by: maya, title: B, number: 1 }\n",
      /:6:5: error: issues\[1\]: #1 exists already. Give each/,
    ],
  ]
) {
  Deno.test(`a wrong ${mistake} in a fixture is refused with its place and fix`, async () => {
    await using project = await startProject();
    await assert.rejects(project.play(HEAD + text), { name: "ConfigError", message: expected });
  });
}

Deno.test("an event that GitHub would not allow, or that lacks an answer, fails its step alone", async () => {
  await using project = await startProject();
  const report = await project.play({
    events: [{ do: "close", by: "maya", on: 9 }, { do: "close", by: "maya", on: "topic" }, OPENED],
    answers: { answer: { answer: { analysis_comment: "Unused." } } },
  });
  assert.equal(report.outcome, "failed");
  assert.match(report.steps[0].obstacle, /fixture.yml:\d+:5: error: events\[0\]: .* #9. Open it first/);
  assert.match(report.steps[1].obstacle, /events\[1\].on: no pull request comes from this branch/);
  assert.match(report.steps[2].runs[0].notes.join("\n"), /no recorded answer for the triage task/);
});

Deno.test("the configured agent is asked only on request, and is found in the user's repository", async () => {
  await using project = await startProject({ agent: { backend: "command", command: ["./agent"] } });
  await project.write("agent", `#!/bin/sh\necho '{"summary": "", "statements": "From the program.", "labels": []}'\n`, {
    mode: 0o755,
  });
  const answer = { summary: "", statements: "A crash.", labels: [] };
  const answersFile = await project.write("answers.yml", { triage: { answer } });
  const said = async (options) =>
    commentsOf(await project.play({ events: [{ ...OPENED, title: "broken", body: "" }] }, options));
  assert.match(await said(), /agent: builtin/);
  assert.match(await said({ answersFile }), /A crash\.[^]*agent: recorded answers/);
  assert.match(await said({ agent: true }), /From the program\.[^]*agent: command/);
});

Deno.test("a file among the agent's arguments is found in the user's repository too", async () => {
  await using project = await startProject({ agent: { backend: "command", command: ["sh", "./agent.sh"] } });
  await project.write("agent.sh", `echo '{"summary": "", "statements": "From the script.", "labels": []}'\n`);
  assert.match(commentsOf(await project.play({ events: [OPENED] }, { agent: true })), /From the script\./);
});

Deno.test("a sweep is reported once, before its items", async () => {
  await using project = await startProject({ sweep: { lookback_hours: 2000 } });
  const { by, title } = OPENED;
  const events = [{ do: "run", by: "a-maintainer", workflow: "sweep" }];
  const report = await project.play({
    people: { [by]: "read", "a-maintainer": "admin" },
    issues: [{ by, title }],
    events,
    answers: TRIAGE,
  });
  assert.deepEqual(outline(report), ["sweep done, triage done"]);
});

Deno.test("hooks run in the user's repository, know that it is a dry run, and can block", async () => {
  await using project = await startProject({
    hooks: [{ event: "before_write", match: "label", command: "sh veto.sh", block: true }],
  });
  await project.write("veto.sh", `grep -o '"dry_run":true'; exit 1`);
  const report = await project.play({ events: [OPENED], answers: TRIAGE });
  assert.deepEqual(entriesOf(report, "hook").map(({ result, blocked, output }) => [result, blocked, output]), [
    ["failed", true, '"dry_run":true'],
  ]);
  assert.deepEqual(report.threads[0].labels, []);
});

Deno.test("setup installs into the work tree, where the check finds it, and not into the user's repository", async () => {
  await using project = await startProject({
    hooks: [
      { event: "setup", command: "touch installed" },
      { event: "before_finish", command: "test -f installed", block: true },
    ],
  });
  const report = await project.play({
    events: [
      { ...OPENED, by: "maya" },
      { do: "label", by: "maya", on: 1, label: "ready-to-implement" },
      { do: "comment", by: "maya", on: 1, body: "/oz-implement" },
    ],
    answers: {
      ...TRIAGE,
      implementation: { answer: { pr_title: "Fix", pr_summary: "Done." }, files: { "a.js": "1" } },
    },
  });
  assert.deepEqual(entriesOf(report, "hook").map(({ result }) => result), ["passed", "passed"]);
  assert.match(entriesOf(report, "push")[0].summary, /: a\.js$/);
  await assert.rejects(Deno.stat(`${project.root}/installed`), Deno.errors.NotFound);
});

Deno.test("a notice is shown and never sent", async () => {
  let received = 0;
  await using chat = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response(`${++received}`));
  await using project = await startProject({ notify: [{ type: "slack", url_env: "CHAT", outcomes: ["done"] }] });
  const report = await project.play({ events: [OPENED] }, { env: { CHAT: `http://127.0.0.1:${chat.addr.port}` } });
  assert.match(transcript(report, (_, text) => text), /notice to slack \(not sent\)\n.*triage is done/);
  assert.equal(received, 0);
});

Deno.test("the transcript shows the sanitized text, and nobody's text steers the terminal or a log", async () => {
  await using project = await startProject();
  const report = await project.play({
    events: [{ ...OPENED, title: "A\x1b]0;title\x07", body: "\x1b[2J\x9b\n::error::x ##[error]y" }],
    answers: { triage: { answer: { summary: "Tell @everyone.", labels: [] } } },
  });
  const text = transcript(report, (_, text) => text);
  assert.doesNotMatch(text, /(?!\n)\p{Cc}|^\s*::|##\[|Tell @everyone|oz-agent-metadata/mu);
  assert.match(text, /│ \\u001b\[2J\\u009b/);
  assert.match(text, /│ Tell .*everyone/);
});
