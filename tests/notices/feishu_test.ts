import assert from "node:assert/strict";
import { feishuSignature } from "../../lib/notices/feishu.ts";
import { appEntry, chatServer, entry, NEWS, say } from "./chat_server.ts";

const OK = say({ code: 0, msg: "success", data: {} });
const TOKEN = say({ code: 0, tenant_access_token: "t-abc", expire: 7200 });
const plain = (content: string) => ({ tag: "plain_text", content });
const CARD = {
  header: { template: "orange", title: plain(NEWS.title) },
  elements: [
    { tag: "div", text: plain(NEWS.text) },
    { tag: "action", actions: [{ tag: "button", type: "primary", text: plain("Open"), url: NEWS.url }] },
  ],
};

Deno.test("the signature is right for the inputs of Lark's own sample", () => {
  assert.equal(feishuSignature("100", "demo"), "jquNHnVOwmDRfw+vqTIrY5dooJAgi5EcRtLsQE4wfXg=");
});

Deno.test("a group bot gets a card, signed when the entry has a secret", async () => {
  await using chat = chatServer(OK);
  chat.variables.SECRET = "s3cret\n";
  await chat.send([entry("feishu")]);
  await chat.send([entry("lark", { secret_env: undefined })]);
  const { timestamp, sign, ...message } = chat.json();
  assert.match(timestamp, /^\d{10}$/);
  assert.equal(sign, feishuSignature(timestamp, "s3cret"));
  assert.deepEqual(message, { msg_type: "interactive", card: CARD });
  assert.deepEqual(chat.json(1), message);
  assert.deepEqual(chat.warnings, []);
});

Deno.test("an app gets a tenant token, then posts under one uuid however often it tries", async () => {
  for (const suffix of ["", "/", "/open-apis/"]) {
    await using chat = chatServer(TOKEN, say({ code: 230020 }, 400), OK);
    assert.equal((await chat.send([appEntry(chat.origin + suffix)])).length, 1);
    const messages = "/open-apis/im/v1/messages?receive_id_type=chat_id";
    const paths = chat.requests.map(({ path }) => path);
    assert.deepEqual(paths, ["/open-apis/auth/v3/tenant_access_token/internal", messages, messages]);
    assert.deepEqual(chat.json(), { app_id: "cli_1", app_secret: "s3cret" });
    assert.equal(chat.requests[1].headers.get("authorization"), "Bearer t-abc");
    const { content, uuid, ...rest } = chat.json(1);
    assert.deepEqual(rest, { receive_id: "oc_1", msg_type: "interactive" });
    assert.deepEqual(JSON.parse(content), CARD);
    assert.match(uuid, /^.{1,50}$/);
    assert.equal(chat.json(2).uuid, uuid);
  }
});

Deno.test("an app that gets no token posts nothing", async () => {
  for (const [code, warning] of [[10014, /id or secret was refused/], [0, /not as this service does/]] as const) {
    await using chat = chatServer(say({ code }));
    assert.deepEqual(await chat.send([appEntry(chat.origin)]), []);
    assert.equal(chat.requests.length, 1);
    assert.match(chat.warnings[0], warning);
  }
});

Deno.test("the code in the body decides, and only what may pass is retried", async () => {
  const cases = [
    [say({ code: 19021 }), 1, /signature was refused \(code 19021\).*secret_env/],
    [say({ code: 19022 }), 1, /IP allow-list/],
    [say({ code: 19024 }), 1, /keyword/],
    [say({ code: 9499 }), 1, /HTTP 200 with code 9499/],
    [say({ code: 11232 }), 3, /rate limit/],
    [say({ code: 1 }, 503), 3, /HTTP 503 with code 1\./],
    [say({ code: 99991400 }, 429, { "x-ogw-ratelimit-reset": "52" }), 1, /rate limit/],
    [say("<html>"), 1, /not as this service does/],
    [say("null"), 1, /not as this service does/],
  ] as const;
  for (const [answer, tries, warning] of cases) {
    await using chat = chatServer(answer);
    assert.deepEqual(await chat.send([entry("feishu")]), []);
    assert.equal(chat.requests.length, tries);
    assert.match(chat.warnings[0], warning);
  }
});

Deno.test("any text stays within a group bot's 20 KB", async () => {
  await using chat = chatServer(OK);
  for (const character of ["汉", "😀", '"', "@", "\ud800", "a\u0001"]) {
    const long = character.repeat(30_000);
    await chat.send([entry("feishu")], { title: long, text: long, button: long });
    assert.ok(new TextEncoder().encode(chat.requests.at(-1)!.body).length < 20_000);
    assert.ok(chat.json(chat.requests.length - 1).card.elements[0].text.content.isWellFormed());
  }
});

Deno.test("silenced words leave no empty part in the card", async () => {
  await using chat = chatServer(OK);
  await chat.send([entry("feishu")], { title: "", text: " \n" });
  await chat.send([entry("feishu")], { text: "", button: "" });
  assert.deepEqual(chat.json().card, { elements: [CARD.elements[1]] });
  assert.deepEqual(chat.json(1).card, { elements: [{ tag: "div", text: plain(NEWS.title) }] });
});
