import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { AgentError } from "../../lib/agents/agent.ts";
import { DONE, eventually, failsAs, KEY, PIXEL, Rig, settingsOf, TOKEN } from "./rig.ts";

const AGENT = fileURLToPath(new URL("../support/scripted_acp_agent.cjs", import.meta.url));
const WRITE = { access: "write" } as const;
const ANSWER = { say: JSON.stringify(DONE.answer) };

function useAgent(rig: Rig, turns, replies = {}) {
  rig.write({ "script.json": JSON.stringify({ turns, replies }) });
  rig.settings = settingsOf({ backend: "acp", command: ["node", AGENT], args: [`${rig.root}/script.json`] });
  const heard = async () =>
    (await rig.read("script.json.heard"))?.trim().split("\n").map((line) => JSON.parse(line)) ?? [];
  return {
    heard,
    calls: async (method) => (await heard()).filter((one) => one.method === method).map(({ params }) => params),
    /** What Ozma answered to each of the agent's requests. */
    answers: async () =>
      (await heard()).filter(({ id }) => /^ask/.test(id))
        .map(({ result, error }) => error?.message ?? result.outcome?.optionId ?? result.content ?? "written"),
  };
}

let calls = 0;
const permit = (kind, more = {}) => ({ permit: { toolCallId: `call-${++calls}`, title: kind, kind, ...more } });
const at = (path) => ({ locations: [{ path }] });

Deno.test("a reply in pieces is put together, logged, and repaired in the same session", async () => {
  await using rig = new Rig();
  const end = { end: { result: { stopReason: "end_turn", usage: { inputTokens: 100, outputTokens: 20 } } } };
  const cost = { update: { sessionUpdate: "usage_update", used: 1, size: 2, cost: { amount: 0.5, currency: "USD" } } };
  const agent = useAgent(rig, [[{ say: '{"summary": 7}' }, end], [cost, ANSWER, end]]);
  assert.deepEqual(await rig.ask(), DONE.answer);
  assert.deepEqual(await agent.calls("session/new"), [{ cwd: rig.workTree, mcpServers: [] }]);
  assert.match((await agent.calls("session/prompt"))[1].prompt[0].text, /^Your reply could not be used/);
  assert.ok(rig.logged.includes(`agent says: ${ANSWER.say}`), rig.logged.join("\n"));

  const session = await rig.open();
  await session.send("One");
  await session.send("Two");
  assert.deepEqual(session.usage(), { inputTokens: 200, outputTokens: 40, costUsd: 0.5 });
});

Deno.test("permission follows the task's access, and stops at the work tree's edge", async () => {
  const cases = [
    [permit("read", at("a.txt")), true, true],
    [permit("search"), true, true],
    [permit("think"), true, true],
    [permit("edit", at("new/a.txt")), false, true],
    [permit("delete", at("a.txt")), false, true],
    [permit("execute", { rawInput: { command: "make" } }), false, true],
    [permit("other"), false, true],
    [permit("fetch"), false, false],
    [permit("read", at("../a.txt")), false, false],
    [permit("read", at("link/a.txt")), false, false],
    [permit("edit", at("dangling")), false, false],
    [permit("edit", at(".git/config")), false, false],
    [permit("edit", { content: [{ type: "diff", path: "/a.txt", newText: "" }] }), false, false],
  ];
  for (const [column, access] of [[1, "read"], [2, "write"]]) {
    await using rig = new Rig();
    await Deno.symlink(rig.host.workspace, `${rig.workTree}/link`);
    await Deno.symlink(`${rig.host.workspace}/none`, `${rig.workTree}/dangling`);
    const agent = useAgent(rig, [[...cases.map(([step]) => step), ANSWER]]);
    await rig.ask({ access });
    for (const [index, answer] of (await agent.answers()).entries()) {
      assert.equal(
        answer,
        cases[index][column] ? "allow_once" : "reject_once",
        JSON.stringify([access, cases[index][0]]),
      );
    }
    assert.equal((await agent.answers()).length, cases.length);
  }
});

