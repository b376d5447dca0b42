/** The code, HTML and links inside a block, in one pass. It calls something code or a link only where parsers agree. */
import type { Span } from "../../system/edits.ts";
import type { Block } from "./blocks.ts";
import { matchAt, splitCells, TAG } from "./syntax.ts";

export interface Token extends Span {
  readonly kind:
    | "code"
    | "comment"
    | "tag"
    /** An address that becomes a link, or a link's target. */
    | "address"
    /** The `](…)` of what may be a link, known to hold no code or HTML. */
    | "target"
    /** A word in which a link may start, and swallow any markup. */
    | "linkish"
    /** A `[` that is not escaped. */
    | "bracket"
    /** Backticks that open no code span. */
    | "loose_backticks"
    /** A `](` whose end cannot be told. */
    | "loose_target"
    /** A `<` that looks like HTML, and was not taken as such. */
    | "loose_angle";
}

/** A paragraph, a heading, a table cell or an HTML block. */
export interface Run extends Block {
  readonly tokens: readonly Token[];
}

export type Accepts = (token: Token) => boolean;

const SIGNIFICANT = /\\[!-/:-@[-`{-~]|`+|<|\[|\]|(?:https?)?:\/\/|www\./gi;
const HTML_TAG = new RegExp(TAG, "iy");
const AUTOLINK = /<(?:https?:\/\/[!-;=?-_a-~\u00a1-\uffff]+|[a-z\d][\w.+-]*@[a-z\d]+(?:[.-][a-z\d]+)*)>/iy;
const ADDRESS =
  /(?:(?<![^ \t\r\n(*_~"'[])https?:\/\/|(?<![^ \t\r\n(*_~])www\.)[a-z\d]+(?:[.-][a-z\d]+)*(?::\d+)?[/?#][^\s<>()"';[\]`\\\p{Cc}]*/iuy;
const BRACKETS = /(?<!!)\[\w*\](?!\()/.source;
const PLAIN = `(?:${/[^()[\]`<"'\\\r\n]|(?<![ \t(])["']|\\[^()`<\\\r\n]/.source}|${BRACKETS})`;
const quotedIn = (mark: string): string => `${mark}(?:[^${mark}[\\]\`<\\\\\r\n]|${BRACKETS})*${mark}`;
const TITLE = `(?<=[ \\t])(?:${quotedIn('"')}|${quotedIn("'")})[ \\t]*`;
const TARGET = new RegExp(`\\]\\((?:<https?://[^\\s<>\`\\\\()]+>)?(?:${PLAIN}|\\(${PLAIN}*\\))*(?:${TITLE})?\\)`, "y");
/** GitHub's parser takes no longer run of backticks for a code span. */
const MAX_BACKTICKS = 80;

/** Finds the end of a code span. Must be asked from left to right. */
function closerFinder(source: string): (length: number, from: number) => number | undefined {
  const runs = new Map<number, number[]>();
  for (const { 0: { length }, index } of [...source.matchAll(/`+/g)].reverse()) {
    if (length <= MAX_BACKTICKS) (runs.get(length) ?? runs.set(length, []).get(length)!).push(index);
  }
  return (length, from) => {
    const starts = runs.get(length) ?? [];
    while (starts.length && starts.at(-1)! < from) starts.pop();
    return starts.length ? starts.at(-1)! + length : undefined;
  };
}

function scan(source: string, base: number, isHtml: boolean, accepts: Accepts): Token[] {
  const tokens: Token[] = [];
  const token = (kind: Token["kind"], start: number, end: number): Token => ({
    kind,
    start: base + start,
    end: base + end,
  });
  const add = (kind: Token["kind"], start: number, end: number): number => (tokens.push(token(kind, start, end)), end);
  let findCloser: ReturnType<typeof closerFinder> | undefined;
  let commentEnd = 0;
  let linkishEnd = 0;
  let openBrackets = 0;
  let opensLink = false;

  const angle = (at: number): number => {
    const autolink = isHtml ? undefined : matchAt(AUTOLINK, source, at);
    if (autolink) return add("address", at, at + autolink.length);
    const isComment = source.startsWith("<!--", at);
    if (isComment && commentEnd < at + 5) commentEnd = (source.indexOf("-->", at + 2) + 1 || Infinity) + 2;
    const end = isComment ? commentEnd : at + (matchAt(HTML_TAG, source, at)?.length ?? Infinity);
    const kind = isComment ? "comment" : "tag";
    if (end < Infinity && accepts(token(kind, at, end))) return add(kind, at, end);
    return /[a-z/!?]/i.test(source[at + 1] ?? "") || matchAt(/<[^\s<>@]*@/y, source, at)
      ? add("loose_angle", at, at + 1)
      : at + 1;
  };

  const closeBracket = (at: number): number => {
    const opened = opensLink;
    opensLink = false;
    if (at >= linkishEnd || opened) openBrackets = Math.max(0, openBrackets - 1);
    if (source[at + 1] !== "(") return at + 1;
    const target = matchAt(TARGET, source, at);
    if (!target) return add("loose_target", at, at + 2);
    const address = opened && /^\]\((<[^>]*>|[^\s@\p{Cc}][^\s\p{Cc}]*)(?: +"[^"]*")?\)$/u.exec(target)?.[1];
    if (address) {
      add("address", at + 2, at + 2 + address.length);
      linkishEnd = 0;
    } else if (/:\/\/|www\./i.test(target)) linkish(at + target.length - 1);
    return add("target", at, at + target.length);
  };

  const linkish = (at: number): void => {
    if (at >= linkishEnd) linkishEnd = add("linkish", at, at + matchAt(/[^ \t\r\n<]*/y, source, at)!.length);
  };

  const step = (found: string, at: number): number => {
    const end = at + found.length;
    if (found === "<") return angle(at);
    if (isHtml) return at + 1;
    if (found === "]") return closeBracket(at);
    if (found === "[") {
      openBrackets++;
      opensLink = at >= linkishEnd;
      return add("bracket", at, end);
    }
    if (found === "\\`") return add("loose_backticks", at, end);
    // An address takes the backslash for its own, and ends before the `<`.
    if (found === "\\<" && at < linkishEnd) return at + 1;
    if (found[0] === "\\") return end;
    if (found[0] === "`") {
      const closer = at < linkishEnd ? undefined : (findCloser ??= closerFinder(source))(found.length, end);
      return closer ? add("code", at, closer) : add("loose_backticks", at, end);
    }
    const address = at < linkishEnd ? undefined : matchAt(ADDRESS, source, at);
    // GitHub makes no link of a bare address after an open bracket, unless the brackets are a link themselves.
    const isLinkText = address && opensLink && source[at - 1] === "[" &&
      matchAt(/\]\([\w:/.@%#?=&+~-]+\)/y, source, at + address.length);
    if (address && (!openBrackets || isLinkText)) add("address", at, at + address.length);
    linkish(at);
    return end;
  };

  for (let at = 0;;) {
    SIGNIFICANT.lastIndex = at;
    const match = SIGNIFICANT.exec(source);
    if (!match) return tokens;
    at = step(match[0], match.index);
  }
}

/** Everything but the code blocks. HTML that `accepts` turns down is read as the text that the caller will make it. */
export function readRuns(text: string, blocks: readonly Block[], accepts: Accepts = () => true): Run[] {
  return blocks.flatMap((block) => {
    if (block.kind === "code") return [];
    const source = text.slice(block.start, block.end);
    const spans = block.kind === "row" ? splitCells(source) : [{ start: 0, end: source.length }];
    return spans.map(({ start, end }) => ({
      kind: block.kind,
      quoted: block.quoted,
      start: block.start + start,
      end: block.start + end,
      tokens: scan(source.slice(start, end), block.start + start, block.kind === "html", accepts),
    }));
  });
}
