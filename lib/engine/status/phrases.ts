/** The parts of a status comment that every workflow shares. */

import { Failure, Skip } from "../../stops.ts";
import { isBlank, join, type Markdown, paragraphs, prose, trusted } from "../../markdown/parts.ts";
import { detail, type Message, message, render } from "../../wording.ts";
import type { Runtime } from "../runtime.ts";

/** A link to the agent's own page for the run, or else to the workflow run. */
export function sessionLink({ say, runUrl }: Runtime, agentUrl?: string): Markdown | undefined {
  const url = agentUrl && /^https?:\/\/[^\s<>()[\]`]+$/.test(agentUrl) ? agentUrl : runUrl;
  if (!url) return undefined;
  const words = say("shared.session_link_text");
  return isBlank(words) ? prose(url) : join([trusted("["), words, trusted("]("), prose(url), trusted(")")]);
}

function reasonOf(error: unknown): Message {
  if (error instanceof Failure || error instanceof Skip) return error.reason;
  return message("errors.unexpected", { detail_markdown: detail(String(error)) });
}

/** The reason for the log and the summary, which say it even where the repository has silenced it. */
export function noteOf({ config }: Runtime, reason: Message): Markdown {
  return render({ ...config.wording, silenced: [] }, reason);
}

/** What to put in the comment, and what in the summary, when a request ends early. */
export function explain(runtime: Runtime, error: unknown): { text: Markdown; note: Markdown } {
  const { say, runUrl, config } = runtime;
  const reason = reasonOf(error);
  const [text, note] = [render(config.wording, reason), noteOf(runtime, reason)];
  if (error instanceof Skip) return { text, note };
  if (!(error instanceof Failure)) runtime.observe({ type: "log", text: (error as Error)?.stack ?? String(error) });
  const opening = runUrl
    ? say("shared.error_with_run_link", { workflow_run_url: runUrl })
    : say("shared.error_without_run_link");
  return { text: paragraphs(opening, text), note };
}
