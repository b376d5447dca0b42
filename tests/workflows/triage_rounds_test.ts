import assert from "node:assert/strict";
import { BOT, hoursAgo, startWorld } from "../support/world.ts";

const FILES = {
  ".github/ISSUE_TEMPLATE/bug.md": "---\nname: Bug\nabout: A bug\n---\n## Seen\n\n## Steps\n\n## Version\n",
};
const report = (steps = "", version = "") =>
  `## Seen\nThe lamp flickers\n\n## Steps\n${steps}\n\n## Version\n${version}`;
const open = ({ github }, more = {}) => github.openIssue({ by: "rey", title: "The lamp", body: report(), ...more });
const labelsOf = ({ github }, number = 1) => github.thread(number).labels;
const ASKS = { answer: { summary: "s", labels: [], follow_up_questions: [{ question: "Which version?" }] } };
const ENDS = { answer: { summary: "s", labels: ["bug"] } };
const FOLDED = /^<details>\n<summary>An earlier round[^]*\?[^]*<\/details>\n\n<sub>/;

for (const delivery of ["its event", "the sweep"]) {
  Deno.test(`an edit that leaves no gap is an answer, brought by ${delivery}`, async () => {
    await using world = await startWorld({ config: null, files: FILES });
    const { github } = world;
    const edit = (body) => {
      const event = github.edit({ number: 1, by: "rey", body });
      return world.run(delivery === "the sweep" ? github.schedule() : event);
    };
    await world.run(open(world));
    await edit(report("Switch it on"));
    assert.deepEqual(labelsOf(world), ["needs-info"]);
    assert.deepEqual(world.writes(), []);

    await edit(report("Switch it on", "2.1"));
    assert.ok(!labelsOf(world).includes("needs-info"));
    assert.equal(world.comments(1).length, 1);
    assert.match(world.comments(1)[0].body, FOLDED);
    await world.run(github.schedule());
    assert.deepEqual(world.writes(), []);
  });
}

Deno.test("the sweep reads a lost reply on an old issue, once", async () => {
  await using world = await startWorld();
  const { github } = world;
  world.agent("triage", ASKS, ASKS);
  await world.run(open(world, { at: hoursAgo(500) }));
  const reply = github.comment({ number: 1, by: "rey", body: "VERSION TWO" });
  for (const event of [github.schedule(), github.schedule(), reply]) await world.run(event);
  assert.equal(world.calls().length, 2);
  assert.match(world.calls()[1].prompt, /Which version\?[^]*VERSION TWO/);
  assert.deepEqual(world.comments(1).map(({ body }) => FOLDED.test(body)), [true, false]);
});

const ANSWERS = {
  reply: (github) => github.comment({ number: 1, by: "rey", body: "VERSION TWO" }),
  edit: (github) => github.edit({ number: 1, by: "rey", body: "VERSION TWO" }),
};
for (const [kind, answer] of Object.entries(ANSWERS)) {
  for (const form of ["run", "runInPhases"]) {
    Deno.test(`a reporter's ${kind} while the agent works is read (${form})`, async () => {
      await using world = await startWorld();
      world.agent("triage", { ...ASKS, pause: true }, ENDS);
      const running = world[form](open(world));
      const event = await world.whileAgentWorks(() => answer(world.github));
      await running;
      await world[form](event);
      if (form === "runInPhases") await world[form](world.github.schedule());
      assert.equal(world.calls().length, 2);
      assert.match(world.calls()[1].prompt, /VERSION TWO/);
      assert.deepEqual(labelsOf(world), ["bug", "triaged"]);
    });
  }
}

Deno.test("asked to look again at a report that still has gaps, builtin still waits", async () => {
  await using world = await startWorld({ config: null, files: FILES });
  await world.run(open(world));
  await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-triage" }));
  assert.deepEqual(labelsOf(world), ["needs-info"]);
  assert.deepEqual(world.comments(1).map(({ body }) => FOLDED.test(body)), [true, false]);
});

