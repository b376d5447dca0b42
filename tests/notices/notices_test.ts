import assert from "node:assert/strict";
import { startWorld } from "../support/world.ts";
import { appEntry, chatServer, entry, QUICK, say } from "./chat_server.ts";

const TYPES = ["feishu", "lark", "slack", "webhook"] as const;

Deno.test("each entry gets only its workflows and outcomes", async () => {
  await using chat = chatServer(say("ok"));
  const notices = [
    entry("slack"),
    entry("slack", { outcomes: ["done"] }),
    entry("slack", { workflows: ["review"] }),
    entry("webhook", { workflows: ["review", "spec"] }),
  ];
  assert.deepEqual(await chat.send(notices), [notices[0], notices[3]]);
  assert.equal(chat.requests.length, 2);
});

Deno.test("a dry run sends nothing and needs no variable", async () => {
  await using chat = chatServer(say("ok"));
  chat.host.dryRun = true;
  const notices = [entry("slack"), entry("lark", { url_env: "UNSET" }), entry("slack", { outcomes: ["done"] })];
  assert.deepEqual(await chat.send(notices), notices.slice(0, 2));
  assert.deepEqual([chat.requests, chat.warnings], [[], []]);
});

Deno.test("with every word silenced, only a generic webhook is told", async () => {
  await using chat = chatServer(say("ok"));
  const sent = await chat.send(TYPES.map((type) => entry(type)), { title: "", text: "\n", button: "" });
  assert.deepEqual([sent, chat.requests.length, chat.warnings], [[entry("webhook")], 1, []]);
});

Deno.test("entries are sent in parallel", async () => {
  const second = Promise.withResolvers<void>();
  await using chat = chatServer(
    () => second.promise.then(() => new Response("ok")),
    () => (second.resolve(), new Response("ok")),
  );
  assert.equal((await chat.send([entry("slack"), entry("webhook")])).length, 2);
  assert.equal(chat.requests.length, 2);
});

Deno.test("a missing or malformed variable is named, and the other entries are still sent", async () => {
  await using chat = chatServer(say("ok"));
  Object.assign(chat.variables, { EMPTY: "", BAD: "hook/t0ken" });
  const notices = [
    entry("feishu", { url_env: "UNSET", secret_env: "EMPTY" }),
    entry("slack", { url_env: "BAD" }),
    entry("slack"),
  ];
  assert.deepEqual(await chat.send(notices), [notices[2]]);
  assert.match(chat.warnings[0], /feishu notice \(notify\[0\]\).*UNSET or EMPTY.*`env:`/);
  assert.equal(
    chat.warnings[1],
    "The slack notice (notify[1]) was not sent: BAD is not an HTTP(S) URL. Give the whole address.",
  );
});

Deno.test("an unexpected error is a warning without its message", async () => {
  await using chat = chatServer(say("ok"));
  chat.host.variable = () => {
    throw new RangeError("t0ken");
  };
  assert.deepEqual(await chat.send([entry("slack")]), []);
  assert.match(chat.warnings[0], /unexpected RangeError occurred/);
  assert.doesNotMatch(chat.warnings[0], /t0ken/);
});

Deno.test("no title mentions a group or opens a tag on any service", async () => {
  const words = '<!channel> <!subteam^S1> <at id=all></at> <at user_id="all">x</at> <https://x.example|y> ' +
    "@here @all @_all @\u0000everyone <\u202eat id=all>";
  await using chat = chatServer(say(""));
  await chat.send(TYPES.map((type) => entry(type)), { title: words, text: words, button: words });
  assert.equal(chat.requests.length, 4);
  for (const { body } of chat.requests) {
    assert.doesNotMatch(body, /<[!/\w]|@\w|\u202e|\\u0000|lark_md|markdown|:"mrkdwn"/);
    assert.match(body.replaceAll("\u200b", ""), /@here @all @_all @everyone/);
  }
});

