/** Telling the repository's hooks and chats how a request ended. Neither can change the outcome. */

import { sourceOf } from "../../markdown/parts.ts";
import { redact } from "../../system/secrets.ts";
import type { Request } from "../request.ts";
import type { Subject } from "../../hooks/hooks.ts";
import type { Ending } from "../outcome.ts";
import type { Runtime } from "../runtime.ts";

async function notify(
  runtime: Runtime,
  { workflow, number }: Request,
  ending: Ending,
  subject: Subject | undefined,
): Promise<void> {
  const { say, secrets, repositoryName: repository } = runtime;
  const { sendNotices } = await import("../../notices/notices.ts");
  const plain = (text: Parameters<typeof sourceOf>[0]): string => redact(sourceOf(text), secrets).trim();
  const place = ending.outcome === "failed"
    ? ending.commentUrl ?? runtime.runUrl
    : ending.pullRequestUrl ?? ending.commentUrl;
  // A chat is for a glance: the reason's first paragraph, without what a program printed.
  const reason = ending.outcome === "done" ? "" : ending.notes.map(plain)[0]?.split("\n\n")[0] ?? "";

  const told = new Set<unknown>();
  // Work that waits for a maintainer is also done, or skipped. An entry that wants both hears once.
  for (const outcome of ending.waiting ? ["waiting", ending.outcome] as const : [ending.outcome]) {
    const news = {
      repository,
      workflow,
      outcome,
      number: number || undefined,
      title: plain(say(`notify.title_${outcome}`, { repository, workflow })),
      text: plain(say("notify.text", { subject: number ? `#${number} ${subject?.title ?? ""}`.trim() : "", reason })),
      button: plain(say("notify.button")),
      url: place ?? subject?.url ?? runtime.runUrl ?? runtime.repositoryUrl,
    };
    const entries = runtime.config.notify.map((notice, index) =>
      told.has(index) ? { ...notice, outcomes: [] } : notice
    );
    const warn = (text: string): void => runtime.observe({ type: "warning", text });
    const sent = await sendNotices(entries, news, {
      variable: runtime.environment.variable,
      warn,
      dryRun: runtime.isDryRun,
    });
    entries.forEach((notice, index) => notice.outcomes.includes(outcome) && told.add(index));
    if (sent.length) runtime.observe({ type: "notice", news, services: sent.map(({ type }) => type) });
  }
}

export async function announce(
  runtime: Runtime,
  request: Request,
  ending: Ending,
  subject = runtime.subject(request.number),
): Promise<void> {
  const context = { outcome: ending.outcome, pr_url: ending.pullRequestUrl, comment_url: ending.commentUrl };
  await runtime.hooks({ event: "after_workflow", request, subject, context });
  const isOldNews = ending.changedNothing && (ending.outcome === "done" || ending.waiting);
  if (runtime.config.notify.length && !isOldNews) await notify(runtime, request, ending, subject);
}
