import assert from "node:assert/strict";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const open = ({ github }) => github.openIssue({ by: "rey", title: "It crashes" });
const WITH_FINDING = { answer: { summary: "A crash.", labels: [], statements: "The input is not checked." } };
const isAlive = (pid) => new Deno.Command("sh", { args: ["-c", `kill -0 ${pid}`] }).outputSync().success;

Deno.test("an agent that prints nothing fails the run: the log has the cause, and the comment links it", async () => {
  await using world = await startWorld();
  world.agent("triage", { answer: "" });
  const { code, outputs, log } = await world.spawn(open(world), { entrypoint: "triage", runId: "7" });
  assert.deepEqual([code, outputs.outcome], [1, "failed"]);
  assert.match(world.comments(1)[0].body, /actions\/runs\/7\)[^]*A maintainer can find the cause/);
  assert.match(log, /^::error .*gave no answer/m);
});

Deno.test("an invalid answer gets one repair, and a re-run that succeeds takes the failure down", async () => {
  await using world = await startWorld();
  world.agent("triage", { answer: "no json" }, { answer: { summary: 1 } }, { answer: "{" }, DEFAULT_SCRIPT.triage());
  const event = open(world);
  const first = await world.run(event, { runId: "" });
  assert.deepEqual([first.outcome, world.calls().length, first.said.includes("error_without_run_link")], [
    "failed",
    2,
    true,
  ]);
  assert.equal((await world.run(event)).outcome, "done");
  assert.deepEqual(world.comments(1), []);
});

Deno.test("a token that may not comment fails before the agent starts, naming the permission", async () => {
  await using world = await startWorld({ settings: { readOnlyToken: true } });
  const run = await world.run(open(world));
  assert.deepEqual([run.outcome, world.calls()], ["failed", []]);
  assert.match(run.notes, /issues: write/);
});

Deno.test("when GitHub is down as a failure is reported, the log and the summary carry it, with no command run from it", async () => {
  await using world = await startWorld();
  world.agent("triage", { shell: "echo '::add-mask::x ##[error]y' >&2; exit 3" });
  const { finished } = await world.start(open(world), { env: { OZMA_REQUEST_TIMEOUT_SECONDS: "3" } });
  world.github.intercept(() => world.comments(1).length ? { status: 503, body: {} } : undefined);
  const { code, log, summary } = await finished;
  assert.equal(code, 1);
  for (const text of [log, summary]) assert.match(text, /The agent stopped with an error[^]*add-mask/);
  assert.doesNotMatch(log, /^\s*::add-mask|##\[error/m);
});

Deno.test("a cancelled job ends the agent and finishes the comment; a killed one is repaired by the next run", async () => {
  await using world = await startWorld({ config: { comments: { progress: "always" } } });
  world.agent("triage", { pause: true });
  const cancelled = await world.start(open(world));
  await world.whileAgentWorks(async () => {
    cancelled.child.kill("SIGINT");
    const { code, summary } = await cancelled.finished;
    assert.equal(code, 1);
    assert.match(summary, /The run was cancelled/);
    assert.equal(isAlive(world.calls()[0].pid), false);
  });
  assert.equal(world.comments(1)[0].marker.status, "failed");

  const killed = await world.start(open(world));
  await world.whileAgentWorks(() => killed.child.kill("SIGKILL"));
  await killed.finished;
  assert.equal(world.comments(2)[0].marker.status, "working");
  await world.run(world.github.label({ number: 2, by: "maya", label: "ready-to-spec" }));
  assert.deepEqual(world.comments(2).map(({ marker }) => marker.status), ["failed", "done"]);
});

Deno.test("an agent that runs out of time is ended, and its edits so far are kept", async () => {
  await using world = await startWorld({
    config: {
      agent: { backend: "command", command: ["sh", "-c", "echo x > half.js; sleep 60"], timeout_minutes: 0.05 },
    },
  });
  world.github.openIssue({ by: "rey", title: "t", labels: ["ready-to-implement"] });
  assert.match(
    (await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-implement" }))).notes,
    /agent\.timeout_minutes[^]*not lost/,
  );
});

Deno.test("a back end that lacks a key, or cannot do the task, says what to set", async () => {
  await using world = await startWorld({
    config: { agent: { backend: "claude", workflows: { spec: { backend: "openai", model: "m" } } } },
  });
  assert.match((await world.run(open(world))).notes, /agent-api-key/);
  world.github.label({ number: 1, by: "maya", label: "ready-to-spec" });
  assert.equal((await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-spec" }))).outcome, "failed");
  assert.match(world.comments(1).at(-1).body, /agent\.workflows\.spec\.backend/);
});

Deno.test("a dry run reads GitHub, logs what it would say, and writes nothing", async () => {
  await using world = await startWorld();
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  world.github.openIssue({ by: "rey", title: "t", labels: ["ready-to-implement"] });
  const { code, log } = await world.spawn(world.github.assign({ number: 1, by: "maya", assignee: "oz-agent" }), {
    env: { OZMA_DRY_RUN: "true" },
  });
  assert.deepEqual([code, world.writes(), await world.github.origin.branches()], [0, [], ["main"]]);
  assert.match(log, /would push to oz-agent\/implement-issue-1: src\/fix\.js[^]*would open draft pull request/);
});

Deno.test("under a person's token, Ozma's own comment starts nothing", async () => {
  await using world = await startWorld({ botLogin: "maya" });
  const env = { OZMA_BOT_LOGIN: "maya" };
  world.agent("triage", WITH_FINDING);
  await world.run(open(world), { env });
  const own = world.github.comment({
    number: 1,
    by: "maya",
    body: `@oz-agent /oz-triage\n\n${world.github.thread(1).comments[0].body}`,
  });
  assert.deepEqual([(await world.run(own, { env })).outcome, world.requests()], ["skipped", []]);
});

Deno.test("silenced texts are left out while the work goes on, and a comment with nothing to say is not posted", async () => {
  const silenced_comments = [
    "comment-on-unready-assigned-issue.start",
    "comment-on-unready-assigned-issue.complete",
    "triage-new-issues.start_new",
    "triage-new-issues.disclaimer",
  ];
  await using world = await startWorld({ config: { silenced_comments } });
  world.agent("triage", WITH_FINDING);
  assert.ok(!(await world.run(open(world))).said.some((key) => ["start_new", "disclaimer"].includes(key)));
  assert.equal(world.comments(1)[0].marker.paid.length, 1);
  await world.run(world.github.assign({ number: 1, by: "maya", assignee: "oz-agent" }));
  assert.deepEqual([world.comments(1).length, world.github.thread(1).assignees], [1, []]);
});

Deno.test("a comment that would be too long is cut in the agent's part, and keeps its footer and marker", async () => {
  await using world = await startWorld();
  world.agent("triage", {
    answer: { summary: "s", labels: [], statements: `\`\`\`\n${"long line\n".repeat(20_000)}` },
  });
  await world.run(open(world));
  assert.match(world.comments(1)[0].body, /Cut here[^]*\n\n<sub>Ozma.*\n\n<!-- oz-agent-metadata.*-->$/);
});
