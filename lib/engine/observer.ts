/** What a run lets others see as it goes: the Actions log, or a dry run's report. */

import type { HookEvent, Notice } from "../config/config.ts";
import { annotation, type Problem } from "../config/problems.ts";
import type { Effect, Receipt } from "../github/effects.ts";
import { logLine } from "../system/log_line.ts";
import { sourceOf } from "../markdown/parts.ts";
import { redact } from "../system/secrets.ts";
import type { Request } from "./request.ts";
import { annotate, logEnding } from "../action/outputs.ts";
import type { Environment } from "../action/environment.ts";
import type { News } from "../notices/notices.ts";
import type { Ending } from "./outcome.ts";

export type RunEvent =
  | { readonly type: "began"; readonly request: Request }
  | { readonly type: "wrote"; readonly effect: Effect; readonly receipt: Receipt }
  | {
    readonly type: "hook";
    readonly event: HookEvent;
    readonly name: string;
    readonly result: "passed" | "failed" | "timed out";
    readonly blocked: boolean;
    readonly output: string;
  }
  | { readonly type: "notice"; readonly news: News; readonly services: readonly Notice["type"][] }
  | { readonly type: "ended"; readonly ending: Ending }
  | { readonly type: "problem"; readonly problem: Problem }
  | { readonly type: "log" | "warning"; readonly text: string };

/** @param secrets what must be redacted from anything that is shown */
export type Observer = (event: RunEvent, secrets: readonly string[]) => void;

/** One line for a write. */
export function describeEffect(effect: Effect): string {
  switch (effect.type) {
    case "comment":
      return `${effect.id ? "edit comment" : "comment"} on #${effect.number}`;
    case "label":
      return `label #${effect.number}: ${
        [...effect.add.map((name) => `+${name}`), ...effect.remove.map((name) => `-${name}`)].join(", ")
      }`;
    case "unassign":
      return `unassign ${effect.login} from #${effect.number}`;
    case "request_reviewers":
      return `ask ${effect.reviewers.join(", ")} to review #${effect.number}`;
    case "review":
      return `review #${effect.number}: ${effect.event}, ${effect.comments.length} inline`;
    case "push":
      return `push to ${effect.branch}: ${effect.paths.slice(0, 10).join(", ")}${
        effect.paths.length > 10 ? ", …" : ""
      }`;
    case "pull_request":
      return effect.number
        ? `update pull request #${effect.number}`
        : `open ${effect.draft ? "draft " : ""}pull request from ${effect.branch}`;
    case "close":
    case "reopen":
      return `${effect.type} #${effect.number}`;
    default:
      return `${effect.type.replace("_", " ")} on #${effect.number}`;
  }
}

/** What a write says, before it is made safe to post. */
export function textOfEffect(effect: Effect): string {
  const inline = effect.type === "review"
    ? effect.comments.map(({ path, line, body }) => `${path}:${line}: ${sourceOf(body)}`)
    : [];
  const title = effect.type === "pull_request" && effect.title ? [effect.title] : [];
  return [...title, ..."body" in effect ? [sourceOf(effect.body)] : [], ...inline].join("\n\n");
}

export function logObserver({ dryRun }: Environment): Observer {
  return (event, secrets) => {
    const log = (...lines: string[]): void => console.log(logLine(redact(lines.filter(Boolean).join("\n"), secrets)));
    switch (event.type) {
      case "wrote":
        return dryRun
          ? log(`would ${describeEffect(event.effect)}`, textOfEffect(event.effect))
          : log(describeEffect(event.effect));
      case "hook":
        return log(
          `hook ${event.event} "${event.name}": ${event.result}${event.blocked ? ", blocked" : ""}`,
          event.output,
        );
      case "notice":
        return log(
          `${dryRun ? "would notify" : "notified"} ${event.services.join(", ")}: ${event.news.title}`,
          dryRun ? event.news.text : "",
        );
      case "ended":
        return logEnding(event.ending, secrets);
      case "problem":
        return console.log(annotation(event.problem));
      case "warning":
        return annotate("warning", redact(event.text, secrets));
      case "log":
        return log(event.text);
    }
  };
}
