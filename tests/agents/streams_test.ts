import assert from "node:assert/strict";
import * as fc from "fast-check";
import { AgentError } from "../../lib/agents/agent.ts";
import { converse } from "../../lib/agents/claude/conversation.ts";
import { Rpc } from "../../lib/agents/codex/rpc.ts";
import { startThread } from "../../lib/agents/codex/thread.ts";
import { type Conversation, type Lifetime, openSession } from "../../lib/agents/lifetime.ts";
import { type Json, jsonLines } from "../../lib/agents/streams.ts";
import { failsAs, Rig, settingsOf } from "./rig.ts";

const encode = (text: string) => new TextEncoder().encode(text);

Deno.test("messages survive noise between them and any split into chunks", async () => {
  const message = fc.record({ text: fc.string({ unit: "grapheme" }) }, { noNullPrototype: true });
  const noise = fc.uint8Array().map((bytes) => bytes.filter((byte) => byte !== 10 && byte !== 123));
  const input = [fc.array(fc.tuple(noise, message)), fc.integer({ min: 1, max: 40 }), fc.boolean()] as const;
  await fc.assert(
    fc.asyncProperty(...input, async (pairs, size, endsLine) => {
      const bytes = pairs.flatMap(([noise, message]) => [...noise, ...encode(`\n${JSON.stringify(message)}\r\n`)]);
      if (!endsLine) bytes.pop();
      const chunks = [];
      while (bytes.length) chunks.push(new Uint8Array(bytes.splice(0, size)));
      assert.deepEqual(await Array.fromAsync(jsonLines(ReadableStream.from(chunks))), pairs.map(([, sent]) => sent));
    }),
    { seed: 2, numRuns: 200 },
  );
});

Deno.test("a line without end is refused at the limit", async () => {
  let pulls = 0;
  const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(++pulls && 100)) });
  await failsAs("answer_too_large", Array.fromAsync(jsonLines(endless, 1000)));
  assert.ok(pulls <= 12);
});

/** Values in which the fields that the clients read hold anything at all. */
function shapeless(fields: string[]) {
  const leaf = fc.constantFrom(null, true, 0, 429, -1e300, "", "t", "failed", "agentMessage", "hook_callback", [], [
    null,
  ]);
  const nested = (depth: number): fc.Arbitrary<unknown> =>
    depth ? fc.oneof(leaf, fc.dictionary(fc.constantFrom(...fields), nested(depth - 1))) : leaf;
  return fc.dictionary(fc.constantFrom(...fields), nested(2));
}

async function endsCleanly(begin: (lifetime: Lifetime) => Promise<Conversation>) {
  const session = await openSession(new AbortController().signal, begin);
  const outcome = await session.send("p").catch((error) => error);
  await session.close();
  if (typeof outcome === "string") return;
  assert.ok(outcome instanceof AgentError);
  assert.doesNotMatch(outcome.detail, /Cannot (read|convert)|not a function|not iterable|Invalid time/);
}

Deno.test("no message from Claude Code, whatever its shape, trips the client", async () => {
  const body = shapeless(["result", "is_error", "errors", "modelUsage", "structured_output", "request", "subtype"]);
  const message = fc.tuple(fc.constantFrom("result", "control_request", "assistant"), body);
  await fc.assert(
    fc.asyncProperty(fc.array(message), (messages) =>
      endsCleanly((lifetime) => {
        const prompted = Promise.withResolvers<void>();
        async function* output() {
          yield encode('{"type":"control_response","response":{"subtype":"success"}}\n');
          await prompted.promise;
          for (const [type, body] of messages) yield encode(JSON.stringify({ ...body, type }) + "\n");
        }
        const write = (text: string) => Promise.resolve(text.includes('"user"') ? prompted.resolve() : undefined);
        const [exit, done] = [Promise.resolve({ code: 0, stderr: "" }), () => Promise.resolve()];
        return converse(
          { output: output(), write, exit, closeInput: done, end: done },
          { workTree: "/" },
          settingsOf({}),
          { log() {} },
          lifetime,
        );
      })),
    { seed: 3, numRuns: 200 },
  );
});

Deno.test("no message from an app server, whatever its shape, trips the client", async () => {
  await using rig = new Rig();
  const params = shapeless([
    "turn",
    "status",
    "error",
    "codexErrorInfo",
    "item",
    "type",
    "text",
    "tokenUsage",
    "total",
  ]);
  const methods = fc.constantFrom("turn/completed", "item/completed", "thread/tokenUsage/updated", "constructor", 5);
  const message = fc.record({ method: methods, params, id: fc.constantFrom(undefined, undefined, "x", null) });
  await fc.assert(
    fc.asyncProperty(fc.array(message), params, (messages, error) =>
      endsCleanly((lifetime) => {
        const { readable, writable } = new TransformStream<Json, Json>();
        const writer = writable.getWriter();
        const last = { method: "turn/completed", params: { turn: { status: "failed", error } } };
        const send = (text: string) => {
          const { id, method } = JSON.parse(text);
          if (method) writer.write({ id, result: { thread: { id: "t" } } });
          if (method === "turn/start") [...messages, last].forEach((message) => writer.write(message));
        };
        return startThread(
          new Rpc({ messages: readable, send }, lifetime),
          rig.assignment(),
          rig.settings,
          { settings: {} },
          rig.host,
          lifetime,
        );
      })),
    { seed: 4, numRuns: 200 },
  );
});
