/** Pieces of GitHub's markdown grammar that both the block and the inline scanner need. */
import type { Span } from "../../system/edits.ts";

const ATTRIBUTE = /[ \t\r\n]+[a-z_:][\w.:-]*(?:[ \t\r\n]*=[ \t\r\n]*(?:[^\s"'=<>`]+|'[^']*'|"[^"]*"))?/.source;
export const TAG = `<(?:[a-z][a-z\\d-]*(?:${ATTRIBUTE})*[ \\t\\r\\n]*/?|/[a-z][a-z\\d-]*[ \\t\\r\\n]*)>`;

const BLOCK_TAGS = "address|article|aside|base|basefont|blockquote|body|caption|center|col|colgroup|dd|details|" +
  "dialog|dir|div|dl|dt|fieldset|figcaption|figure|footer|form|frame|frameset|h[1-6]|head|header|hr|html|iframe|" +
  "legend|li|link|main|menu|menuitem|nav|noframes|ol|optgroup|option|p|param|section|summary|table|tbody|td|tfoot|" +
  "th|thead|title|tr|track|ul";

/** https://github.github.com/gfm/#html-blocks; `interrupts` is whether one can start in the middle of a paragraph. */
export const HTML_BLOCKS: readonly { starts: RegExp; ends: RegExp; interrupts: boolean }[] = [
  {
    starts: /^<(?:script|pre|style|textarea)(?:[ \t>]|$)/i,
    ends: /<\/(?:script|pre|style|textarea)>/i,
    interrupts: true,
  },
  { starts: /^<!--/, ends: /-->/, interrupts: true },
  { starts: /^<\?/, ends: /\?>/, interrupts: true },
  { starts: /^<![A-Z]/, ends: />/, interrupts: true },
  { starts: /^<!\[CDATA\[/, ends: /\]\]>/, interrupts: true },
  { starts: new RegExp(`^</?(?:${BLOCK_TAGS})(?:[ \\t>]|/>|$)`, "i"), ends: /^$/, interrupts: true },
  { starts: new RegExp(`^${TAG}[ \\t]*$`, "i"), ends: /^$/, interrupts: false },
];

/** The cells of a table row. A pipe ends a cell even inside backticks. */
export function splitCells(row: string): Span[] {
  const cells: Span[] = [];
  let start = 0;
  for (const { index } of row.matchAll(/(?<!\\)\|/g)) {
    if (index) cells.push({ start, end: index });
    start = index + 1;
  }
  if (/[^ \t]/.test(row.slice(start))) cells.push({ start, end: row.length });
  return cells;
}

/** What a sticky pattern matches at exactly this offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** The name of an HTML tag in lower case, and whether the tag closes its element. */
export function readTag(tag: string): { name: string; closes: boolean } {
  return { name: /[a-z][a-z\d-]*/i.exec(tag)![0].toLowerCase(), closes: tag[1] === "/" };
}

/** Link labels match whatever their case and spacing. */
export function normalLabel(label: string): string {
  return label.trim().replace(/\s+/g, " ").toLowerCase().toUpperCase();
}
