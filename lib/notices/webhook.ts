// Signed as https://www.standardwebhooks.com describes, so that a receiver can verify with a stock library.
import { Buffer } from "node:buffer";
import { createHmac } from "node:crypto";
import type { Notice } from "../config/config.ts";
import type { News } from "./news.ts";
import { type Destination, post, statusFailure, Undelivered } from "./post.ts";

export async function sendToWebhook(notice: Notice, news: News, { url, value, patience }: Destination): Promise<void> {
  const { repository, workflow, outcome, number = null, title, text, button } = news;
  const now = new Date();
  const id = `msg_${crypto.randomUUID()}`;
  const timestamp = String(Math.floor(now.getTime() / 1000));
  const body = JSON.stringify({
    type: `ozma.${outcome}`,
    timestamp: now.toISOString(),
    data: { repository, workflow, outcome, number, title, text, button, url: news.url },
  });
  const signature = webhookSignature(`${id}.${timestamp}.${body}`, value(notice.secret_env));
  await post({
    url,
    headers: { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signature },
    body,
    // The id lets the receiver drop a repeat.
    repeatable: true,
    read(reply): void {
      if (reply.status >= 300) throw statusFailure(reply);
    },
  }, patience);
}

export function webhookSignature(content: string, secret: string): string {
  return `v1,${createHmac("sha256", keyOf(secret)).update(content).digest("base64")}`;
}

function keyOf(secret: string): Buffer {
  if (!secret.startsWith("whsec_")) return Buffer.from(secret);
  const encoded = secret.slice("whsec_".length);
  // Buffer skips what is not base64, which could leave an empty key that anyone can sign with.
  if (!/^[A-Za-z\d+/]{2,}={0,2}$/.test(encoded)) {
    throw new Undelivered("the secret starts with whsec_, but the rest is not base64", "Copy the secret again.");
  }
  return Buffer.from(encoded, "base64");
}
