/** Taking out of a prompt what a maintainer who reads the same text on GitHub would not see. */
import { applyEdits, blankOut, mergeSpans, type Span } from "./edits.ts";
import { type Block, readBlocks } from "./scan/blocks.ts";
import { readRuns, type Run } from "./scan/inlines.ts";
import { normalLabel, splitCells } from "./scan/syntax.ts";

/** A single presentation selector after an emoji shows; a row of selectors can carry a message. */
const INVISIBLE = /(\p{Emoji}\ufe0f)|(?![\t\n\r])[\p{Default_Ignorable_Code_Point}\p{Cc}\ufff9-\ufffb]/gu;
const ENTITY =
  /&(?:#x([\da-f]+);?|#(\d+);?|(?:ZeroWidthSpace|zwnj|zwj|lrm|rlm|shy|NoBreak|af|it|ic|ApplyFunction|Invisible(?:Times|Comma)|Negative(?:VeryThin|Thin|Medium|Thick)Space);)/gi;
const TITLE = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|\((?:[^()\\]|\\[^])*\)/.source;
const LABEL = /\[((?:[^[\]\\]|\\[^])+)\]/.source;
const DEFINITION = new RegExp(
  `[\\s>]*${LABEL}:\\s*(?:<[^<>\\n]*>|\\S+)(\\s+(?:${TITLE}))?[ \\t]*(?=[\\r\\n]|$)`,
  "dy",
);
const LINK_TITLE = new RegExp(`\\]\\((?:[^\\s()]|\\([^\\s()]*\\))*(\\s+(?:${TITLE}))\\s*\\)`, "dg");
const EMPTY_LINK = /(?<!!)\[\s*\]\([^()]*\)/g;
/** Declarations and processing instructions, which a browser takes for comments. */
const COMMENT_LIKE = /<\?[^]*?(?:\?>|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<![a-z][^>]*(?:>|$)/gi;
const ROUNDS = 4;

/** Removes zero-width, bidi, tag and control characters, and nothing else. */
export function removeInvisible(text: string): string {
  return text.toWellFormed().replace(INVISIBLE, "$1");
}

function isInvisibleEntity([, hex, decimal]: RegExpExecArray): boolean {
  if (!hex && !decimal) return true;
  const code = hex ? parseInt(hex, 16) : Number(decimal);
  return code <= 0x10ffff && !removeInvisible(String.fromCodePoint(code));
}

/** Whether every parser finds the same code spans in the run. */
function isClear({ tokens }: Run): boolean {
  const lastCode = tokens.findLastIndex(({ kind }) => kind === "code");
  return !tokens.some(({ kind }, index) => index < lastCode && (kind === "loose_backticks" || kind === "loose_target"));
}

function* hiddenIn(source: string, run: Run, used: ReadonlySet<string>): Generator<Span> {
  const local = run.tokens.map(({ kind, start, end }) => ({ kind, start: start - run.start, end: end - run.start }));
  const span = ({ 0: found, index }: RegExpExecArray): Span => ({ start: index, end: index + found.length });
  const group = (match: RegExpExecArray, index: number): Span => {
    const [start, end] = match.indices![index]!;
    return { start, end };
  };

  DEFINITION.lastIndex = 0;
  for (let match; run.kind === "text" && (match = DEFINITION.exec(source));) {
    if (!used.has(normalLabel(match[1]))) yield span(match);
    else if (match[2]) yield group(match, 2);
  }
  const prose = blankOut(source, isClear(run) ? local.filter(({ kind }) => kind === "code") : [], "x");
  for (const match of prose.matchAll(/<!--(?:-?>|[^]*?(-->|$))/g)) {
    if (match[1] !== "" || run.kind === "html") yield span(match);
  }
  for (const match of prose.matchAll(COMMENT_LIKE)) {
    if (match[0].endsWith(">") || run.kind === "html") yield span(match);
  }
  for (const match of prose.matchAll(ENTITY)) if (isInvisibleEntity(match)) yield span(match);
  for (const match of prose.matchAll(EMPTY_LINK)) yield span(match);
  for (const match of prose.matchAll(LINK_TITLE)) yield group(match, 1);
  for (const { kind, start, end } of local) {
    if (kind === "bracket" && source[start - 1] === "!") {
      const alternative = /\[[^[\]]*(?=\]\()/y;
      alternative.lastIndex = start;
      if (alternative.test(prose)) yield { start: start + 1, end: alternative.lastIndex };
    }
    if (kind !== "tag") continue;
    for (const match of source.slice(start, end).matchAll(/\s([\w.:-]+)\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]+)/g)) {
      if (!/^(?:href|src)$/i.test(match[1])) yield { start: start + match.index, end: start + span(match).end };
    }
  }
}

/** Unused footnotes, cells past a table's last column, and what follows the language on a fence's first line. */
function hiddenOf(text: string, block: Block, used: ReadonlySet<string>): Span[] {
  const { start, end, kind, footnote, columns } = block;
  if (footnote && !used.has(normalLabel(footnote))) return [block];
  const source = text.slice(start, end);
  const extra = columns ? splitCells(source)[columns] : undefined;
  if (extra) return [{ start: start + extra.start, end }];
  const fence = kind === "code" && /^((?:`{3,}|~{3,})[ \t]*[\w+#.-]{0,30})[^\r\n]*(?=[\r\n]|$)/.exec(source);
  return fence ? [{ start: start + fence[1].length, end: start + fence[0].length }] : [];
}

function findHidden(text: string): Span[] {
  const { blocks, disputes } = readBlocks(text);
  const used = new Set(Array.from(text.matchAll(/\[([^[\]]+)\](?!:)/g), ([, label]) => normalLabel(label)));
  // Where parsers disagree on the blocks, nothing is safe for being code.
  const whole: Run = { kind: "html", start: 0, end: text.length, quoted: false, tokens: [] };
  const hidden = [...readRuns(text, blocks), ...disputes.length ? [whole] : []].flatMap((run) =>
    Array.from(
      hiddenIn(text.slice(run.start, run.end), run, used),
      ({ start, end }) => ({ start: run.start + start, end: run.start + end }),
    )
  );
  // A footnote's own label belongs to no block.
  for (const { 1: label, index } of blankOut(text, blocks, " ").matchAll(/\[(\^[^\] \t]+)\]:/g)) {
    if (!used.has(normalLabel(label))) hidden.push({ start: index, end: index + label.length + "[]:".length });
  }
  return mergeSpans(
    hidden.concat(blocks.flatMap((block) => hiddenOf(text, block, used))).filter(({ start, end }) => start < end),
  );
}

/**
 * Removes invisible characters and, outside code, HTML comments, unused definitions and footnotes, surplus table
 * cells, links without text, link titles, the alternative text of images, and HTML attributes other than addresses.
 */
export function removeHidden(text: string): string {
  let visible = removeInvisible(text);
  for (let round = 0; round < ROUNDS; round++) {
    const hidden = findHidden(visible);
    if (!hidden.length) return visible;
    visible = applyEdits(visible, hidden.map((span) => ({ ...span, text: "" })));
  }
  // Only a text built for it forms new hiding places this often. It loses the characters that they are made with.
  return visible.replace(/[<&[\]]/g, " ");
}
