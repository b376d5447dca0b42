import assert from "node:assert/strict";
import { chatServer, entry, NEWS, say } from "./chat_server.ts";

const plain = (text: string) => ({ type: "plain_text", text, emoji: false });

Deno.test("Slack gets escaped plain-text blocks and a link button", async () => {
  await using chat = chatServer(say("ok"));
  assert.equal((await chat.send([entry("slack")], { title: "a < b", text: "*c* & d > e" })).length, 1);
  assert.deepEqual(chat.json(), {
    text: "a &lt; b",
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [
      { type: "header", text: plain("a &lt; b") },
      { type: "section", text: plain("*c* &amp; d &gt; e") },
      { type: "actions", elements: [{ type: "button", text: plain("Open"), url: NEWS.url }] },
    ],
  });
});

Deno.test("long text is cut to each block's limit, between characters and escapes", async () => {
  await using chat = chatServer(say("ok"));
  await chat.send([entry("slack")], { title: "&".repeat(31), text: "😀".repeat(1501), button: "x".repeat(76) });
  const [header, section, actions] = chat.json().blocks;
  assert.equal(header.text.text, `${"&amp;".repeat(29)}…`);
  assert.equal(section.text.text, `${"😀".repeat(1499)}…`);
  assert.equal(actions.elements[0].text.text, `${"x".repeat(74)}…`);
});

Deno.test("silenced words leave no empty block", async () => {
  await using chat = chatServer(say("ok"));
  await chat.send([entry("slack")], { title: "", button: "" });
  assert.deepEqual(chat.json().blocks, [{ type: "section", text: plain(NEWS.text) }]);
  assert.equal(chat.json().text, NEWS.text);
});

Deno.test("Slack's refusals are explained, and only what may pass is retried", async () => {
  const cases = [
    [say("no_service", 404), 1, /no_service.*make a new one/],
    [say("channel_is_archived", 410), 1, /channel_is_archived.*in use/],
    [say("action_prohibited", 403), 1, /admin/],
    [say("", 503), 3, /HTTP 503/],
    [say("rollup_error", 500), 1, /HTTP 500/],
    [say("<html>Sign in</html>"), 1, /not as this service does/],
  ] as const;
  for (const [answer, tries, warning] of cases) {
    await using chat = chatServer(answer);
    assert.deepEqual(await chat.send([entry("slack")]), []);
    assert.equal(chat.requests.length, tries);
    assert.match(chat.warnings[0], warning);
  }
});
