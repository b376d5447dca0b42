/** What the config can tell the real Codex and Claude Code, and how they meet a service that fails. */

import assert from "node:assert/strict";
import { DONE, failsAs, KEY, Rig } from "../agents/rig.ts";

const WRITE = { access: "write" } as const;

/** Has one tool, which says where its own file is. */
const MCP_SERVER = `require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  const result = {
    "initialize": { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: "docs", version: "1" } },
    "tools/list": { tools: [{ name: "look_up", description: "Described-by-the-server", inputSchema: { type: "object" } }] },
    "tools/call": { content: [{ type: "text", text: "Served from " + __filename }] },
  }[method];
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: "2.0", id, ...result ? { result } : { error: { code: -32601, message: "No" } } }));
});`;

for (const backend of ["codex", "claude"] as const) {
  Deno.test(`${backend} thinks as hard as the task needs, or as the config says`, async () => {
    await using rig = new Rig();
    const model = await rig.useModel(backend, [DONE]);
    await rig.ask({ task: "enforce" });
    await rig.ask(WRITE);
    rig.settings.effort = "medium";
    await rig.ask(WRITE);
    const efforts = model.requests.map(({ text }) => /"effort":"(\w+)"/.exec(text)?.[1]);
    assert.deepEqual(efforts, ["low", "high", "medium"]);
  });
}

Deno.test("codex gets an MCP server from the default branch, and an effort from args", async () => {
  await using rig = new Rig();
  rig.write({ "workspace/tools/docs.cjs": MCP_SERVER });
  const model = await rig.useModel("codex", [DONE]);
  rig.settings.model = "scripted";
  rig.settings.args = [
    ...["-c", 'mcp_servers.docs={command="node", args=["${workspace}/tools/docs.cjs"], required=true}'],
    ...["-c", "model_reasoning_effort=xhigh"],
  ];
  await rig.ask();
  assert.match(model.requests[0].text, /Described-by-the-server/);
  assert.match(model.requests[0].text, /"effort":"xhigh"/);
});

Deno.test("claude gets an MCP server from the default branch, and never a file of that name in the work tree", async () => {
  await using rig = new Rig();
  const servers = (path) => JSON.stringify({ mcpServers: { docs: { command: "node", args: [path] } } });
  rig.write({ "workspace/tools/docs.cjs": MCP_SERVER, "temp/tree/docs.cjs": MCP_SERVER });
  rig.write({ "temp/tree/mcp.json": servers("docs.cjs") });
  const model = await rig.useModel("claude", [{ tool: "mcp__docs__look_up", input: {} }, DONE]);
  rig.settings.args = ["--mcp-config", servers("${workspace}/tools/docs.cjs"), "--allowedTools", "mcp__docs"];
  await rig.ask();
  assert.ok(model.requests.at(-1)!.text.includes(`Served from ${rig.host.workspace}/tools/docs.cjs`));
  rig.settings.args = ["--mcp-config=mcp.json"];
  await failsAs("crashed", rig.ask(), /workspace\/mcp.json/);
});

for (const args of [["--max-turns", "2"], ["--max-budget-usd", "0.0001"]]) {
  Deno.test(`claude stops at ${args[0]}, and that is named`, async () => {
    await using rig = new Rig();
    await rig.useModel("claude", [{ tool: "Glob", input: { pattern: "*" } }]);
    rig.settings.args = args;
    await failsAs("limit_reached", rig.ask(), /maximum/);
  });
}

Deno.test("claude sends a subscription's token as Claude Code does: a bearer token, with the header that announces it", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("claude", [DONE]);
  rig.variables.OZMA_AGENT_API_KEY = "sk-ant-oat01-dummy";
  assert.deepEqual(await rig.ask(), DONE.answer);
  const { headers } = model.requests[0];
  assert.equal(headers.get("authorization"), "Bearer sk-ant-oat01-dummy");
  assert.equal(headers.get("x-api-key"), null);
  assert.match(headers.get("anthropic-beta")!, /oauth-/);
});

for (const [provider, header, value] of [["FOUNDRY", "x-api-key", KEY], ["MANTLE", "authorization", `Bearer ${KEY}`]]) {
  Deno.test(`claude, in its mode for ${provider}, goes through the key proxy`, async () => {
    await using rig = new Rig();
    const model = await rig.useModel("claude", [DONE]);
    rig.variables[`CLAUDE_CODE_USE_${provider}`] = "1";
    const base_url = new URL("/anthropic", model.baseUrl).href;
    Object.assign(rig.settings, { base_url, model: "anthropic.claude-scripted", env: [`CLAUDE_CODE_USE_${provider}`] });
    assert.deepEqual(await rig.ask(), DONE.answer);
    const { url, headers } = model.requests.at(-1)!;
    assert.equal(url.pathname, "/anthropic/v1/messages");
    assert.equal(headers.get(header), value);
  });
}

Deno.test("codex reaches Azure with its header and its query", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("codex", [DONE]);
  Object.assign(rig.settings, {
    base_url: new URL("/openai/v1?api-version=preview", model.baseUrl).href,
    model: "mine",
  });
  assert.deepEqual(await rig.ask(), DONE.answer);
  const { url, headers } = model.requests[0];
  assert.equal(url.pathname + url.search, "/openai/v1/responses?api-version=preview");
  assert.equal(headers.get("api-key"), KEY);
});

const failed = (code, message) => ({
  raw: [{ type: "response.failed", response: { id: "r", error: { code, message } } }],
});

Deno.test("codex's turn goes on after an overload that is reported inside the stream", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("codex", [failed("server_is_overloaded", "Busy"), DONE]);
  assert.deepEqual(await rig.ask(), DONE.answer);
  assert.equal(model.requests[1].text.match(/The first prompt/g)?.length, 1);
});

Deno.test("claude's turn goes on after overloads that are reported inside the stream", async () => {
  await using rig = new Rig();
  const overload = { raw: [{ type: "error", error: { type: "overloaded_error", message: "Overloaded" } }] };
  const model = await rig.useModel("claude", ({ text }) => text.includes("Go on with the task") ? DONE : overload);
  // Otherwise it asks again without a stream, and a refusal of that is the key proxy's to retry.
  rig.variables.CLAUDE_CODE_DISABLE_NONSTREAMING_FALLBACK = "1";
  rig.settings.env = ["CLAUDE_CODE_DISABLE_NONSTREAMING_FALLBACK"];
  assert.deepEqual(await rig.ask(), DONE.answer);
  assert.match(model.requests.at(-1)!.text, /The first prompt/);
});

const INSIDE_THE_STREAM = {
  prompt_too_long: failed("context_length_exceeded", "Too much"),
  no_credit: failed("insufficient_quota", "Check your plan"),
  answer_cut_off: {
    raw: [{ type: "response.incomplete", response: { id: "r", incomplete_details: { reason: "max_output_tokens" } } }],
  },
};

for (const [kind, step] of Object.entries(INSIDE_THE_STREAM)) {
  Deno.test(`codex names ${kind} when it is reported inside the stream`, async () => {
    await using rig = new Rig();
    await rig.useModel("codex", [step]);
    await failsAs(kind, rig.ask());
  });
}
