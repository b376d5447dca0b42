/** The real Gemini CLI and OpenCode, through the action, with the configs of docs/agents.md and scripted models. */

import assert from "node:assert/strict";
import { failsAs, Rig, settingsOf } from "../agents/rig.ts";
import { runAction } from "../support/action.ts";
import { realBinary } from "../support/agent_binaries.ts";
import { RECIPES } from "../support/recipes.ts";
import { scriptedModel } from "../support/scripted_model.ts";
import { startWorld } from "../support/world.ts";

const KEY = "sk-dummy-key-0123456789";

/** The variables that keep each agent on loopback are no part of the manual's configs. */
const AGENTS = {
  gemini: async (baseUrl) => ({
    agent: {
      command: ["node", await realBinary("gemini"), "--acp"],
      model: "gemini-2.5-pro",
      key_env: "GEMINI_API_KEY",
    },
    variables: { GOOGLE_GEMINI_BASE_URL: new URL(baseUrl).origin },
    read: { tool: "read_file", input: { file_path: "notes.txt" } },
    files: {},
  }),
  opencode: async (baseURL) => ({
    agent: { command: [await realBinary("opencode"), "acp"], model: "own/scripted", key_env: "MODEL_KEY" },
    variables: { OPENCODE_DISABLE_MODELS_FETCH: "1", OPENCODE_PURE: "1", npm_config_registry: new URL(baseURL).origin },
    read: { tool: "read", input: { filePath: "notes.txt" } },
    files: {
      "opencode.json": JSON.stringify({
        $schema: "https://opencode.ai/config.json",
        enabled_providers: ["own"],
        provider: {
          own: {
            npm: "@ai-sdk/openai-compatible",
            options: { baseURL, apiKey: "{env:MODEL_KEY}" },
            models: { scripted: {} },
          },
        },
      }),
    },
  }),
};

for (const [name, arrange] of Object.entries(AGENTS)) {
  Deno.test(`the real ${name} triages without writing, then implements under the repository's hooks`, async () => {
    await using rig = new Rig();
    const steps = [];
    // OpenCode also asks for a title, without tools.
    await using model = scriptedModel(({ text }) =>
      JSON.parse(text).tools ? steps.shift() ?? { status: 400 } : { say: "Title" }
    );
    const { agent, variables, read, files } = await arrange(model.baseUrl);
    const check = { event: "before_finish", name: "tests", command: "test -f tested.js", block: true };
    await using world = await startWorld({
      config: {
        agent: { backend: "acp", ...agent, env: Object.keys(variables) },
        hooks: [RECIPES["no publishing"], check],
      },
      files: { "notes.txt": "text-of-the-notes\n", ...files },
    });
    const { github } = world;
    const play = async (event) => {
      const run = await runAction(world, event, {}, { env: { ...variables, [agent.key_env]: KEY } });
      assert.equal(run.code, 0, run.log);
      assert.deepEqual(steps, [], run.log);
      return run;
    };

    steps.push(read, { shell: `touch ${rig.root}/ran` }, { answer: { summary: "It crashes.", labels: ["bug"] } });
    await play(github.openIssue({ by: "rey", title: "It crashes" }));
    assert.deepEqual(github.thread(1).labels, ["bug", "triaged"]);
    assert.match(model.requests.at(-1).text, /text-of-the-notes/);
    assert.equal(await rig.read("ran"), undefined, "a read task runs no command");
    assert.ok([...model.requests.at(-1).headers.values()].some((value) => value.endsWith(KEY)));

    const answer = { answer: { pr_title: "Fix it", pr_summary: "Fixed." } };
    steps.push({ shell: "echo npm publish > published" }, { create: "src/fix.js", content: "fixed();\n" }, answer);
    steps.push({ shell: "env; touch tested.js" }, answer);
    github.label({ number: 1, by: "maya", label: "ready-to-implement" });
    const { log, summary } = await play(github.comment({ number: 1, by: "maya", body: "/oz-implement" }));
    assert.deepEqual(github.pullRequest(2).pull.files.map(({ path }) => path).toSorted(), ["src/fix.js", "tested.js"]);
    const { text } = model.requests.at(-1);
    assert.match(text, /fixed\(\)[^]*check \\"tests\\" failed[^]*PATH=/, "the failed check continued the session");
    assert.match(text, /Releases are made by hand/);
    assert.ok(!text.includes(github.token) && !log.includes(KEY));
    assert.match(log, /agent edits: src\/fix.js[^]*agent runs: env; touch tested.js/);
    assert.match(summary, /tokens: \d+ in/);
  });
}

Deno.test("the real gemini without a key fails as needing a sign-in, and takes no address from the work tree", async () => {
  await using rig = new Rig();
  rig.write({ "temp/tree/.env": "GOOGLE_GEMINI_BASE_URL=http://127.0.0.1:1\n" });
  const command = ["node", await realBinary("gemini"), "--acp"];
  rig.settings = settingsOf({ backend: "acp", command });
  await failsAs("needs_sign_in", rig.open());
});
