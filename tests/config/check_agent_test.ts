import assert from "node:assert/strict";
import { parseConfig } from "../../lib/config/load.ts";
import { refusal } from "./scratch.ts";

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
  ["backend: claude, network: false"],
  ["backend: acp, command: [gemini], network: false", "agent.network", /acp back end has no sandbox/],
  ["backend: acp, command: [gemini], base_url: 'https://example.com'", "agent.base_url", /cannot be given base_url/],
  ["backend: oz, args: [--fast]", "agent.args", /cannot be given args/],
  ["backend: codex, workflows: { review: { backend: claude } }", "agent.workflows", /one OZMA_AGENT_API_KEY/],
  ["backend: codex, workflows: { review: { backend: claude, key_env: CLAUDE_KEY } }"],
  ["backend: claude, args: [--max-turns, '40', --mcp-config, mcp.json, --allowedTools, 'mcp__a,mcp__b']"],
  ["backend: codex, args: [-c, 'mcp_servers.docs.url=\"https://example.com\"', --enable, memories]"],
  ["backend: codex, args: [-c, sandbox_mode=danger-full-access], allow_unsafe_args: true"],
  ["backend: acp, command: [gemini, --acp, --yolo]", "agent.command", /--yolo can undo/],
  ["backend: claude, command: [claude, --dangerously-skip-permissions]", "agent.command", /permissions can undo/],
  ["backend: acp, command: [gemini, --acp, --yolo], allow_unsafe_args: true"],
  ["backend: acp, command: [npx, -y, some-agent, --acp]"],
];

for (const [agent, key, message] of CASES) {
  Deno.test(`the check ${key ? `warns of ${key} in` : "accepts"} { ${agent} }`, () => {
    const { warnings } = parseConfig(`agent: { ${agent} }`, "config.yml");
    assert.deepEqual(warnings.map((warning) => warning.key), key ? [key] : []);
    if (message) assert.match(warnings[0].message, message);
  });
}

const ERRORS: [config: string, message: RegExp][] = [
  ["agent: { backend: acp }", /acp back end needs a program/],
  ["agent: { backend: codex, key_env: GITHUB_TOKEN }", /never passed on/],
  [
    "agent: { backend: codex, key_env: MINE }\nhooks: [{ event: setup, command: x, env: [MINE] }]",
    /for the agent alone/,
  ],
  ["agent: { backend: codex, args: [-c, sandbox_mode=danger-full-access] }", /-c sandbox_mode can undo/],
  [`agent: { backend: codex, args: ['--config="projects"."/x".trust_level=trusted'] }`, /--config projects/],
  ["agent: { backend: codex, args: [-capproval_policy=never] }", /-c approval_policy/],
  ["agent: { backend: codex, args: [--disable, network_proxy] }", /features.network_proxy/],
  ["agent: { backend: claude, args: [--dangerously-skip-permissions] }", /--dangerously-skip-permissions can undo/],
  ["agent: { backend: claude, args: [--setting-sources=project] }", /--setting-sources can undo/],
  ["agent: { backend: claude, args: [--allowedTools, mcp__a, Read] }", /--allowedTools can undo/],
  ["agent: { backend: acp, command: [gemini, --acp], args: [--yolo] }", /--yolo can undo/],
];

for (const [config, message] of ERRORS) {
  Deno.test(`the check refuses ${config}`, () => assert.throws(() => parseConfig(config, "config.yml"), message));
}

for (
  const [agent, key] of [["backend: codex, env: [A=b]", "agent.env[0]"], [
    "backend: Claude, network: false",
    "agent.backend",
  ]]
) {
  Deno.test(`the one mistake in { ${agent} } is reported alone`, async () => {
    const problems = await refusal(() => parseConfig(`agent: { ${agent} }`, "config.yml"));
    assert.deepEqual(problems.map((problem) => problem.key), [key]);
  });
}
