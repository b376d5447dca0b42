/** The parts of a comment that every workflow shares. */

import { isBlank, join, type Markdown, mention, paragraphs, sourceOf } from "../../markdown/parts.ts";
import { Failure, Skip } from "../../stops.ts";
import { detail, type Message, message, render } from "../../wording.ts";
import { isAsked, type Request } from "../request.ts";
import type { Runtime } from "../runtime.ts";

function reasonOf(error: unknown): Message {
  if (error instanceof Failure || error instanceof Skip) return error.reason;
  return message("errors.unexpected", { detail_markdown: detail(String(error)) });
}

/** The reason for the log and the summary, which say it even where the repository has silenced it. */
export function noteOf({ wording }: Runtime, reason: Message): Markdown {
  return render({ ...wording, silenced: [] }, reason);
}

/** What the summary says when a request ends early. A fault in Ozma itself also goes to the log, with its stack. */
export function explain(runtime: Runtime, error: unknown): Markdown {
  const isExpected = error instanceof Failure || error instanceof Skip;
  if (!isExpected) runtime.observe({ type: "log", text: (error as Error)?.stack ?? String(error) });
  return noteOf(runtime, reasonOf(error));
}

/** Where things lie on the runner means nothing to a reader of the thread. */
function withoutRunnerPaths({ environment }: Runtime, { parts }: Markdown): Markdown {
  const roots = [environment.stateDir, environment.workspace, environment.tempRoot].filter((root) => root.length > 4);
  const root = new RegExp(roots.map(RegExp.escape).join("|") || "(?!)", "g");
  return { parts: parts.map((part) => part.trusted ? part : { ...part, text: part.text.replace(root, "…") }) };
}

/** What the thread is told. Only a maintainer can act on a failure's cause, so nobody else is given it. */
export function tell(runtime: Runtime, error: unknown, toMaintainer: boolean): Markdown {
  const { say, runUrl, wording } = runtime;
  const forOthers = error instanceof Skip && !toMaintainer ? error.forOthers : undefined;
  const reason = withoutRunnerPaths(runtime, render(wording, forOthers ?? reasonOf(error)));
  if (error instanceof Skip) return reason;
  const opening = runUrl
    ? say("shared.error_with_run_link", { workflow_run_url: runUrl })
    : say("shared.error_without_run_link");
  if (toMaintainer) return paragraphs(opening, reason);
  return isBlank(opening) ? opening : join([opening, say("shared.error_for_others")], " ");
}

/** Whoever asked, if a person did. */
export function askerOf(request: Request): string[] {
  return isAsked(request) && request.by && !request.by.bot ? [request.by.login] : [];
}

/** The text, opened with a mention of each of these people that it does not mention itself. */
export function addressed(text: Markdown, logins: readonly string[]): Markdown {
  if (isBlank(text)) return text;
  const live = text.parts.map((part) => part.trusted ? part.text : " ").join("").toLowerCase();
  const mentioned = new Set(live.match(/(?<![\w`])@[\w/-]+/g));
  const missing = [...new Set(logins)].filter((login) => !mentioned.has(`@${login.toLowerCase()}`));
  // A heading, list, table or fence only works at the start of a line.
  const opensWithSentence = /^(\p{L}|\*\*|`[^`]|#\d)[^|\n]*(\n\n|$)/u.test(sourceOf(text));
  return join([join(missing.map(mention), " "), text], opensWithSentence ? " " : "\n\n");
}
