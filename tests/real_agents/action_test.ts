import assert from "node:assert/strict";
import { join } from "node:path";
import { openPull, ownFile, worldWith } from "../own_workflows/setting.ts";
import { runAction } from "../support/action.ts";
import { realBinary } from "../support/agent_binaries.ts";
import { RECIPES } from "../support/recipes.ts";
import { scriptedModel } from "../support/scripted_model.ts";
import { scriptedOz } from "../support/scripted_oz.ts";
import { startWorld } from "../support/world.ts";

const KEY = "sk-dummy-key-0123456789";

for (const backend of ["codex", "claude"]) {
  Deno.test(`the real ${backend} runs an own workflow whose answer has no field`, async () => {
    await using model = scriptedModel([{ create: "NEWS", content: "Export works.\n" }, { answer: {} }]);
    const agent = { backend, command: [await realBinary(backend)], base_url: model.baseUrl, model: "scripted" };
    const keys = { subject: "pull_request", on: { command: "news" }, access: "edit", writes: { push: "NEWS" } };
    await using world = await worldWith(ownFile("news", keys), { agent });
    await openPull(world);
    const event = world.github.comment({ number: 1, by: "maya", body: "/oz-news" });
    const { code, log } = await runAction(world, event, { "agent-api-key": KEY });
    assert.equal(code, 0, log);
    assert.deepEqual(world.github.pullRequest(1).pull.files.map(({ path }) => path), ["NEWS", "src/new.js"]);
  });
  Deno.test(`through the action, an edit by the real ${backend} becomes a pull request, under the repository's hooks`, async () => {
    await using model = scriptedModel([
      { shell: "env" },
      { shell: "echo npm publish > published" },
      { create: "fix.js", content: "fixed();\n" },
      { answer: { pr_title: "Fix it", pr_summary: "Fixed." } },
    ]);
    const agent = { backend, command: [await realBinary(backend)], base_url: model.baseUrl, model: "scripted" };
    await using world = await startWorld({ config: { agent, hooks: [RECIPES["no publishing"], RECIPES.audit] } });
    const { github, folder } = world;
    github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
    const event = github.comment({ number: 1, by: "maya", body: "/oz-implement" });
    const { code, log, summary } = await runAction(world, event, { "agent-api-key": KEY }, {
      env: { RUNNER_TEMP: folder },
    });

    assert.equal(code, 0, log);
    assert.deepEqual(github.pullRequest(2).pull.files.map(({ path }) => path), ["fix.js"]);
    const { text } = model.requests.at(-1);
    assert.match(text, /PATH=[^]*Releases are made by hand/);
    assert.ok(!text.includes(KEY) && !text.includes(github.token));
    assert.match(summary, new RegExp(`agent: ${backend} \\(scripted\\) · [\\d.]+ s · tokens: \\d+ in`));
    const audit = Deno.readTextFileSync(join(folder, "ozma-audit.jsonl")).trim().split("\n").map((line) =>
      JSON.parse(line)
    );
    assert.deepEqual([audit[0].tool, audit.at(-1).tool, audit.at(-1).paths], ["shell", "edit", ["fix.js"]]);
  });
}

Deno.test("through the action, an OpenAI-compatible model triages", async () => {
  await using model = scriptedModel([{ answer: { summary: "s", labels: ["bug"], statements: null } }]);
  await using world = await startWorld({
    config: { agent: { backend: "openai", base_url: model.baseUrl, model: "scripted" } },
  });
  const { log } = await runAction(world, world.github.openIssue({ by: "rey", title: "It crashes" }), {
    "agent-api-key": KEY,
  });
  assert.deepEqual(world.github.thread(1).labels, ["bug", "triaged"], log);
});

Deno.test("through the action, Oz's live link shows in the status comment, and Ozma pushes its patch", async () => {
  const patch =
    "diff --git a/fix.js b/fix.js\nnew file mode 100644\n--- /dev/null\n+++ b/fix.js\n@@ -0,0 +1 @@\n+fixed();\n";
  await using oz = scriptedOz([{ answer: JSON.stringify({ pr_title: "Fix it", pr_summary: "Fixed." }), patch }]);
  await using world = await startWorld({ config: { agent: { backend: "oz" } } });
  world.github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  const env = { WARP_API_KEY: KEY, WARP_API_BASE_URL: oz.baseUrl, WARP_ENVIRONMENT_ID: "env" };
  const { code, log } = await runAction(
    world,
    world.github.comment({ number: 1, by: "maya", body: "/oz-implement" }),
    {},
    { env },
  );
  assert.equal(code, 0, log);
  assert.match(
    world.writes().map(({ body }) => body?.body).join(),
    /follow along in \[the run\]\(https:\/\/oz\.example\.com\/session\/0\)/,
  );
  assert.match(world.comments(1)[0].body, /oz\.example\.com\/conversation\/0/);
  assert.equal(await world.github.origin.read("oz-agent/implement-issue-1", "fix.js"), "fixed();\n");
});
