// https://docs.slack.dev/messaging/sending-messages-using-incoming-webhooks
import { fit, type News } from "./news.ts";
import { type Destination, post, type Reply, statusFailure, Undelivered } from "./post.ts";

const REFUSALS: [errors: string[], fix: string][] = [
  [
    ["invalid_token", "no_active_hooks", "no_service", "no_service_id", "no_team", "team_disabled"],
    "The webhook is wrong, disabled or removed: make a new one.",
  ],
  [["channel_is_archived", "channel_not_found", "user_not_found"], "Make a webhook for a channel that is in use."],
  [["action_prohibited", "posting_to_general_channel_denied"], "Ask an admin to allow it, or use another channel."],
  [["invalid_payload", "invalid_blocks", "no_text"], "Check that the URL is an incoming webhook's."],
];

export async function sendToSlack(news: News, { url, patience }: Destination): Promise<void> {
  await post({ url, body: JSON.stringify(message(news)), read: accepted }, patience);
}

/** Slack refuses the whole message if one text is empty or over its block's limit. */
function message({ title, text, button, url }: News): object {
  const plain = (words: string, limit: number): object => ({
    type: "plain_text",
    text: fit(words, limit, escape),
    emoji: false,
  });
  const blocks: object[] = [];
  if (title) blocks.push({ type: "header", text: plain(title, 150) });
  if (text) blocks.push({ type: "section", text: plain(text, 3000) });
  if (button) blocks.push({ type: "actions", elements: [{ type: "button", text: plain(button, 75), url }] });
  return {
    // What a push notification shows.
    text: fit(title || text || button, 3000, escape),
    mrkdwn: false,
    // A link in an issue's title must not bring its own preview into the channel.
    unfurl_links: false,
    unfurl_media: false,
    blocks,
  };
}

function escape(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function accepted(reply: Reply): void {
  const word = reply.body.trim();
  if (reply.status === 200 && word === "ok") return;
  const known = REFUSALS.find(([errors]) => errors.includes(word));
  throw known ? new Undelivered(`Slack answered ${word}`, known[1]) : statusFailure(reply);
}
