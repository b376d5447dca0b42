/** The one way from markdown under construction to text that may be posted. */
import type { Edit } from "../system/edits.ts";
import { redact, redactions } from "../system/secrets.ts";
import type { Markdown, Part } from "./parts.ts";
import { botCommandEdits } from "./sanitize/bot_commands.ts";
import { head, renderWithin } from "./sanitize/cut.ts";
import { defuse } from "./sanitize/defuse.ts";
import { Draft } from "./sanitize/draft.ts";
import { issueLinkEdits, type Linkable } from "./sanitize/issue_links.ts";
import { mentionAndKeywordEdits } from "./sanitize/mentions_and_keywords.ts";
import { ScannedDraft } from "./sanitize/scanned_draft.ts";

export type { Linkable };

declare const sanitized: unique symbol;

/** Markdown in which text from people and from the agent has no powers. Only `sanitize` makes it. */
export type SafeMarkdown = string & { readonly [sanitized]: true };

export interface SanitizeOptions {
  readonly secrets: readonly string[];
  /** Without it every reference stays, which suits text from which GitHub makes no cross-references. */
  readonly linkable?: Linkable;
  /** Trusted text, such as the footer and the marker. It comes last, after a blank line, and always shows. */
  readonly ending?: string;
  /** Trusted text that stands where something was cut. */
  readonly cutNotice: string;
  /** In UTF-16 units, the ending included. */
  readonly limit?: number;
}

const COMMENT_LIMIT = 65_536;

/** Takes out what parsers read differently: GitHub's counts a fence only up to 255, and a form feed is a space to some. */
function normalize({ text, trusted }: Part): Part {
  const plain = text.toWellFormed().replace(/^\ufeff+/, "").replaceAll("\0", "\ufffd").replace(/[\v\f]/g, " ");
  return { text: plain.replace(/`{251,}|~{251,}/g, (run) => run.slice(0, 250)), trusted };
}

/**
 * Joins the parts so that the untrusted ones cannot mention anyone, close an issue or link to one by accident, command
 * a bot, forge a marker, hide what follows, load an image, redefine a link or leak a secret. A mention, a closing phrase
 * or a command stays live only if all of it is trusted.
 */
export function sanitize(markdown: Markdown, options: SanitizeOptions): SafeMarkdown {
  const { secrets, linkable, ending = "", cutNotice, limit = COMMENT_LIMIT } = options;
  const whole = Draft.of(Draft.of(markdown.parts).parts.map(normalize));
  // Before any cut, which could leave most of a secret and nothing to know it by.
  const { parts } = whole.edit(redactions(whole.text, secrets));
  const text = renderWithin(parts, limit, cutNotice, (kept) => {
    const body = defuse(Draft.of(kept).parts, { secrets, linkable, ending });
    return body && ending ? `${body}\n\n${ending}` : body + ending;
  });
  if (text === undefined) throw new RangeError(`A limit of ${limit} leaves no room for the cut notice and the ending.`);
  return text as SafeMarkdown;
}

/** Untrusted text for a title or a commit subject: one line with no mention, closing keyword, stray link, command or secret. */
export function safeLine(text: string, secrets: readonly string[], limit: number, linkable?: Linkable): string {
  const visible = text.toWellFormed().replace(/[\s\u0085]+/g, " ").replace(/[\p{Cc}\p{Cf}]/gu, "");
  const line = head(redact(visible, secrets).replace(/ +/g, " ").trim(), limit + 2);
  let draft = Draft.of([{ text: line, trusted: false }]);
  const linkEdits = (scanned: ScannedDraft): Edit[] => issueLinkEdits(scanned, linkable);
  for (const step of [botCommandEdits, mentionAndKeywordEdits, linkEdits]) {
    draft = draft.edit(step(new ScannedDraft(draft)));
  }
  if (draft.text.length <= limit) return draft.text;
  // Half of a number would be another issue's.
  const kept = head(draft.text, limit - 1).replace(/(?<=#|GH-|\/)\d+$/i, "");
  return head(`${kept.trimEnd()}…`, limit);
}