Deno.test("files are read and written inside the work tree alone, and a read task writes none", async () => {
  await using rig = new Rig();
  rig.write({ "temp/tree/a.txt": "one\ntwo\nthree\n", "workspace/private.txt": "private" });
  await Deno.symlink(rig.host.workspace, `${rig.workTree}/link`);
  const inTree = (path) => `${rig.workTree}/${path}`;
  const agent = useAgent(rig, [[
    { write: { path: inTree("src/new.txt"), content: "new" } },
    { read: { path: inTree("a.txt"), line: 2, limit: 1 } },
    { read: { path: inTree("none.txt") } },
    { read: { path: inTree("link/private.txt") } },
    { write: { path: inTree("link/private.txt"), content: "changed" } },
    { write: { path: inTree("../beside.txt"), content: "x" } },
    ANSWER,
  ]]);
  await rig.ask();
  assert.equal(await rig.read("temp/tree/src/new.txt"), undefined);
  await rig.ask(WRITE);
  assert.equal(await rig.read("temp/tree/src/new.txt"), "new");
  assert.equal(await rig.read("workspace/private.txt"), "private");
  const expected = [/^written$/, /^two\n$/, /not found/, /outside the work tree/, /outside/, /outside/];
  const answers = (await agent.answers()).slice(-expected.length);
  for (const [index, pattern] of expected.entries()) assert.match(answers[index], pattern);
});

Deno.test("the hooks see each call once, and an agent that stops at their refusal is told why and goes on", async () => {
  await using rig = new Rig();
  const seen: string[] = [];
  const gate = {
    timeoutMs: 5000,
    before({ tool, command, paths }) {
      seen.push(`before ${tool} ${command ?? paths}`);
      if (command === "broken") throw new Error("the hook crashed");
      return Promise.resolve(command === "npm publish" || paths[0] === "locked" ? { deny: "Reason-for-denial" } : {});
    },
    after: ({ tool }, output) => (seen.push(`after ${tool} ${output}`), Promise.resolve({ note: "Note-after" })),
  };
  const content = [{ type: "content", content: { type: "text", text: "its-output" } }];
  const agent = useAgent(rig, [[
    { update: { sessionUpdate: "tool_call", toolCallId: "e", title: "Edit", kind: "edit", ...at("a.txt") } },
    { permit: { toolCallId: "e" } },
    { write: { path: `${rig.workTree}/a.txt`, content: "a" } },
    { update: { sessionUpdate: "tool_call_update", toolCallId: "e", status: "completed", content } },
    { write: { path: `${rig.workTree}/locked`, content: "a" } },
    permit("execute", { title: "broken" }),
    permit("execute", { rawInput: { command: "npm publish" } }),
  ], [ANSWER]]);
  assert.deepEqual(await rig.ask({ ...WRITE, gate }), DONE.answer);

  assert.deepEqual(seen.toSorted(), [
    "after edit its-output",
    "before edit a.txt",
    "before edit locked",
    "before shell broken",
    "before shell npm publish",
  ]);
  assert.deepEqual(await agent.answers(), ["allow_once", "written", "Reason-for-denial", "reject_once", "reject_once"]);
  assert.match(
    (await agent.calls("session/prompt"))[1].prompt[0].text,
    /Note-after.*npm publish\): Reason-for-denial/s,
  );
  assert.match(rig.logged.join("\n"), /edits: a.txt.*runs: npm publish\nagent gets: Denied: Reason-for-denial/s);
});

Deno.test("an agent that is refused again and again is not resumed without end", async () => {
  await using rig = new Rig();
  const agent = useAgent(rig, [[permit("execute")]]);
  await failsAs("empty_answer", rig.ask());
  assert.equal((await agent.calls("session/prompt")).length, 22);
});

