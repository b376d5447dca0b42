// Feishu and Lark are one API on two hosts.
// https://open.larksuite.com/document/client-docs/bot-v3/use-custom-bots-in-a-group
// https://open.feishu.cn/document/server-docs/im-v1/message/create
import { createHmac } from "node:crypto";
import type { Notice } from "../config/config.ts";
import { fit, type News } from "./news.ts";
import { type Destination, type FailureKind, post, type Reply, statusFailure, Undelivered } from "./post.ts";

const COLOURS = { failed: "red", waiting: "orange", done: "green", skipped: "grey" };

type Refusal = [codes: number[], cause: string, fix: string, kind?: FailureKind];

const REFUSALS: Refusal[] = [
  [[11232, 230020, 99991400], "a rate limit was reached", "Choose fewer workflows or outcomes.", "passing"],
  [[230049], "the message is still being sent", "See whether it reached the chat.", "unsure"],
  [[19021], "the signature was refused", "Put the bot's secret in secret_env's variable; check the runner's clock."],
  [[19022], "the runner's address is not allowed", "Replace the bot's IP allow-list with signature verification."],
  [[19024], "the bot's keyword is missing", "Put it in the notify templates, or turn the bot's keywords off."],
  [[19001], "the webhook is unknown", "Copy the URL again from the bot's settings."],
  [[10003, 10014], "the app's id or secret was refused", "Copy both again from the developer console."],
  [[230002], "the app's bot is not in the chat", "Add it to the group."],
  [[230006], "the app has no bot", "Turn on its bot feature and publish a version."],
  [[230027, 99991672], "the app may not send messages", "Grant im:message:send_as_bot and publish a version."],
  [[230018, 230035], "the bot may not post in the chat", "Change the group's settings."],
  [[230001, 230034, 232009], "the chat was not accepted", "Set chat_id to the id (oc_…) of an existing group."],
  [[230022, 230028], "the content filter refused the text", "Read the result on GitHub."],
];

export function sendToFeishu(notice: Notice, news: News, to: Destination): Promise<void> {
  return (notice.url_env === undefined ? sendAsApp : sendAsGroupBot)(notice, card(news), to);
}

async function sendAsGroupBot(notice: Notice, card: object, { url, value, patience }: Destination): Promise<void> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signed = notice.secret_env ? { timestamp, sign: feishuSignature(timestamp, value(notice.secret_env)) } : {};
  await post({ url, body: JSON.stringify({ ...signed, msg_type: "interactive", card }), read: accepted }, patience);
}

/** Unusually, the timestamp and the secret together are the key, and the message is empty. */
export function feishuSignature(timestamp: string, secret: string): string {
  return createHmac("sha256", `${timestamp}\n${secret}`).digest("base64");
}

async function sendAsApp(notice: Notice, card: object, { url, value, patience }: Destination): Promise<void> {
  const api = `${url.origin}${url.pathname.replace(/(\/open-apis)?\/*$/, "")}/open-apis`;
  const token = await post({
    url: new URL(`${api}/auth/v3/tenant_access_token/internal`),
    body: JSON.stringify({ app_id: value(notice.app_id_env), app_secret: value(notice.app_secret_env) }),
    repeatable: true,
    read(reply): string {
      const token = accepted(reply).tenant_access_token;
      if (typeof token !== "string") throw statusFailure(reply);
      return token;
    },
  }, patience);
  await post({
    url: new URL(`${api}/im/v1/messages?receive_id_type=chat_id`),
    headers: { authorization: `Bearer ${token}` },
    body: JSON.stringify({
      receive_id: notice.chat_id,
      msg_type: "interactive",
      content: JSON.stringify(card),
      // Requests that share a uuid post at most once in an hour, so a retry cannot repeat the card.
      uuid: crypto.randomUUID(),
    }),
    repeatable: true,
    read: accepted,
  }, patience);
}

/** Card JSON 1.0, which older clients show too. The lengths keep any text within a group bot's 20 KB. */
function card({ title, text, button, url, outcome }: News): object {
  const plain = (words: string, limit: number): object => ({ tag: "plain_text", content: fit(words, limit) });
  const elements: object[] = [];
  if (text) elements.push({ tag: "div", text: plain(text, 3000) });
  if (button) {
    elements.push({ tag: "action", actions: [{ tag: "button", type: "primary", text: plain(button, 100), url }] });
  }
  if (elements.length === 0) return { elements: [{ tag: "div", text: plain(title, 3000) }] };
  return { header: title ? { template: COLOURS[outcome], title: plain(title, 150) } : undefined, elements };
}

/** The verdict is the body's `code`: a failure can come inside a 200, and a rate limit inside a 400. */
function accepted(reply: Reply): Record<string, unknown> {
  const answer = fieldsOf(reply.body);
  const { code } = answer;
  if (code === 0 && reply.status === 200) return answer;
  if (typeof code !== "number" || code === 0) throw statusFailure(reply);
  const known = REFUSALS.find(([codes]) => codes.includes(code));
  if (known) throw new Undelivered(`${known[1]} (code ${code})`, known[2], known[3]);
  throw new Undelivered(
    `the service answered HTTP ${reply.status} with code ${code}`,
    "Look the code up in the Open Platform's list of errors.",
    statusFailure(reply).kind,
  );
}

function fieldsOf(json: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(json));
  } catch {
    return {};
  }
}
