import assert from "node:assert/strict";
import { parseConfig } from "../../lib/config/load.ts";

const CASES: [agent: string, key?: string, message?: RegExp][] = [
  ["backend: codex, env: [MINE], network: false"],
  ["backend: claude, env: [MINE], network: true"],
  ["backend: command, command: [sh], env: [OZMA_AGENT_API_KEY]"],
  ["backend: oz, env: [MINE], workflows: { spec: { backend: codex } }"],
  ["backend: oz, env: [MINE]", "agent.env", /oz back end .* cannot pass/],
  [
    "backend: codex, workflows: { triage: { backend: openai, model: m, env: [MINE] } }",
    "agent.workflows.triage.env",
    /openai back end .* cannot pass/,
  ],
  ["backend: codex, env: [OZMA_AGENT_API_KEY]", "agent.env", /key is never passed/],
  ["backend: claude, network: false", "agent.network", /claude back end has no sandbox/],
];

for (const [agent, key, message] of CASES) {
  Deno.test(`the check ${key ? `warns of ${key} in` : "accepts"} { ${agent} }`, () => {
    const { warnings } = parseConfig(`agent: { ${agent} }`, "config.yml");
    assert.deepEqual(warnings.map((warning) => warning.key), key ? [key] : []);
    if (message) assert.match(warnings[0].message, message);
  });
}
