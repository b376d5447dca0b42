/** Shows a run in the Actions log as it goes. */

import { annotation } from "../config/problems.ts";
import type { Environment } from "../engine/environment.ts";
import type { Observer } from "../engine/observer.ts";
import { describeEffect, textOfEffect } from "../github/describe_effect.ts";
import { logLine } from "../system/log_line.ts";
import { redact } from "../system/secrets.ts";
import { annotate, logEnding } from "./outputs.ts";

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
