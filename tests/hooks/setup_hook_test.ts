import assert from "node:assert/strict";
import { parseConfig } from "../../lib/config/load.ts";
import { RECIPES } from "../support/recipes.ts";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const BRANCH = "oz-agent/implement-issue-1";
const FILES = { ".gitignore": "ignored/\n", "deps.lock": "one\ntwo\nthree\nfour\nfive\nsix\n", "stale.txt": "stale\n" };
const INSTALL = `mkdir ignored vendor; echo a > ignored/a; echo b > vendor/b; rm stale.txt; echo rewritten >> deps.lock
echo cached > "$HOME/cache"`;
const IS_INSTALLED =
  'test -f ignored/a && test -f vendor/b && test ! -e stale.txt && grep -q rewritten deps.lock && test -f "$HOME/cache"';

async function start(hooks, { files = FILES, ...config } = {}) {
  const world = await startWorld({ config: { hooks, enforce: { mode: "off" }, ...config }, files });
  world.github.openIssue({ by: "rey", title: "It crashes", labels: ["ready-to-implement"] });
  for (const task of ["implementation", "review", "triage"]) world.agent(task, DEFAULT_SCRIPT[task]());
  return world;
}
const ask = ({ github }) => github.comment({ number: 1, by: "maya", body: "/oz-implement" });
const changed = ({ github }) => github.pullRequest(2).pull.files.map(({ path }) => path);
const hooksRun = ({ events }) => events.filter(({ type }) => type === "hook");
const writing = (text, shell) => ({ ...DEFAULT_SCRIPT.implementation(), files: { "src/fix.js": text }, shell });

for (const form of ["run", "runInPhases"]) {
  Deno.test(`what setup leaves is there for the agent and every check, and is not published (${form})`, async () => {
    await using world = await start([
      { event: "setup", command: INSTALL },
      { event: "before_finish", command: `${IS_INSTALLED} && rm vendor/b && grep -q good src/fix.js`, block: true },
    ]);
    world.agent("implementation", writing("bad\n", IS_INSTALLED), writing("good\n", IS_INSTALLED));
    const run = await world[form](ask(world));
    assert.equal(run.outcome, "done", run.notes);
    assert.equal(world.calls().length, 2, "the check sent the agent back once");
    assert.deepEqual(changed(world), ["src/fix.js"]);
    assert.match(
      world.calls()[0].prompt,
      /already run in your work tree:\n\n {4}mkdir ignored[^]*must pass:\n\n {4}test/,
    );
  });
}

Deno.test("the agent's own edit of a file that setup rewrote is published without setup's", async () => {
  await using world = await start([{ event: "setup", command: INSTALL }]);
  world.agent("implementation", writing("good\n", "sed s/one/ONE/ deps.lock > new && mv new deps.lock"));
  const run = await world.run(ask(world));
  assert.equal(run.outcome, "done", run.notes);
  assert.equal(await world.github.origin.read(BRANCH, "deps.lock"), FILES["deps.lock"].replace("one", "ONE"));
});

Deno.test("an agent that changes nothing after setup opens no pull request", async () => {
  await using world = await start([{ event: "setup", command: INSTALL }]);
  world.agent("implementation", { answer: DEFAULT_SCRIPT.implementation().answer });
  await world.run(ask(world));
  assert.equal(world.calls().length, 1, "the agent ran");
  assert.deepEqual(world.pulls(), []);
});

Deno.test("a setup that fails stops the work before the agent, and what it left is not offered as a patch", async () => {
  await using world = await start([{ event: "setup", name: "install", command: `${INSTALL}; echo No space; exit 1` }]);
  assert.equal((await world.run(ask(world))).outcome, "failed");
  assert.deepEqual(world.calls(), []);
  assert.match(world.comments(1)[0].body, /`install` hook \(`setup`\)[^]*No space/);
  assert.doesNotMatch(world.comments(1)[0].body, /not lost/);
});

Deno.test("with block: false the agent starts, and is told that setup failed", async () => {
  await using world = await start([{ event: "setup", command: `${INSTALL}; exit 1`, block: false }]);
  await world.run(ask(world));
  assert.match(world.calls()[0].prompt, /failed, so dependencies may be missing/);
  assert.deepEqual(changed(world), ["src/fix.js"]);
});

