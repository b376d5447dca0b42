import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as z from "zod";
import { MAX_ANSWER_BYTES } from "../../lib/agents/agent.ts";
import { askFor, checkAnswer } from "../../lib/agents/answer.ts";
import { strictSchema } from "../../lib/agents/strict_schema.ts";
import { ANSWER, failsAs } from "./rig.ts";

function replying(...replies: string[]) {
  const prompts: string[] = [];
  const send = (prompt: string) => Promise.resolve(replies[Math.min(prompts.push(prompt), replies.length) - 1]);
  return { prompts, send, usage: () => undefined, close: () => Promise.resolve() };
}

Deno.test("the answer is found bare, fenced, and amid prose with stray braces and drafts", async () => {
  const wrappers = [
    (json: string) => json,
    (json: string) => `\uFEFF\`\`\`json\r\n${json}\r\n\`\`\``,
    (json: string) => `I read f() { "x" and {a}, then {"broken\nResult: ${json}. That's all }`,
    (json: string) => `Draft: {"summary": "draft"}\nFinal:\n\`\`\`\n${json}\n\`\`\`\nIt sets {"other": 1} and {}.`,
  ];
  const summary = fc.string({ unit: fc.constantFrom("a", "{", "}", '"', "\\", "\n", "```", "é", "😀") });
  await fc.assert(
    fc.asyncProperty(summary, fc.constantFrom(...wrappers), fc.constantFrom(0, 2), async (summary, wrap, indent) => {
      const session = replying(wrap(JSON.stringify({ summary }, null, indent)));
      assert.deepEqual([await askFor(session, "p", ANSWER), session.prompts], [{ summary }, ["p"]]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("a part of a broken answer does not pass for the whole", async () => {
  for (const reply of [`{"summary": 'x', "items": [{"summary": "y"}]}`, '{"items": [{"summary": "y"}, {"sum']) {
    await failsAs("invalid_answer", askFor(replying(reply), "p", ANSWER), /Not valid JSON/);
  }
});

Deno.test("null means absent unless null is a value, and unknown fields are ignored", () => {
  const schema = z.strictObject({
    id: z.number().nullable(),
    tags: z.array(z.string()).default([]),
    list: z.array(ANSWER),
  });
  const stored = { id: null, tags: null, extra: 1, list: [{ summary: "s", note: null, extra: 1 }] };
  assert.deepEqual(checkAnswer(schema, stored), { id: null, tags: [], list: [{ summary: "s" }] });
  assert.equal(stored.tags, null);
  assert.throws(() => checkAnswer(ANSWER, { summary: null }), { kind: "invalid_answer", detail: /^summary: / });
});

Deno.test("a stored answer is checked as it stands, and is not searched for an object that fits", () => {
  for (const value of [[{ summary: "s" }], '{"summary":"s"}', null, undefined]) {
    assert.throws(() => checkAnswer(ANSWER, value), { kind: "invalid_answer" });
  }
});

Deno.test("an empty reply gets a second try, and one over the limit does not", async () => {
  const empty = replying(" \n", '{"summary": "s"}');
  assert.deepEqual(await askFor(empty, "p", ANSWER), { summary: "s" });
  assert.match(empty.prompts[1], /was empty/);

  const large = replying(JSON.stringify({ summary: "é".repeat(MAX_ANSWER_BYTES / 2) }));
  await failsAs("answer_too_large", askFor(large, "p", ANSWER));
  assert.equal(large.prompts.length, 1);
});

Deno.test("a megabyte of almost-JSON is refused after two tries", async () => {
  for (const unit of ["{", "{}  ", '{"', '{"a":', "{   "]) {
    const session = replying(unit.repeat(MAX_ANSWER_BYTES / unit.length));
    await failsAs("invalid_answer", askFor(session, "p", ANSWER));
    assert.equal(session.prompts.length, 2);
  }
});

Deno.test("a strict schema requires every field, at every depth, and lets an optional one be null", () => {
  const item = z.object({ type: z.string().min(1), side: z.enum(["L", "R"]).optional() });
  const orNull = (schema: unknown) => ({ anyOf: [schema, { type: "null" }] });
  const object = (properties: object) => ({
    type: "object",
    properties,
    required: Object.keys(properties),
    additionalProperties: false,
  });
  const items = object({ type: { type: "string" }, side: orNull({ type: "string", enum: ["L", "R"] }) });
  assert.deepEqual(
    strictSchema(z.toJSONSchema(z.object({ list: z.array(item).default([]) }), { io: "input" })),
    object({ list: orNull({ type: "array", items }) }),
  );
});