Deno.test("an edit does not answer what a maintainer asked", async () => {
  await using world = await startWorld({ config: null });
  open(world);
  world.github.label({ number: 1, by: "maya", label: "needs-info" });
  await world.run(world.github.edit({ number: 1, by: "rey", body: "The lamp flickers at night." }));
  assert.deepEqual(world.writes(), []);
});

Deno.test("a repository with no label for questions still has its answers read", async () => {
  await using world = await startWorld({ config: { labels: { needs_info: [] } } });
  world.agent("triage", ASKS, ENDS);
  await world.run(open(world));
  assert.deepEqual(labelsOf(world), []);
  await world.run(ANSWERS.reply(world.github));
  assert.deepEqual(labelsOf(world), ["bug", "triaged"]);
});

Deno.test("a deleted comment that set no label stays deleted", async () => {
  await using world = await startWorld({ config: null, labels: [] });
  const { github } = world;
  const same = { title: "Zebra importer deadlocks", body: "It hangs on gzip archives." };
  await world.run(open(world, same));
  const event = open(world, same);
  await world.run(event);
  assert.deepEqual(labelsOf(world, 2), []);
  github.deleteComment({ by: "maya", id: world.comments(2)[0].id });
  for (const again of [github.schedule(), event]) {
    await world.run(again);
    assert.deepEqual(world.writes(), []);
  }
});

Deno.test("deleted questions and removed labels stay gone, and the agent is paid once", async () => {
  await using world = await startWorld();
  const { github } = world;
  world.agent("triage", ASKS);
  const event = open(world);
  await world.run(event);
  github.deleteComment({ by: "maya", id: world.comments(1)[0].id });
  await world.run(event);
  github.unlabel({ number: 1, by: "maya", label: "needs-info" });
  for (const again of [github.schedule(), event]) await world.run(again);
  assert.equal(world.calls().length, 1);
  assert.deepEqual(world.comments(1), []);
  assert.deepEqual(labelsOf(world), []);
});

Deno.test("a label that a person tried and took off is not put back, before triage or during it", async () => {
  await using world = await startWorld();
  const { github } = world;
  const tryOut = (label) => {
    github.label({ number: 1, by: "maya", label });
    github.unlabel({ number: 1, by: "maya", label });
  };
  world.agent("triage", { answer: { summary: "s", labels: ["bug", "enhancement"] }, pause: true });
  const event = open(world, { at: hoursAgo(1) });
  tryOut("bug");
  const running = world.run(event);
  await world.whileAgentWorks(() => tryOut("enhancement"));
  await running;
  assert.deepEqual(labelsOf(world), ["triaged"]);
});

Deno.test("after a triage with no comment, Ozma still knows which labels are its own", async () => {
  await using world = await startWorld({ labels: ["bug", "enhancement", "size"] });
  const { github } = world;
  world.agent("triage", ENDS, { answer: { summary: "s", labels: ["enhancement"] } });
  await world.run(open(world));
  github.label({ number: 1, by: BOT, label: "size" });
  await world.run(github.comment({ number: 1, by: "maya", body: "/oz-triage" }));
  assert.deepEqual(labelsOf(world).toSorted(), ["enhancement", "size", "triaged"]);
  assert.match(world.comments(1)[0].body, /^@maya[^]*no questions[^]*`enhancement`/);
});

Deno.test("the labels of a run that was killed after its comment are applied without the agent", async () => {
  await using world = await startWorld();
  const { github } = world;
  open(world);
  const marker = { workflow: "triage-new-issues", request: "opened", labels: ["needs-info"], read: "0", asks: true };
  github.comment({ number: 1, by: BOT, body: `Which?\n\n<!-- oz-agent-metadata: ${JSON.stringify(marker)} -->` });
  await world.run(github.schedule());
  assert.deepEqual(labelsOf(world), ["needs-info"]);
  assert.deepEqual(world.calls(), []);
});
