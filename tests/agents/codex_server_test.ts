/** Codex over WebSocket: a scripted server, for what the real one does not readily do. */

import assert from "node:assert/strict";
import { AgentError } from "../../lib/agents/agent.ts";
import { loadAgent } from "../../lib/agents/backends.ts";
import { type Json, textAt } from "../../lib/agents/streams.ts";
import { DONE, eventually, failsAs, KEY, Rig, settingsOf } from "./rig.ts";

type Handler = (params: unknown, post: (message: Json) => void) => Json | undefined;

/** An old server: it knows the camelCase spellings and few methods. */
function useServer(rig: Rig, handlers: Record<string, Handler>) {
  const received: Json[] = [];
  const urls: string[] = [];
  const all: Record<string, Handler> = {
    "initialize": () => ({}),
    "thread/start": (params) => textAt(params, "sandbox") === "readOnly" ? { thread: { id: "t" } } : undefined,
    "turn/interrupt": () => ({}),
    ...handlers,
  };
  const server = rig.own(Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    urls.push(`${new URL(request.url).search} ${request.headers.get("authorization")}`);
    const { socket, response } = Deno.upgradeWebSocket(request);
    const post = (message: Json) => message.hangUp ? socket.close() : socket.send(JSON.stringify(message));
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      received.push(message);
      if (!message.method || !message.id) return;
      const result = all[message.method]?.(message.params, post);
      post({ id: message.id, ...result ? { result } : { error: { code: -32600, message: "unknown variant" } } });
    };
    return response;
  }));
  rig.settings = settingsOf({ backend: "codex", url: `ws://127.0.0.1:${server.addr.port}` });
  return { received, urls };
}

const turnOf = (...messages: Json[]): Handler => (_params, post) => (messages.forEach(post), { turn: { id: "u" } });
const saying = (text: string, threadId = "t") => ({
  method: "item/completed",
  params: { threadId, item: { type: "agentMessage", text } },
});
const ending = (turn: Json, threadId = "t") => ({ method: "turn/completed", params: { threadId, turn } });

Deno.test("an older server gets its own spellings, a token in the query, and an answer to every request", async () => {
  await using rig = new Rig();
  const { received, urls } = useServer(rig, {
    "turn/start": turnOf(
      { id: "a", method: "item/commandExecution/requestApproval" },
      { id: 0, method: "item/fileChange/requestApproval" },
      { id: "c", method: "something/new" },
      ending({ status: "failed" }, "another thread"),
      saying(JSON.stringify(DONE.answer)),
      saying("not ours", "another thread"),
      ending({ status: "completed" }),
    ),
  });
  rig.settings.url_auth = "query";
  assert.deepEqual(await rig.ask(), DONE.answer);
  assert.deepEqual(urls, [`?token=${KEY} null`]);
  assert.deepEqual(
    received.filter(({ method }) => !method).map((reply) => [reply.id, textAt(reply, "result.decision")]),
    [
      ["a", "decline"],
      [0, "decline"],
      ["c", undefined],
    ],
  );
});

Deno.test("a server that is signed out, at its limit, or gone says so", async () => {
  await using rig = new Rig();
  useServer(rig, { "account/read": () => ({ account: null, requiresOpenaiAuth: true }) });
  await failsAs("unauthorized", rig.ask(), /codex login/);

  useServer(rig, {
    "turn/start": turnOf(
      ending({ status: "failed", error: { message: "Limit", codexErrorInfo: "usageLimitExceeded" } }),
    ),
    "account/rateLimits/read": () => ({ rateLimits: { primary: { usedPercent: 100, resetsAt: 1_800_000_000 } } }),
  });
  await failsAs("rate_limited", rig.ask(), /resets at 2027-01-15T08:00/);

  useServer(rig, { "turn/start": turnOf({ hangUp: true }) });
  await failsAs("unreachable", rig.ask(), /closed the connection/);
});

Deno.test("a cancelled turn is interrupted on the server", async () => {
  await using rig = new Rig();
  const started = { method: "turn/started", params: { threadId: "t", turn: { id: "u" } } };
  const { received } = useServer(rig, { "turn/start": turnOf(started, { id: "ping", method: "ping" }) });
  const failed = failsAs("cancelled", rig.ask());
  await eventually(() => received.some(({ id }) => id === "ping"));
  rig.controller.abort(new AgentError("cancelled"));
  await failed;
  assert.deepEqual(received.find(({ method }) => method === "turn/interrupt")?.params, { threadId: "t", turnId: "u" });
});

Deno.test("a token never goes unencrypted beyond loopback", async () => {
  await using rig = new Rig();
  // Loading connects to nothing.
  const load = (url: string) => loadAgent(settingsOf({ backend: "codex", url }), rig.host);
  for (const url of ["ws://codex.example.com", "ws://127.0.0.1.example.com"]) {
    await failsAs("misconfigured", load(url), /wss:/);
  }
  for (const url of ["wss://codex.example.com", "ws://localhost:1", "ws://[::1]:1"]) {
    assert.equal((await load(url)).name, "Codex");
  }
});

Deno.test("each command is logged once, whether or not the server announces it", async () => {
  await using rig = new Rig();
  const raw = (item: Json) => ({ method: "rawResponseItem/completed", params: { item } });
  const call = (cmd: string) =>
    raw({ type: "function_call", name: "exec_command", call_id: cmd, arguments: JSON.stringify({ cmd }) });
  const output = (call_id: string) => raw({ type: "function_call_output", call_id, output: "Read-only file system" });
  useServer(rig, {
    "turn/start": turnOf(
      call("ls"),
      { method: "item/started", params: { item: { type: "commandExecution", id: "ls", command: "ls" } } },
      output("ls"),
      call("touch /a"),
      output("touch /a"),
      ending({ status: "completed" }),
    ),
  });
  await (await rig.open()).send("p");
  assert.deepEqual(rig.logged, ["agent runs: ls", "agent runs: touch /a", "agent gets: Read-only file system"]);
});
