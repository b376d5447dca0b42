/**
 * Markdown under construction. It remembers who wrote each part, because whether a piece of text is harmless depends on
 * what ends up around it: `sanitize.ts` judges the whole once, just before it is posted.
 */

/** A run of text with one origin. */
export interface Part {
  readonly text: string;
  /** True for Ozma's code and the repository's config; false for anything a person or an agent wrote. */
  readonly trusted: boolean;
  /** The innermost template that placed this part. */
  readonly template?: string;
}

/** Plain data, so it can be stored between phases. */
export interface Markdown {
  readonly parts: readonly Part[];
}

export const NOTHING: Markdown = { parts: [] };

/** Markdown that is posted as it is. Never pass it text from a person or an agent. */
export function trusted(text: string): Markdown {
  return { parts: text ? [{ text, trusted: true }] : [] };
}

/** Markdown from a person or an agent: it keeps its formatting and loses its powers. */
export function prose(text: string): Markdown {
  return { parts: text ? [{ text, trusted: false }] : [] };
}

/** Untrusted text on one line, for a list item or the middle of a sentence. */
export function oneLine(text: string): Markdown {
  return prose(text.replace(/\s+/g, " ").trim());
}

/** A run of backticks that does not occur in the text. */
export function fenceFor(text: string, shortest = 3): string {
  let length = shortest;
  for (const [run] of text.matchAll(/`+/g)) length = Math.max(length, run.length + 1);
  return "`".repeat(length);
}

/** Untrusted text as a code span. */
export function code(text: string): Markdown {
  const line = text.replace(/[\r\n]+/g, " ") || " ";
  const fence = fenceFor(line, 1);
  const pad = line.startsWith("`") || line.endsWith("`") ? " " : "";
  return prose(fence + pad + line + pad + fence);
}

/** Untrusted text as a fenced block. */
export function codeBlock(text: string, language = ""): Markdown {
  const fence = fenceFor(text);
  return prose(`${fence}${language}\n${text.replace(/\n$/, "")}\n${fence}`);
}

/** A live mention of a login or an `org/team`; anything else is shown as code. */
export function mention(name: string): Markdown {
  return /^[\w-]+(\/[\w.-]+)?$/.test(name) ? trusted(`@${name}`) : code(name);
}

export function isBlank(markdown: Markdown): boolean {
  return markdown.parts.every((part) => !part.text.trim());
}

/** Joins the pieces that say something. */
export function join(pieces: readonly (Markdown | undefined)[], separator = ""): Markdown {
  const present = pieces.filter((piece): piece is Markdown => piece !== undefined && !isBlank(piece));
  return { parts: present.flatMap((piece, index) => [...trusted(index ? separator : "").parts, ...piece.parts]) };
}

export function paragraphs(...pieces: (Markdown | undefined)[]): Markdown {
  return join(pieces, "\n\n");
}

export function bullets(items: readonly Markdown[]): Markdown {
  return join(
    items.filter((item) => !isBlank(item)).map((item) => ({ parts: [...trusted("- ").parts, ...item.parts] })),
    "\n",
  );
}

/** The text with nothing defused: for logs and previews, never for GitHub. */
export function sourceOf(markdown: Markdown): string {
  return markdown.parts.map((part) => part.text).join("");
}

const MAX_LISTED = 30;

/** Names as code, separated by commas. */
export function codeList(names: readonly string[]): Markdown {
  return join([...names.slice(0, MAX_LISTED).map(code), names.length > MAX_LISTED ? trusted("…") : undefined], ", ");
}

/** "#1, #2" */
export function references(numbers: readonly number[]): string {
  return numbers.map((number) => `#${number}`).join(", ");
}