Deno.test("the agent starts outside the work tree, with its own key and no other secret", async () => {
  await using rig = new Rig();
  const agent = useAgent(rig, [[{ env: true }, ANSWER]]);
  Object.assign(rig.settings, { key_env: "GEMINI_API_KEY", env: ["ALIAS"] });
  await failsAs("missing_key", rig.ask(), /GEMINI_API_KEY is not set/);
  Object.assign(rig.variables, { GEMINI_API_KEY: "dummy-own-key", ALIAS: TOKEN });
  await rig.ask();
  const { env, cwd } = (await agent.heard()).find(({ env }) => env);
  assert.equal(env.GEMINI_API_KEY, "dummy-own-key");
  assert.doesNotMatch(JSON.stringify(env), new RegExp(`${KEY}|${TOKEN}`));
  assert.equal(cwd, rig.home);
});

Deno.test("at the timeout the turn is cancelled, and the agent ended", async () => {
  await using rig = new Rig();
  const agent = useAgent(rig, [[{ hang: true }]]);
  const failed = failsAs("timeout", rig.ask());
  await eventually(async () => (await agent.calls("session/prompt")).length);
  rig.controller.abort(new AgentError("timeout"));
  await failed;
  assert.deepEqual(await agent.calls("session/cancel"), [{ sessionId: "session-1" }]);
});

const ending = (end) => [[{ end }]];
const FAULTS = [
  ["needs_sign_in", [], { "session/new": { error: { code: -32000, message: "Authentication required" } } }],
  ["misconfigured", [], { initialize: { result: { protocolVersion: 7 } } }],
  ["unauthorized", ending({ error: { code: 401, message: "Wrong key" } })],
  ["no_credit", ending({ error: { code: -32603, message: "Internal error", data: { details: "credit balance" } } })],
  ["crashed", ending({ error: { code: -32603, message: "Internal error" } })],
  ["answer_cut_off", ending({ result: { stopReason: "max_tokens" } })],
  ["limit_reached", ending({ result: { stopReason: "max_turn_requests" } })],
];

for (const [kind, turns, replies] of FAULTS) {
  Deno.test(`an acp agent's failure is named ${kind}`, async () => {
    await using rig = new Rig();
    useAgent(rig, turns, replies);
    await failsAs(kind, rig.ask());
  });
}

Deno.test("a turn that meets an overloaded model is sent again", async () => {
  await using rig = new Rig();
  useAgent(rig, [[{ end: { error: { code: 529, message: "Busy" } } }], [ANSWER]]);
  assert.deepEqual(await rig.ask(), DONE.answer);
});

Deno.test("a program that crashes, or is missing, is named with what it said", async () => {
  await using rig = new Rig();
  rig.useScript("echo 'out of cheese' >&2; exit 3");
  rig.settings.backend = "acp";
  await failsAs("crashed", rig.ask(), /exit code 3.\nout of cheese/);
  rig.settings.command = ["no-such-agent"];
  await failsAs("missing_program", rig.ask(), /no-such-agent/);
});

Deno.test("the model, the effort and images are given where the agent takes them, and it is said where not", async () => {
  await using rig = new Rig();
  const select = (category, value) => (
    {
      id: `the-${category}`,
      name: category,
      category,
      type: "select",
      currentValue: "",
      options: [{ value, name: value }],
    }
  );
  const configOptions = [select("model", "big"), select("thought_level", "max")];
  const agent = useAgent(rig, [[ANSWER]], {
    "initialize": { result: { protocolVersion: 1, agentCapabilities: { promptCapabilities: { image: true } } } },
    "session/new": { result: { sessionId: "session-1", configOptions } },
    "session/set_config_option": { result: { configOptions } },
  });
  Object.assign(rig.settings, { model: "big", effort: "max" });
  await rig.ask({ images: [rig.image()] });
  const chosen = (await agent.calls("session/set_config_option")).map(({ configId, value }) => `${configId}=${value}`);
  assert.deepEqual(chosen, ["the-model=big", "the-thought_level=max"]);
  assert.equal((await agent.calls("session/prompt"))[0].prompt[1].data, PIXEL);

  useAgent(rig, [[ANSWER]]);
  Object.assign(rig.settings, { model: "big", effort: "max" });
  await rig.ask({ images: [rig.image()] });
  assert.match(rig.logged.join("\n"), /does not take agent.model.*does not offer the effort max/s);
  assert.match((await agent.calls("session/prompt"))[1].prompt[1].text, /images could not be shown/);
});
