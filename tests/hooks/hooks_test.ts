import assert from "node:assert/strict";
import { join } from "node:path";
import { RECIPES } from "../support/recipes.ts";
import { assertSaid, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const BRANCH = "oz-agent/implement-issue-1";
const scripts = {
  format: "echo formatted >> src/fix.js",
  test: "touch litter; grep -q good src/fix.js || { echo NOT GOOD; exit 1; }",
};

async function start(hooks, config = {}) {
  const world = await startWorld({
    config: { hooks, ...config },
    files: { "package.json": JSON.stringify({ scripts }) },
  });
  world.github.openIssue({ by: "rey", title: "$(touch pwned)", labels: ["ready-to-implement"] });
  for (const task of ["implementation", "review", "triage"]) world.agent(task, DEFAULT_SCRIPT[task]());
  return world;
}
const ask = ({ github }) => github.comment({ number: 1, by: "maya", body: "/oz-implement" });
const writing = (text) => ({ ...DEFAULT_SCRIPT.implementation(), files: { "src/fix.js": text } });
const refusing = (event, more = {}) => ({
  event,
  name: "gate",
  command: "echo Not today; exit 1",
  block: true,
  ...more,
});

for (const form of ["run", "runInPhases"]) {
  Deno.test(`hooks run in order, with their context on standard input and no secret (${form})`, async () => {
    const events = ["before_workflow", "before_agent", "after_edit", "before_finish", "before_write", "after_workflow"];
    const command = 'cat >> "$SCRIPT_FOLDER/hooks"; env >> "$SCRIPT_FOLDER/env"; exit 1';
    await using world = await start(events.map((event) => ({ event, command, env: ["SCRIPT_FOLDER", "ALIAS"] })));
    const env = { OZMA_AGENT_API_KEY: "sk-model-0123456789", ALIAS: world.github.token };
    if (form === "runInPhases") delete env.ALIAS;
    assert.equal((await world[form](ask(world), { env })).outcome, "done");
    const seen = Deno.readTextFileSync(join(world.folder, "hooks")).trim().split("\n").map((line) => JSON.parse(line));
    assert.deepEqual(seen.map(({ event, effect }) => effect?.kind ?? event), [
      ...events.slice(0, 4),
      "push",
      "pull_request",
      "comment",
      "after_workflow",
    ]);
    assert.ok(seen.every(({ thread }) => thread.title === "$(touch pwned)"));
    assert.equal(seen.at(-1).outcome, "done");
    const variables = Deno.readTextFileSync(join(world.folder, "env"));
    assert.match(variables, /^OZMA_WORKFLOW=implementation$/m);
    assert.ok(!variables.includes(world.github.token) && !variables.includes("sk-model"));
  });
}

Deno.test("the formatter's changes are kept, a failing check sends the agent back, and its litter is not published", async () => {
  await using world = await start([RECIPES.format, RECIPES.tests]);
  world.agent("implementation", writing("bad\n"), writing("good\n"));
  assert.equal((await world.run(ask(world))).outcome, "done");
  assert.match(world.calls()[1].prompt, /without weakening them[^]*NOT GOOD/);
  assert.equal(await world.github.origin.read(BRANCH, "src/fix.js"), "good\nformatted\n");
  assert.deepEqual(world.github.pullRequest(2).pull.files.map(({ path }) => path), ["src/fix.js"]);
  assert.match(world.github.pullRequest(2).body, /Checks that passed\*\*\n\n- `tests`/);
});

const BLOCKS = {
  before_workflow: ["skipped", 0, false],
  before_agent: ["failed", 0, false],
  after_edit: ["failed", 1, true],
  before_finish: ["failed", 4, true],
};
for (const [event, [outcome, calls, kept]] of Object.entries(BLOCKS)) {
  Deno.test(`a blocking ${event} hook ends the request as ${outcome}, and the comment says why`, async () => {
    await using world = await start([refusing(event)]);
    const run = await world.run(ask(world));
    const { body } = world.comments(1)[0];
    assert.deepEqual([run.outcome, world.calls().length, body.includes("not lost"), world.pulls()], [
      outcome,
      calls,
      kept,
      [],
    ]);
    assert.match(body, new RegExp(`\`gate\` hook \\(\`${event}\`\\)[^]*Not today`));
  });
}

Deno.test("a vetoed push opens no pull request and claims none", async () => {
  await using world = await start([
    refusing("before_write", { match: "push", paths: ["docs/"] }),
    refusing("before_write", { name: "second", paths: ["src/"] }),
  ]);
  await world.run(ask(world));
  assert.deepEqual(await world.github.origin.branches(), ["main"]);
  assert.match(world.comments(1)[0].body, /`second` hook stopped a write \(`push`\)[^]*not lost/);
  assert.doesNotMatch(world.comments(1)[0].body, /ready for review/);
});

Deno.test("a pull request with the recipe's label is warned and not closed", async () => {
  await using world = await start([RECIPES["keep open"]], {
    enforce: { mode: "close" },
    agent: { backend: "builtin" },
  });
  const offer = (labels) =>
    world.github.openPullRequest({ by: "sam", title: "t", labels, fork: true, files: { "a.js": "a" } });
  assertSaid(await world.run(await offer(["keep-open"])), "warn_no_matching_ready_issue", "hook_stopped_effect");
  await world.run(await offer([]));
  assert.deepEqual(world.pulls().map(({ state }) => state), ["open", "closed"]);
});

Deno.test("prompt hooks reach the agent, and a hook that times out loses its whole process group", async () => {
  await using world = await start([
    { event: "before_workflow", prompt: "FIRST NOTE" },
    { event: "before_agent", prompt: "SECOND NOTE", command: "echo ITS OUTPUT" },
    {
      event: "before_agent",
      command: 'sleep 60 & echo $! > "$SCRIPT_FOLDER/pid"; yes',
      env: ["SCRIPT_FOLDER"],
      timeout_seconds: 1,
    },
    { event: "before_finish", prompt: "LAST NOTE" },
  ]);
  const run = await world.run(ask(world));
  assert.deepEqual([run.outcome, world.calls().length], ["done", 2]);
  assert.match(world.calls()[1].prompt, /FIRST NOTE[^]*SECOND NOTE\n\nITS OUTPUT[^]*LAST NOTE/);
  assert.ok(run.events.find(({ result }) => result === "timed out").output.length < 17_000);
  const { stdout } = await new Deno.Command("ps", {
    args: ["-o", "stat=", "-p", Deno.readTextFileSync(join(world.folder, "pid")).trim()],
  }).output();
  assert.match(new TextDecoder().decode(stdout), /^(Z|$)/);
});

Deno.test("a check runs neither on a pull request under review nor, unless named, for a task that edits nothing", async () => {
  await using world = await start([refusing("before_finish"), refusing("before_finish", { workflows: ["review"] })], {
    enforce: { mode: "off" },
  });
  for (
    const event of [
      world.github.openIssue({ by: "rey", title: "t" }),
      await world.github.openPullRequest({ by: "sam", title: "t", fork: true, files: { "src/new.js": "a" } }),
    ]
  ) {
    const run = await world.run(event);
    assert.deepEqual([run.outcome, run.events.filter(({ type }) => type === "hook")], ["done", []]);
  }
});

Deno.test("a draft to review is news by default, told once, and a notice that fails is only a warning", async () => {
  const received = [];
  await using chat = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => (received.push(await request.text()), new Response("ok")),
  );
  const notify = [
    { type: "slack", url_env: "CHAT" },
    { type: "slack", url_env: "OTHER_CHAT", outcomes: ["waiting", "done"] },
    { type: "slack", url_env: "UNSET" },
  ];
  await using world = await start([], { notify });
  const run = await world.run(ask(world), {
    env: { CHAT: `http://127.0.0.1:${chat.addr.port}/hook`, OTHER_CHAT: `http://127.0.0.1:${chat.addr.port}/other` },
  });
  assert.deepEqual([run.outcome, received.length, run.events.filter(({ type }) => type === "warning").length], [
    "done",
    2,
    1,
  ]);
  assert.match(received[0], /ready for a maintainer[^]*\/pull\/2/);
});
