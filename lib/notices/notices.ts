import type { Notice } from "../config/config.ts";
import type { Variables } from "../system/process.ts";
import { sendToFeishu } from "./feishu.ts";
import { addressOf, variablesOf } from "./needs.ts";
import { defused, type News } from "./news.ts";
import { BRIEF, type Destination, type Patience, Undelivered } from "./post.ts";
import { sendToSlack } from "./slack.ts";
import { sendToWebhook } from "./webhook.ts";

export type { News };

interface Host {
  variable: Variables;
  warn(line: string): void;
  dryRun: boolean;
}

const SERVICES: Record<Notice["type"], (notice: Notice, news: News, to: Destination) => Promise<void>> = {
  feishu: sendToFeishu,
  lark: sendToFeishu,
  slack: (_notice, news, to) => sendToSlack(news, to),
  webhook: sendToWebhook,
};

/**
 * Sends the news, in parallel, to the entries that want it, and returns those it reached (in a dry run, those it would
 * go to). Never rejects: each failure is one warning.
 */
export async function sendNotices(
  notices: readonly Notice[],
  news: News,
  host: Host,
  patience: Patience = BRIEF,
): Promise<Notice[]> {
  const safe = defused(news);
  const places = notices.map((notice) => wants(notice, safe) && placeOf(notice));
  const sent = await Promise.all(notices.map(async (notice, index) => {
    // Two entries may choose different news for one chat, which hears once what both want.
    if (!places[index] || places.indexOf(places[index]) < index) return false;
    try {
      if (!host.dryRun) await SERVICES[notice.type](notice, safe, destination(notice, host, patience));
      return true;
    } catch (error) {
      const fate = error instanceof Undelivered && error.kind === "unsure" ? "may not have arrived" : "was not sent";
      host.warn(`The ${notice.type} notice (notify[${index}]) ${fate}: ${explain(error)}`);
      return false;
    }
  }));
  return notices.filter((_, index) => sent[index]);
}

function placeOf({ workflows: _workflows, outcomes: _outcomes, ...place }: Notice): string {
  return JSON.stringify(Object.entries(place).sort());
}

function wants({ type, workflows, outcomes }: Notice, news: News): boolean {
  // With every word silenced a chat has nothing to show, while a program still has the facts.
  const hasContent = type === "webhook" || Boolean(news.title || news.text || news.button);
  return hasContent && outcomes.includes(news.outcome) && (workflows?.includes(news.workflow) ?? true);
}

function destination(notice: Notice, host: Host, patience: Patience): Destination {
  // A pasted secret often ends in a newline, and Actions passes one that does not exist as "".
  const value = (name: string | undefined): string => (name && host.variable(name)?.trim()) || "";
  const missing = variablesOf(notice).filter((name) => !value(name));
  if (missing.length > 0) {
    throw new Undelivered(
      `there is no value for ${missing.join(" or ")}`,
      "Pass each with `env:` on the action's step (with three jobs: in prepare and apply, never in the agent job).",
    );
  }
  const url = addressOf(notice, value);
  if (!url) throw new Undelivered(`${notice.url_env ?? "base_url"} is not an HTTP(S) URL`, "Give the whole address.");
  return { url, value, patience };
}

function explain(error: unknown): string {
  if (error instanceof Undelivered) return error.message;
  if (error instanceof Deno.errors.NotCapable) return "Deno may not read its variables. Add them to --allow-env.";
  // Only the name: the message could hold the URL.
  return `an unexpected ${error instanceof Error ? error.name : "error"} occurred. Report this to Ozma's maintainers.`;
}
