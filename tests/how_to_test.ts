// The examples of docs/how-to.md and docs/wording.md, run as printed.

import assert from "node:assert/strict";
import { join } from "node:path";
import { parse } from "yaml";
import { CONFIG, project } from "./cli/project.ts";
import { errorsOf } from "./support/workflow_parser.ts";
import { DEFAULT_SCRIPT, ROOT, startWorld } from "./support/world.ts";

const pages = ["how-to", "wording"].map((name) => Deno.readTextFileSync(join(ROOT, `docs/${name}.md`))).join("\n");

function example(heading) {
  const section = pages.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  return /```yaml\n([^]*?)```/.exec(section)[1];
}

async function start(heading, options = {}) {
  const world = await startWorld({ config: heading ? parse(example(heading)) : {}, ...options });
  world.agent("triage", {
    answer: {
      summary: "A crash.",
      labels: ["bug"],
      follow_up_questions: [{ question: "Which version?", reasoning: "Unknown." }],
    },
  });
  for (const task of ["review", "implementation"]) world.agent(task, DEFAULT_SCRIPT[task]());
  return world;
}
const report = ({ github }, more) => github.openIssue({ by: "rey", title: "It crashes", body: "On start.", ...more });
const offer = ({ github }) => github.openPullRequest({ by: "sam", title: "Fix", files: { "src/new.js": "x\n" } });
const tasksOf = (world) => world.calls().map(({ task }) => task);

Deno.test("try it for a week: the agent runs, and nothing is written", async () => {
  await using world = await start();
  const { endings } = await world.run(report(world), {
    env: { OZMA_DRY_RUN: String(parse(example("Try it for a week without writing"))["dry-run"]) },
  });
  assert.ok(endings[0].writes.some((line) => line.includes("+bug")));
  assert.deepEqual(world.writes(), []);
});

for (const [heading, task] of [["Triage only", "triage"], ["Review only", "review"]]) {
  Deno.test(`${heading} runs nothing else`, async () => {
    await using world = await start(heading, { labels: ["bug", "ready-to-implement"] });
    await world.run(report(world));
    await world.run(await offer(world));
    await world.run(world.github.label({ number: 1, by: "maya", label: "ready-to-implement" }));
    assert.deepEqual(tasksOf(world), [task]);
    assert.deepEqual(world.comments(2), []);
  });
}

Deno.test("our own labels steer triage and the implementation", async () => {
  await using world = await start("Use our own labels");
  await world.run(report(world));
  assert.deepEqual(world.github.thread(1).labels.toSorted(), ["bug", "status: waiting for reply"]);
  world.github.label({ number: 1, by: "maya", label: "help wanted" });
  await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-implement" }));
  assert.equal(world.pulls()[0].pull.branch, "bot/implement-issue-1");
});

Deno.test("made quieter, triage and an invitation post nothing", async () => {
  await using world = await start("Make it quieter");
  await world.run(report(world));
  await world.run(world.github.label({ number: 1, by: "maya", label: "ready-to-implement" }));
  assert.ok(world.github.thread(1).labels.includes("bug"));
  assert.deepEqual(world.comments(1), []);
});

Deno.test("the agent is sent back until our tests pass", async () => {
  const files = {
    "package.json": JSON.stringify({ name: "w", scripts: { test: "grep -q right src/fix.js" } }),
    "package-lock.json": JSON.stringify({ name: "w", lockfileVersion: 3, packages: { "": { name: "w" } } }),
    ".npmrc": "offline=true\naudit=false\nupdate-notifier=false\n",
  };
  await using world = await start("Let the agent run our tests", { files });
  const attempt = (text) => ({ ...DEFAULT_SCRIPT.implementation(), files: { "src/fix.js": text } });
  world.agent("implementation", attempt("wrong\n"), attempt("right\n"));
  report(world, { labels: ["ready-to-implement"] });
  await world.run(world.github.comment({ number: 1, by: "maya", body: "/oz-implement" }));
  assert.equal(world.calls().length, 2);
  assert.match(world.pulls()[0].body, /npm test/);
});

Deno.test("a translation reaches the reporter and the agent", async () => {
  await using world = await start("Translate it");
  await world.run(report(world));
  assert.match(world.comments(1)[0].body, /@rey, ¿puedes darnos más detalles\?[^]*Which version/);
  assert.match(world.calls()[0].prompt, /in Spanish/);
});

Deno.test("a text is reworded, and another silenced", async () => {
  await using world = await start(undefined, { config: parse(example("Reword a text") + example("Silence a text")) });
  await world.run(report(world));
  assert.match(world.comments(1)[0].body, /^Thanks, @rey! We need a little more/);
  assert.doesNotMatch(world.comments(1)[0].body, /automatic/);
});

Deno.test("the CI job is a valid workflow, whose command fails on a misspelt section", async () => {
  const file = example("Check the config in CI");
  assert.deepEqual(errorsOf("workflow", file), []);
  const command = parse(file).jobs.check.steps[1].run.split(".git ")[1];
  await using repo = await project({ [CONFIG]: example("Make it quieter") });
  assert.equal((await repo.ozma(command)).code, 0);
  await repo.write(CONFIG, "enforec: {}\n");
  assert.equal((await repo.ozma(command)).code, 1);
});