Deno.test("a warning repeats nothing that the server echoes", async () => {
  for (const status of [200, 400, 500]) {
    await using chat = chatServer(({ url }) => Response.json({ code: 5, msg: `${url} s3cret` }, { status }));
    await chat.send([...TYPES.map((type) => entry(type)), appEntry(chat.origin)]);
    assert.equal(chat.warnings.length, status === 200 ? 4 : 5);
    assert.doesNotMatch(chat.warnings.join(), /t0ken|s3cret|127\.0/);
  }
});

Deno.test("a redirect is not followed", async () => {
  await using elsewhere = chatServer(say("ok"));
  await using chat = chatServer(say("", 307, { location: elsewhere.origin }));
  assert.deepEqual(await chat.send([...TYPES.map((type) => entry(type)), appEntry(chat.origin)]), []);
  assert.deepEqual([chat.requests.length, elsewhere.requests.length], [5, 0]);
  assert.equal(chat.warnings.filter((line) => line.includes("redirect")).length, 5);
});

Deno.test("a rate limit is waited out unless the wait is long", async () => {
  for (const [wait, sent] of [["0", 1], ["soon", 1], ["60", 0], ["Fri, 01 Jan 2100 00:00:00 GMT", 0]] as const) {
    await using chat = chatServer(say("", 429, { "retry-after": wait }), say("ok"));
    assert.equal((await chat.send([entry("slack")])).length, sent);
    assert.equal(chat.warnings.length, 1 - sent);
  }
});

Deno.test("a server that never answers becomes a warning", async () => {
  const end = Promise.withResolvers<void>();
  await using chat = chatServer(() => end.promise.then(() => new Response("ok")));
  const sent = await chat.send([entry("slack")], {}, { ...QUICK, timeoutMs: 30 });
  end.resolve();
  assert.deepEqual(sent, []);
  assert.match(chat.warnings[0], /no answer came within 0.03 s/);
});

Deno.test("a failed connection becomes a warning without the URL", async () => {
  await using chat = chatServer(say("ok"));
  chat.variables.URL = chat.variables.URL.replace("http:", "https:");
  assert.deepEqual(await chat.send([entry("slack")]), []);
  assert.match(chat.warnings[0], /the connection failed/);
  assert.doesNotMatch(chat.warnings[0], /t0ken|127\.0/);
});

Deno.test("an endless reply is not read to its end", async () => {
  const endless = () => new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(16_384)) });
  await using chat = chatServer(() => new Response(endless()));
  assert.equal((await chat.send([entry("webhook")])).length, 1);
});

Deno.test("a notice that may have been posted is sent again only where a repeat is dropped", async () => {
  for (const [type, tries] of [["slack", 1], ["feishu", 1], ["webhook", 3]] as const) {
    await using chat = chatServer(say("", 504));
    await chat.send([entry(type)]);
    assert.equal(chat.requests.length, tries, type);
    assert.match(chat.warnings[0], /may not have arrived/);
  }
});

Deno.test("a chat whose answer comes late is told once", async () => {
  const end = Promise.withResolvers<void>();
  await using chat = chatServer(() => end.promise.then(() => new Response("ok")));
  await chat.send([entry("slack")], {}, { ...QUICK, timeoutMs: 300 });
  end.resolve();
  assert.ok(chat.requests.length <= 1);
});

Deno.test("two entries for one chat post once", async () => {
  await using chat = chatServer(say("ok"));
  await chat.send([entry("slack"), { ...entry("slack"), outcomes: [...entry("slack").outcomes, "skipped"] }]);
  assert.equal(chat.requests.length, 1);
});

Deno.test("an event that is delivered again, and changes nothing, sends no second notice", async () => {
  await using chat = chatServer(say("ok"));
  const notify = [{ type: "slack", url_env: "CHAT_URL", workflows: ["enforce"], outcomes: ["done"] }];
  await using world = await startWorld({ config: { notify, enforce: { mode: "close" } } });
  const opened = await world.github.openPullRequest({ by: "sam", title: "A change", files: { "a.js": "a\n" } });
  for (const _ of [1, 2]) await world.run(opened, { env: { CHAT_URL: chat.origin } });
  assert.equal(chat.requests.length, 1);
});