Deno.test("setup runs for no task that only reads, and does run when a maintainer asks for verification", async () => {
  const skill = "---\nname: smoke\ndescription: Runs it\nmetadata:\n  verification: true\n---\nRun it.\n";
  await using world = await start([{ event: "setup", command: "true" }], {
    files: { ".agents/skills/smoke/SKILL.md": skill },
  });
  const { github } = world;
  const opened = await github.openPullRequest({ by: "sam", title: "t", fork: true, files: { "src/new.js": "a" } });
  assert.deepEqual(hooksRun(await world.run(opened)), []);
  assert.deepEqual(hooksRun(await world.run(github.openIssue({ by: "rey", title: "t" }))), []);
  assert.deepEqual(world.calls().map(({ task }) => task), ["review", "triage"]);

  await github.openPullRequest({ by: "noor", title: "t", files: { "src/other.js": "a" } });
  const verified = await world.run(github.comment({ number: 4, by: "maya", body: "/oz-verify" }));
  assert.deepEqual(hooksRun(verified).map(({ event }) => event), ["setup"], verified.notes);
});

Deno.test("setup gets the settings that it names and no secret, with a warning for each that is withheld", async () => {
  await using world = await start([{ event: "setup", command: "env | cut -d= -f1", env: ["MODE", "NPM_TOKEN"] }]);
  const env = { MODE: "fast", NPM_TOKEN: "npm-0123456789", OZMA_AGENT_API_KEY: "sk-model-0123456789" };
  const run = await world.run(ask(world), { env });
  const names = hooksRun(run)[0].output.split("\n");
  assert.ok(names.includes("MODE") && names.includes("CI"), names.join());
  assert.deepEqual(names.filter((name) => /TOKEN|KEY/.test(name)), []);
  assert.match(run.events.find(({ type }) => type === "warning").text, /not given NPM_TOKEN/);
});

Deno.test("without a setup hook, a check keeps the runner's HOME", async () => {
  await using world = await start([{ event: "before_finish", command: 'echo "$HOME"' }]);
  const run = await world.run(ask(world), { env: { HOME: world.folder } });
  assert.equal(hooksRun(run)[0].output, world.folder);
});

Deno.test("the manual's recipes install a dependency and test with it", async () => {
  const scripts = { test: "node -e \"require('helper'); require('./src/fix.js')\"" };
  const manifest = { name: "widgets", dependencies: { helper: "file:helper" } };
  const packages = { "": manifest, "helper": {}, "node_modules/helper": { resolved: "helper", link: true } };
  await using world = await start([RECIPES.install, RECIPES.tests], {
    files: {
      "package.json": JSON.stringify({ ...manifest, scripts }),
      "package-lock.json": JSON.stringify({ lockfileVersion: 3, packages }),
      ".npmrc": "offline=true\naudit=false\nupdate-notifier=false\n",
      "helper/package.json": "{}",
      "helper/index.js": "",
    },
  });
  world.agent("implementation", writing("// Fixed.\n"));
  const run = await world.run(ask(world));
  assert.equal(run.outcome, "done", run.notes);
  assert.equal(world.calls().length, 1, "the check passed at once");
  assert.deepEqual(changed(world), ["src/fix.js"]);
});

Deno.test("setup alone blocks and has 15 minutes by default, and either can be changed", () => {
  const limits = (hook) => {
    const [{ block, timeout_seconds }] = parseConfig(`hooks: [{command: x, ${hook}}]`, "config.yml").config.hooks;
    return { block, timeout_seconds };
  };
  assert.deepEqual(limits("event: setup"), { block: true, timeout_seconds: 900 });
  assert.deepEqual(limits("event: setup, block: false, timeout_seconds: 5"), { block: false, timeout_seconds: 5 });
  assert.deepEqual(limits("event: before_finish"), { block: false, timeout_seconds: 30 });
});

Deno.test("a setup hook that could never run is an error, and one that names a secret a warning", () => {
  const parse = (more) => parseConfig(`hooks: [{event: setup, command: x, ${more}}]`, "config.yml");
  assert.throws(() => parse("workflows: [review]"), /setup is for tasks that may run code/);
  assert.match(parse("env: [NPM_TOKEN]").warnings[0].message, /given no secret/);
});
