import assert from "node:assert/strict";
import { checkPromptWasRead } from "../../lib/agents/faults.ts";
import { refusalError } from "../../lib/agents/http.ts";
import { DONE, eventually, failsAs, Rig } from "./rig.ts";

const REFUSALS: [status: number, body: string, kind: string, fittingChars?: number][] = [
  [400, "prompt is too long: 215000 tokens > 200000 maximum", "prompt_too_long", 480_000],
  [400, '{"error":{"code":"context_length_exceeded","message":"Too much"}}', "prompt_too_long"],
  [400, "request (9000 tokens) exceeds the available context size (5000 tokens)", "prompt_too_long", 12_000],
  [
    400,
    "The input token count (99999) exceeds the maximum number of tokens allowed (10000).",
    "prompt_too_long",
    24_000,
  ],
  [413, "Request too large", "prompt_too_long"],
  [400, "Your credit balance is too low to access the API.", "no_credit"],
  [429, '{"error":{"type":"insufficient_quota","message":"Check your plan"}}', "no_credit"],
  [429, "You exceeded your current quota. Please retry in 21s.", "rate_limited"],
  [529, "", "overloaded"],
  [503, "The model is overloaded.", "overloaded"],
  [502, "Bad gateway", "unreachable"],
  [400, "Unknown parameter", "misconfigured"],
];

for (const [status, body, kind, fittingChars] of REFUSALS) {
  Deno.test(`${status} ${body} is ${kind}`, () => {
    const error = refusalError({ status, body }, "example.com");
    assert.equal(error.kind, kind);
    assert.equal(error.fittingChars, fittingChars);
  });
}

const COUNTS: [chars: number, tokens: number, wasCut: boolean][] = [
  [195_000, 4096, true],
  [18_000, 4096, true],
  [30_000, 2050, true],
  [195_000, 6000, true],
  [18_000, 4400, false],
  [195_000, 25_000, false],
  [9000, 4096, false],
  [195_000, 100, false],
  [195_000, 0, false],
];

for (const [chars, tokens, wasCut] of COUNTS) {
  Deno.test(`${tokens} tokens for ${chars} characters ${wasCut ? "shows a cut" : "shows no cut"}`, () => {
    const check = () => checkPromptWasRead(chars, tokens);
    if (wasCut) assert.throws(check, { kind: "prompt_too_long" });
    else assert.doesNotThrow(check);
  });
}

Deno.test("a first request waits as long as the service asks, in each way that it can ask", async () => {
  const asked = [
    [{ "retry-after": "20" }, /in 20 s/],
    [{ "retry-after": "21", "retry-after-ms": "20500" }, /in 20.5 s/],
    [{ "retry-after": new Date(Date.now() + 1_000_000).toUTCString() }, /in \d{3,4} s/],
  ];
  for (const [headers, wait] of asked) {
    await using rig = new Rig();
    await rig.useModel("openai", [{ status: 429, headers }]);
    const session = await rig.open();
    const stopped = failsAs("cancelled", session.send("The prompt"));
    await eventually(() => rig.logged.length);
    assert.match(rig.logged[0], wait);
    await session.close();
    await stopped;
  }
});

Deno.test("a first request outlasts an overload that a wrong address's few tries would not", async () => {
  await using rig = new Rig();
  await rig.useModel("openai", [...Array(5).fill({ status: 529, headers: { "retry-after": "0" } }), { status: 529 }]);
  rig.settings.timeout_minutes = 0.2;
  await failsAs("overloaded", rig.ask(), /wait of 15 s would pass agent.timeout_minutes/);
  await rig.useModel("openai", [{ status: 529 }, DONE]);
  assert.deepEqual(await rig.ask(), DONE.answer);
});
