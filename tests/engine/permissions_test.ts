import assert from "node:assert/strict";
import { parseConfig } from "../../lib/config/load.ts";
import { readEnvironment } from "../../lib/action/environment.ts";
import { permissionFlags } from "../../lib/action/permissions.ts";

function granted(entrypoint, yaml, OZMA_PHASE) {
  const env = { GITHUB_API_URL: "https://git.example/api/v3", GITHUB_WORKSPACE: "/w", RUNNER_TEMP: "/t", OZMA_PHASE };
  const flags = permissionFlags(
    entrypoint,
    readEnvironment((name) => env[name]),
    parseConfig(yaml, "config.yml").config,
    new URL("file:///action/"),
  );
  return Object.fromEntries(flags.map((flag) => flag.slice("--allow-".length).split("=")));
}
const OPENAI = "agent: {backend: openai, model: m, base_url: 'https://llm.example/v1'}";

Deno.test("builtin may reach GitHub alone, run nothing, and write only scratch folders", () => {
  const { net, read, run, write } = granted("auto", "version: 1");
  assert.equal(read, "/action/,/w,/t/ozma,/t/ozma-work");
  assert.deepEqual([net, run, write], ["git.example:443", undefined, "/t/ozma,/t/ozma-work"]);
});

Deno.test("the model's host is granted only to a workflow and a phase that ask it", () => {
  assert.equal(granted("triage", OPENAI).net, "git.example:443,llm.example:443");
  assert.equal(granted("triage", OPENAI, "agent").net, "llm.example:443");
  assert.equal(granted("triage", OPENAI, "apply").net, "git.example:443");
  assert.equal(granted("unready-assignment", OPENAI).net, "git.example:443");
});

Deno.test("a setup hook grants a shell and the toolchains' variables only where an agent runs", () => {
  const hooks = "hooks: [{event: setup, command: npm ci}]";
  assert.equal(granted("auto", hooks).run, undefined);
  const { run, env } = granted("auto", `agent: {backend: codex}\n${hooks}`, "agent");
  assert.equal(run, "git,sh");
  assert.match(env, /\bRUSTUP_HOME\b/);
});
