import assert from "node:assert/strict";
import { webhookSignature } from "../../lib/notices/webhook.ts";
import { chatServer, entry, NEWS, say } from "./chat_server.ts";

const manual = await Deno.readTextFile(new URL("../../docs/notices.md", import.meta.url));
const example = (language: string) => manual.split("```" + language + "\n")[1].split("```")[0];

Deno.test("the signature matches the Standard Webhooks test vector", () => {
  const secret = ["whsec", "MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"].join("_");
  assert.equal(
    webhookSignature('msg_p5jXN8AQM9LWM0D4loKWxJek.1614265330.{"test": 2432232314}', secret),
    "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
  );
});

Deno.test("the manual's verifier accepts a delivery, but not a changed body or another secret", async () => {
  const { verify } = await import(`data:text/javascript,${encodeURIComponent(example("js"))}`);
  for (const secret of ["s3cret", `whsec_${btoa("a key for this test only")}`]) {
    await using chat = chatServer(() => new Response(null, { status: 204 }));
    chat.variables.SECRET = secret;
    assert.equal((await chat.send([entry("webhook")], { text: "汉字 😀" })).length, 1);
    const [{ headers, body }] = chat.requests;
    assert.equal(verify(headers, body, secret), true);
    assert.equal(verify(headers, body.replace("spec", "spek"), secret), false);
    assert.equal(verify(headers, body, "another"), false);
    assert.equal(verify(new Headers(), body, secret), false);
  }
});

Deno.test("the JSON is as the manual shows it", async () => {
  await using chat = chatServer(say(""));
  const shown = JSON.parse(example("json"));
  await chat.send([entry("webhook")], shown.data);
  await chat.send([entry("webhook")], { number: undefined });
  assert.match(chat.json().timestamp, /^\d{4}-.*Z$/);
  assert.deepEqual({ ...chat.json(), timestamp: shown.timestamp }, shown);
  assert.deepEqual(chat.json(1).data, { ...NEWS, number: null });
});

Deno.test("a retry keeps its id, and the next notice has another", async () => {
  await using chat = chatServer(say("", 503), say(""));
  await chat.send([entry("webhook")]);
  await chat.send([entry("webhook")]);
  const [first, retry, next] = chat.requests.map(({ headers }) => headers.get("webhook-id"));
  assert.equal(first, retry);
  assert.notEqual(first, next);
});

Deno.test("a whsec_ secret that holds no key signs nothing", async () => {
  await using chat = chatServer(say(""));
  chat.variables.SECRET = "whsec_!!";
  assert.deepEqual(await chat.send([entry("webhook")]), []);
  assert.match(chat.warnings[0], /not base64/);
  assert.equal(chat.requests.length, 0);
});
