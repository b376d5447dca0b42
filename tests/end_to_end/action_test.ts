import assert from "node:assert/strict";
import { join } from "node:path";
import { PINNED } from "../../lib/agents/binary.ts";
import { COPY, JOBS, project } from "../cli/project.ts";
import { runAction } from "../support/action.ts";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

function assertDone({ code, outputs, log }) {
  assert.deepEqual([code, outputs.outcome], [0, "done"], log);
}

Deno.test("six workflows run through the action's steps, with its pinned permissions", async () => {
  const config = { hooks: [{ event: "before_write", paths: ["src/"], command: "true" }] };
  await using world = await startWorld({
    config,
    gitOverHttp: true,
    files: { ".github/STAKEHOLDERS": "* @maya\n", "package.json": '{"dependencies":{"absent":"1"}}' },
  });
  const { github } = world;
  for (const task of ["triage", "spec", "implementation", "review"]) world.agent(task, DEFAULT_SCRIPT[task](1));

  const triage = await runAction(world, github.openIssue({ by: "rey", title: "It crashes" }), { workflow: "triage" });
  assertDone(triage);
  assert.match(triage.summary, /### Ozma: triage #1: done[^]*agent: command · [\d.]+ s[^]*\+bug/);
  assertDone(
    await runAction(world, github.assign({ number: 1, by: "maya", assignee: "oz-agent" }), {
      workflow: "unready-assignment",
    }),
  );

  github.label({ number: 1, by: "maya", label: "ready-to-spec" });
  assertDone(await runAction(world, github.dispatch({ by: "maya" }), { workflow: "spec", number: "1" }));
  github.label({ number: 2, by: "maya", label: "plan-approved" });
  github.label({ number: 1, by: "maya", label: "ready-to-implement" });
  const implementation = await runAction(world, github.comment({ number: 1, by: "maya", body: "/oz-implement" }), {
    workflow: "implementation",
  });
  assert.match(implementation.outputs.pr_url, /\/pull\/2$/, implementation.log);
  assert.match(implementation.outputs.comment_url, /issues\/1#issuecomment-\d+$/);

  const opened = await github.openPullRequest({
    by: "sam",
    title: "t",
    body: "#1",
    fork: true,
    files: { "src/new.js": "x\n" },
  });
  assert.equal((await runAction(world, opened, { workflow: "enforce" })).outputs.allow_review, "true");
  const inputs = { "workflow": "review", "state-dir": join(world.folder, "state, shared") };
  const prepared = await runAction(world, opened, { ...inputs, phase: "prepare" }, { runId: "9" });
  assert.equal(prepared.outputs.has_tasks, "true", prepared.log);
  for (const phase of ["agent", "apply"]) {
    assertDone(await runAction(world, opened, { ...inputs, phase }, { runId: "9" }));
  }
  assert.equal(github.pullRequest(3).pull.inlineComments.length, 1);
});

Deno.test("a block-scalar override changes the next comment, and a misspelt placeholder stops the run before any request", async () => {
  const config = (text) =>
    `version: 1\nworkflow_comments:\n  announce-ready-issue:\n    ready_to_spec: |\n      Pick up\n\n      ${text}\n`;
  await using world = await startWorld({ config: config("#${issue_numbr}") });
  const { github } = world;
  github.openIssue({ by: "rey", title: "t" });
  const event = github.label({ number: 1, by: "maya", label: "ready-to-spec" });
  const refused = await runAction(world, event);
  assert.deepEqual([refused.code, refused.outputs.outcome, world.requests()], [1, "failed", []]);
  assert.match(refused.log, /^\.github\/oz\/config\.yml:7:8.*issue_numbr.*issue_number/m);
  assert.match(refused.log, /^::error file=\.github\/oz\/config\.yml,line=7/m);
  assert.match(refused.summary, /issue_numbr/);

  await github.commit({ by: "maya", files: { ".github/oz/config.yml": config("#${issue_number} for $5") } });
  assertDone(await runAction(world, event));
  assert.match(world.comments(1)[0].body, /^Pick up\n\n#1 for \$5\n\n<sub>/);
});

Deno.test("a bad input fails with its fix, and an event that is not Ozma's business is skipped with no request", async () => {
  await using world = await startWorld({ config: null });
  const event = world.github.comment({
    number: world.github.openIssue({ by: "rey", title: "t" }).number,
    by: "sam",
    body: "Thanks @rey",
  });
  for (
    const [inputs, fix] of [[{ workflow: "../cli" }, /must be one of: auto/], [
      { "dry-run": "maybe" },
      /Give true or false/,
    ]]
  ) {
    const { code, outputs, log } = await runAction(world, event, inputs);
    assert.deepEqual([code, outputs.outcome], [1, "failed"]);
    assert.match(log, fix);
  }
  const ignored = await runAction(world, event);
  assert.deepEqual([ignored.code, ignored.outputs.outcome, world.requests()], [0, "skipped", []]);
  assert.match(ignored.summary, /`issue_comment\.created` event calls for nothing/);
});

Deno.test("a chat notice reaches the host that only a variable names", async () => {
  const received = [];
  await using chat = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => (received.push(await request.text()), new Response("ok")),
  );
  await using world = await startWorld({ config: { notify: [{ type: "slack", url_env: "CHAT_URL" }] } });
  world.agent("triage", { answer: "" });
  const env = { CHAT_URL: `http://127.0.0.1:${chat.addr.port}/services/hook` };
  const { code, log } = await runAction(world, world.github.openIssue({ by: "rey", title: "<!channel> help" }), {}, {
    env,
  });
  assert.deepEqual([code, received.length], [1, 1], log);
  assert.match(received[0], /acme\/widgets: triage failed/);
  assert.doesNotMatch(received[0] + log, /<!channel>|services\/hook/);
});

Deno.test("the reason for ignoring an event can be reworded too", async () => {
  await using world = await startWorld({ config: { workflow_comments: { skipped: { not_our_event: "Not mine." } } } });
  const { number } = world.github.openIssue({ by: "rey", title: "t" });
  const { code, log } = await runAction(world, world.github.comment({ number, by: "sam", body: "Thanks" }));
  assert.match(log, /Not mine\./);
  assert.deepEqual([code, world.requests()], [0, []]);
});

Deno.test("the download phase finds the agent where the workflow file's cache puts it, and asks GitHub nothing", async () => {
  await using repo = await project();
  await repo.ozma("init --yes --copy --backend claude");
  const [, cached] = /~\/(\.cache\/deno\/.*)\*\n/.exec(await repo.read(JOBS));
  const platform = `${Deno.build.os}-${Deno.build.arch === "x86_64" ? "x64" : "arm64"}`;
  const binary = `${cached.replace("*", "registry")}-${platform}/${PINNED.claude.version}/claude`;
  await repo.write(binary, "", 0o755);

  await using world = await startWorld({ config: { agent: { backend: "claude" } } });
  const env = { HOME: repo.root, DENO_DIR: "", XDG_CACHE_HOME: "", NPM_CONFIG_REGISTRY: world.github.url };
  const options = { actionPath: join(repo.root, COPY), env };
  const { code, log } = await runAction(world, world.github.dispatch({ by: "maya" }), { phase: "download" }, options);
  assert.equal(code, 0, log);
  assert.equal(log.trim(), join(repo.root, binary));
  assert.deepEqual(world.requests(), []);
});
