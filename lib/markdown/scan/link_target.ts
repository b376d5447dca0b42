/** The `(address "title")` that makes brackets a link. https://github.github.com/gfm/#inline-link */
import type { Span } from "../../system/edits.ts";
import { matchAt } from "./syntax.ts";

export interface LinkTarget {
  readonly address: string;
  /** With the space before it. */
  readonly title?: Span;
  /** Just past the closing parenthesis. */
  readonly end: number;
}

export const TITLE = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|\((?:[^()\\]|\\[^])*\)/.source;
const STICKY_TITLE = new RegExp(TITLE, "y");
/** A line break brings the marks of a block quote with it. */
const GAP = /[ \t]*(?:[\r\n][ \t\r\n>]*)?/y;
const IN_ANGLES = /<(?:[^<>\\\r\n]|\\.)*>/y;
/** GitHub's parser gives up on an address with more open parentheses. */
const MAX_DEPTH = 32;

/** Where an address that is not in angle brackets ends; `undefined` if its parentheses do not balance. */
export function endOfAddress(text: string, start: number): number | undefined {
  let depth = 0;
  let at = start;
  for (; at < text.length && !" \t\r\n".includes(text[at]); at++) {
    if (text[at] === "\\" && /[()\\]/.test(text[at + 1] ?? "")) at++;
    else if (text[at] === "(" && ++depth > MAX_DEPTH) return undefined;
    else if (text[at] === ")" && --depth < 0) return at;
  }
  return depth ? undefined : at;
}

/** The target whose opening parenthesis is at `open`, if the text there is one. */
export function readLinkTarget(text: string, open: number): LinkTarget | undefined {
  if (text[open] !== "(") return undefined;
  const pastGap = (at: number): number => at + matchAt(GAP, text, at)!.length;
  const start = pastGap(open + 1);
  const inAngles = matchAt(IN_ANGLES, text, start);
  const addressEnd = inAngles ? start + inAngles.length : endOfAddress(text, start);
  if (addressEnd === undefined) return undefined;
  const address = inAngles?.slice(1, -1) ?? text.slice(start, addressEnd);

  const next = pastGap(addressEnd);
  const written = next > addressEnd ? matchAt(STICKY_TITLE, text, next) : undefined;
  const title = written ? { start: addressEnd, end: next + written.length } : undefined;
  const close = title ? pastGap(title.end) : next;
  return text[close] === ")" ? { address, title, end: close + 1 } : undefined;
}
