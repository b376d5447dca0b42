import type { NoticeOutcome } from "../config/config.ts";
import type { WorkflowName } from "../config/workflow_names.ts";

/** What a run has to tell. `title`, `text` and `button` are untrusted plain text, empty when silenced. */
export interface News {
  repository: string;
  workflow: WorkflowName;
  outcome: NoticeOutcome;
  number?: number;
  title: string;
  text: string;
  button: string;
  /** The place on GitHub. */
  url: string;
}

/** The news with words that call nobody, whichever service shows them or passes them on. */
export function defused(news: News): News {
  const line = (text: string): string => inert(text).replace(/\s+/g, " ");
  return { ...news, title: line(news.title), text: inert(news.text), button: line(news.button) };
}

function inert(text: string): string {
  return text.toWellFormed()
    // Control characters, and the direction overrides that make text read as something else.
    .replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "")
    // A zero-width space breaks `@channel`, `<!here>` and `<at id=all>`, and leaves them readable.
    .replace(/[@<](?=\S)/g, "$&\u200b")
    .trim();
}

/** At most `limit` UTF-16 units once escaped, never cut inside a character or an escape. */
export function fit(text: string, limit: number, escape = (plain: string): string => plain): string {
  const whole = escape(text);
  if (whole.length <= limit) return whole;
  let kept = "";
  for (const character of text) {
    const next = escape(character);
    if (kept.length + next.length >= limit) break;
    kept += next;
  }
  return `${kept}…`;
}
