/** An effect as the report shows it: with the text that the fixture GitHub holds, or that GitHub would be sent. */

import { describeEffect } from "../github/describe_effect.ts";
import type { Effect, Receipt } from "../github/effects.ts";
import { parseMarker } from "../github/marker.ts";
import { type Markdown, sourceOf } from "../markdown/parts.ts";
import { safeLine, sanitize } from "../markdown/sanitize.ts";
import { redact } from "../system/secrets.ts";
import type { Wording } from "../templates.ts";
import { message, render } from "../wording.ts";
import type { Store } from "./github/model/store.ts";
import type { Text, Write } from "./report.ts";

export type Describe = (effect: Effect, receipt: Receipt, secrets: readonly string[]) => Promise<Write>;

const TITLE_LENGTH = 256;

export function withoutMarker(body: string): string {
  return parseMarker(body) ? body.slice(0, body.lastIndexOf("<!--")).trimEnd() : body;
}

/** The write as far as its effect tells. Its texts are sanitized, and lack the footer that signing adds. */
export function intendedWrite(effect: Effect, receipt: Receipt, secrets: readonly string[], wording: Wording): Write {
  const cutNotice = sourceOf(render(wording, message("shared.cut_notice"))) || "…";
  const text = (body: Markdown): Text => ({
    markdown: sanitize(body, { secrets, cutNotice }),
    parts: body.parts.map(({ text, template }) => ({ text: redact(text, secrets), template })),
  });
  const write = {
    type: "write",
    effect: effect.type,
    summary: redact(describeEffect(effect), secrets),
    number: "number" in effect ? effect.number : undefined,
  } as const;
  switch (effect.type) {
    case "comment": {
      const { workflow, request, status } = effect.marker;
      const comment = String(receipt.id ?? effect.id ?? `${workflow}:${request}:${status}`);
      const isStart = status === "working";
      const summary = isStart && !effect.id ? `start ${write.summary}` : write.summary;
      return { ...write, summary, comment, ...isStart && { isStart }, body: text(effect.body) };
    }
    case "delete_comment":
      return { ...write, comment: String(effect.id) };
    case "react": {
      const summary = effect.replaces ? "renew that reaction, which an earlier run left" : write.summary;
      return { ...write, summary, comment: effect.comment && String(effect.comment.id) };
    }
    case "label":
      return { ...write, added: effect.add, removed: effect.remove };
    case "unassign":
      return { ...write, removed: [effect.login] };
    case "request_reviewers":
      return { ...write, added: receipt.reviewers ?? effect.reviewers };
    case "review": {
      const findings = effect.comments.map(({ path, line, side, start_line, body }) => (
        { path, line, side, startLine: start_line, body: text(body) }
      ));
      return { ...write, verdict: receipt.event ?? effect.event, body: text(effect.body), findings };
    }
    case "push":
      return { ...write, branch: effect.branch, title: safeLine(effect.subject, secrets, TITLE_LENGTH) };
    case "pull_request": {
      const title = effect.title && safeLine(effect.title, secrets, TITLE_LENGTH);
      return { ...write, number: effect.number ?? receipt.id, branch: effect.branch, title, body: text(effect.body) };
    }
    case "issue": {
      const title = effect.asComment ? undefined : safeLine(effect.title, secrets, TITLE_LENGTH);
      return { ...write, number: effect.number ?? receipt.id, title, body: text(effect.body) };
    }
    case "dismiss_review":
      return { ...write, body: text(effect.reason) };
    case "resolve_thread":
      return { ...write, body: text(effect.reply) };
    default:
      return write;
  }
}

/** The write with what the fixture GitHub stored. Call it at once: the next write may edit the same text. */
export async function storedWrite(write: Write, effect: Effect, github: Store): Promise<Write> {
  const stored = (body: string | null | undefined, made = write.body): Text => ({
    markdown: withoutMarker(body ?? ""),
    parts: made?.parts ?? [],
  });
  if (effect.type === "push") {
    const tip = github.origin.tip(effect.branch) ?? effect.branch;
    const [[commit], diff] = await Promise.all([github.origin.log(`${tip}^!`), github.origin.diff(tip, `${tip}^`)]);
    return { ...write, title: commit.message, diff };
  }
  const thread = github.state.threads.find(({ number }) => number === write.number);
  if (!thread) return write;
  const inline = thread.pull?.inlineComments ?? [];
  switch (effect.type) {
    case "comment": {
      const comment = [...thread.comments, ...inline].find(({ id }) => `${id}` === write.comment);
      return { ...write, body: stored(comment?.body) };
    }
    case "issue":
    case "pull_request":
      if (effect.type === "issue" && effect.asComment) return write;
      return { ...write, title: thread.title, body: stored(thread.body) };
    case "review": {
      const review = thread.pull?.reviews.at(-1);
      const findings = inline.filter(({ reviewId }) => reviewId === review?.id).map((comment, index) => ({
        ...write.findings![index],
        diff: comment.diffHunk,
        body: stored(comment.body, write.findings![index].body),
      }));
      return { ...write, body: stored(review?.body), findings };
    }
    default:
      return write;
  }
}
