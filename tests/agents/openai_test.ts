import assert from "node:assert/strict";
import { DONE, failsAs, KEY, PIXEL, Rig } from "./rig.ts";

Deno.test("a server without structured output gets plainer requests, and is not asked for it again", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("openai", [{ status: 400 }, { status: 422 }, { say: "Hm." }, DONE]);
  assert.deepEqual(await rig.ask(), DONE.answer);
  const formats = model.requests.map(({ text }) => JSON.parse(text).response_format);
  assert.deepEqual(formats.map((format) => format?.type), ["json_schema", "json_object", undefined, undefined]);
  assert.deepEqual(formats[0].json_schema.schema.required, ["summary", "note"]);
  assert.match(JSON.parse(model.requests[1].text).messages[0].content, /JSON Schema.*"summary"/s);
});

Deno.test("a local server needs no key, and Azure gets its query and its own header", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("openai", [DONE]);
  rig.variables.OZMA_AGENT_API_KEY = undefined;
  await rig.ask();
  rig.variables.OZMA_AGENT_API_KEY = `${KEY}\n`;
  Object.assign(rig.settings, { model: undefined, base_url: `${model.baseUrl}/deployments/d/?api-version=2024-10-21` });
  await rig.ask();
  assert.deepEqual(
    model.requests.map((
      { url, headers },
    ) => [url.pathname + url.search, headers.get("authorization"), headers.get("api-key")]),
    [["/v1/chat/completions", null, null], ["/v1/deployments/d/chat/completions?api-version=2024-10-21", null, KEY]],
  );
});

Deno.test("a passing 503 is tried again; a spent quota, a long wait and an unknown model are not", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("openai", [
    { status: 503 },
    DONE,
    { status: 429, message: "insufficient_quota" },
    { status: 429, headers: { "retry-after": "3600" } },
    { status: 404, message: "No such model" },
  ]);
  assert.deepEqual(await rig.ask(), DONE.answer);
  await failsAs("no_credit", rig.ask(), /quota/);
  await failsAs("rate_limited", rig.ask(), /3600 s would pass agent.timeout_minutes/);
  await failsAs("misconfigured", rig.ask(), /No such model/);
  assert.equal(model.requests.length, 5);
});

Deno.test("a failure inside a 200, a refusal and a web page are each named", async () => {
  await using rig = new Rig();
  await rig.useModel("openai", []);
  const bodies = [
    '{"error":{"code":402,"message":"No credits"}}',
    '{"choices":[{"message":{"refusal":"No"}}]}',
    "<html>",
  ];
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(bodies.shift()),
  );
  rig.settings.base_url = `http://127.0.0.1:${server.addr.port}`;
  await failsAs("no_credit", rig.ask(), /No credits/);
  await failsAs("invalid_answer", rig.ask(), /refused: No/);
  await failsAs("misconfigured", rig.ask(), /did not answer with a JSON object/);
});

Deno.test("a task that needs tools, or a missing model, fails before any request", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("openai", [DONE]);
  await failsAs("unsupported_task", rig.ask({ task: "verify", access: "write" }), /verify/);
  delete rig.settings.model;
  await failsAs("misconfigured", rig.ask(), /agent.model/);
  assert.equal(model.requests.length, 0);
});

Deno.test("images go with the first message, and a model that refuses them is told that there were some", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("openai", [{ status: 400, message: "This model takes no image input" }, DONE]);
  assert.deepEqual(await rig.ask({ images: [rig.image()] }), DONE.answer);
  const [first, second] = model.requests.map(({ text }) => JSON.parse(text));
  assert.equal(first.messages[0].content[1].image_url.url, `data:image/png;base64,${PIXEL}`);
  assert.match(second.messages[0].content, /images could not be shown/);
  assert.equal(second.response_format.type, "json_schema");
});

const completion = (content: string, usage: unknown, finish_reason = "stop") => ({
  raw: { choices: [{ message: { content }, finish_reason }], usage },
});
const ANSWERED = JSON.stringify(DONE.answer);

Deno.test("an answer to a prompt that the server cut is not taken", async () => {
  await using rig = new Rig();
  await rig.useModel("openai", [completion(ANSWERED, { prompt_tokens: 4096 })]);
  await failsAs("prompt_too_long", rig.ask({}, "x".repeat(195_000)), /4096 tokens of a prompt of 195000 characters/);
});

Deno.test("an answer to a follow-up for which the server dropped the first prompt is not taken", async () => {
  await using rig = new Rig();
  await rig.useModel("openai", [
    completion("Hm.", { prompt_tokens: 3900 }),
    completion(ANSWERED, { prompt_tokens: 90 }),
  ]);
  await failsAs("prompt_too_long", rig.ask({}, "x".repeat(15_000)), /dropped the start/);
});

Deno.test("a reply that stops at the limit on output is named, unless the answer in it is whole", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("openai", [
    completion('{"summary": "do', { completion_tokens: 512 }, "length"),
    completion(`${ANSWERED}\n\n\n`, {}, "length"),
  ]);
  await failsAs("answer_cut_off", rig.ask(), /after 512 tokens/);
  assert.equal(model.requests.length, 1);
  assert.deepEqual(await rig.ask(), DONE.answer);
});

Deno.test("an effort is sent only if the config names one", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("openai", [DONE]);
  await rig.ask();
  rig.settings.effort = "high";
  await rig.ask();
  assert.deepEqual(model.requests.map(({ text }) => JSON.parse(text).reasoning_effort), [undefined, "high"]);
});
