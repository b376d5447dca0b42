import assert from "node:assert/strict";
import { BOT, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

async function start(config = {}) {
  const world = await startWorld({ config });
  world.github.openIssue({ by: "rey", title: "Work", labels: ["triaged", "ready-to-implement"] });
  world.github.openIssue({ by: "rey", title: "A question", labels: ["triaged"] });
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  world.agent("answer", { answer: { analysis_comment: "It is cached." } });
  return world;
}
const implement = ({ github }) => github.comment({ number: 1, by: "maya", body: "/oz-implement" });
const ask = ({ github }) => github.comment({ number: 2, by: "maya", body: "@oz-agent why?" });
const eyesOn = ({ reactions }) =>
  reactions.filter(({ content, author }) => content === "eyes" && author === BOT).length;

/** Resolves to Ozma's comments on the thread while the agent works. */
async function commentsMeanwhile(world, task, step, event) {
  world.agent(task, { ...step, pause: true });
  const running = world.run(event);
  const meanwhile = await world.whileAgentWorks(() => world.comments(event.number));
  assert.equal((await running).outcome, "done");
  return meanwhile;
}

Deno.test("long work posts a start comment, which a new comment with the result replaces", async () => {
  await using world = await start();
  const [begun] = await commentsMeanwhile(world, "implementation", DEFAULT_SCRIPT.implementation(), implement(world));
  const [result, ...others] = world.comments(1);
  assert.match(begun.body, /I'm implementing/);
  assert.notEqual(result.id, begun.id);
  assert.deepEqual(others, []);
  assert.match(result.body, /^@maya .*\/pull\/3\)/);
  assert.doesNotMatch(result.body, /I'm implementing/);
  assert.equal(result.body.match(/actions\/runs/g).length, 1, "one link to the log");
  assert.match(result.body, /<sub>Ozma · agent: command · log: \[the run\]\(\S+\)<\/sub>/);
});

const START_COMMENTS = {
  "by default": [{}, 0],
  "with progress: always": [{ comments: { progress: "always" } }, 1],
  "with its start text reworded": [{ workflow_comments: { "respond-to-triaged-issue": { start: "On it." } } }, 1],
};
for (const [name, [config, count]] of Object.entries(START_COMMENTS)) {
  Deno.test(`an answer has ${count} start comments ${name}`, async () => {
    await using world = await start(config);
    const meanwhile = await commentsMeanwhile(
      world,
      "answer",
      { answer: { analysis_comment: "It is cached." } },
      ask(world),
    );
    assert.equal(meanwhile.length, count);
    assert.equal(eyesOn(world.github.thread(2).comments[0]), 1);
    assert.deepEqual(world.comments(2).map(({ body }) => body.split("\n")[0]), ["@maya It is cached."]);
  });
}

Deno.test("with progress: never, long work only reacts, in one job and in three", async () => {
  await using world = await start({ comments: { progress: "never" } });
  const between = () => assert.deepEqual(world.comments(1), []);
  assert.equal((await world.runInPhases(implement(world), { between })).outcome, "done");
  assert.equal(eyesOn(world.github.thread(1).comments[0]), 1);
  assert.equal(world.pulls().length, 1);
});

Deno.test("a token that cannot write fails before the agent is paid", async () => {
  await using world = await start();
  const event = ask(world);
  const refusal = { status: 403, body: { message: "Resource not accessible by integration" } };
  world.github.intercept(({ method }) => method === "POST" ? refusal : undefined);
  const { outcome, notes } = await world.run(event);
  assert.equal(outcome, "failed");
  assert.match(notes, /permission/);
  assert.deepEqual(world.calls(), []);
});

Deno.test("under a wrong bot-login nothing is paid for or left behind", async () => {
  await using world = await start();
  const { outcome, notes } = await world.run(ask(world), { env: { OZMA_BOT_LOGIN: "my-app" } });
  assert.equal(outcome, "failed");
  assert.match(notes, /bot-login/);
  assert.deepEqual(world.calls(), []);
  assert.deepEqual(world.comments(2), []);
});

Deno.test("a re-run replaces the failure with a new comment, and a third run repeats nothing", async () => {
  await using world = await start();
  const event = ask(world);
  world.agent("answer", { shell: "exit 1", answer: "no" });
  const { runId } = await world.run(event);
  const [failure] = world.comments(2);
  assert.match(failure.body, /^@maya I couldn't finish this/);

  world.agent("answer", { answer: { analysis_comment: "It is cached." } });
  await world.run(event, { runId });
  assert.deepEqual(world.comments(2).map(({ id, marker }) => [id > failure.id, marker.status]), [[true, "done"]]);
  await world.run(event, { runId });
  assert.deepEqual(world.writes(), []);
});

Deno.test("a stranger is told that something failed, and nothing of the set-up", async () => {
  await using world = await start({ agent: { backend: "command", command: ["./no-such-agent"] } });
  const { notes } = await world.run(world.github.openIssue({ by: "rey", title: "It crashes", body: "On start." }));
  const [{ body }] = world.comments(3);
  assert.match(notes, /agent\.command/);
  assert.match(body, /nothing for you to fix/);
  assert.doesNotMatch(body, /config|agent\.command|no-such-agent/);
});

Deno.test("a stranger who asks for what needs a model is not sent to the config", async () => {
  await using world = await start({ agent: { backend: "builtin" } });
  await world.github.openPullRequest({ by: "sam", title: "t", body: "#1", files: { "src/new.js": "x\n" } });
  for (const by of ["sam", "maya"]) await world.run(world.github.comment({ number: 3, by, body: "/oz-review" }));
  const [toStranger, toMaintainer] = world.comments(3);
  assert.match(toStranger.body, /^@sam I can't do that/);
  assert.match(toMaintainer.body, /agent\.backend/);
});

Deno.test("a silenced result leaves no comment, not even the start comment", async () => {
  await using world = await start({
    silenced_comments: ["respond-to-triaged-issue.complete"],
    comments: { progress: "always" },
  });
  await world.run(ask(world));
  assert.deepEqual(world.comments(2), []);
});

Deno.test("an agent's text links only to the issues that it was shown", async () => {
  await using world = await start();
  world.agent("answer", { answer: { analysis_comment: "See #2, and not #1." } });
  await world.run(ask(world));
  assert.match(world.comments(2)[0].body, /See #2, and not `#1`/);
});

Deno.test("every text may name the thread, the handle and the repository's labels", async () => {
  const complete = "${author} ${repository} ${number} ${handle} ${ready_to_spec_label}";
  await using world = await start({
    labels: { ready_to_spec: ["needs design", "rfc"] },
    workflow_comments: { "respond-to-triaged-issue": { complete } },
  });
  await world.run(ask(world));
  assert.match(world.comments(2)[0].body, /rey acme\/widgets 2 oz-agent needs design/);
});

Deno.test("runs that end without a comment count against the day's budget", async () => {
  await using world = await start({ budgets: { runs_per_day: 2 }, triage: { comment: "never" } });
  world.agent("triage", DEFAULT_SCRIPT.triage());
  for (const title of ["One crash", "A second", "The third"]) {
    await world.run(world.github.openIssue({ by: "sam", title, body: "On start." }));
  }
  assert.equal(world.calls("triage").length, 2);
});
