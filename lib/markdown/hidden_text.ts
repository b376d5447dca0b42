/** Taking out of a prompt what a maintainer who reads the same text on GitHub would not see. */
import { applyEdits, blankOut, mergeSpans, type Span } from "../system/edits.ts";
import { type Block, readBlocks } from "./scan/blocks.ts";
import { readRuns, type Run, type Token } from "./scan/inlines.ts";
import { endOfAddress, readLinkTarget, TITLE } from "./scan/link_target.ts";
import { matchAt, normalLabel, readTag, splitCells } from "./scan/syntax.ts";

/** A joiner shapes emoji, and the letters of scripts such as Persian and Hindi. */
const JOINED_LETTER = /[\u0620-\u06ff\u0900-\u0dff]/.source;
const VISIBLE_JOINER =
  `(?<=[\\p{Extended_Pictographic}\\p{Emoji_Modifier}]\\ufe0f?)\\u200d(?=\\p{Extended_Pictographic})|` +
  `(?<=${JOINED_LETTER})[\\u200c\\u200d](?=${JOINED_LETTER})`;
/** A single presentation selector after an emoji shows; a row of selectors can carry a message. */
const INVISIBLE = new RegExp(
  `(\\p{Emoji}\\ufe0f|${VISIBLE_JOINER})|(?![\\t\\n\\r])[\\p{Default_Ignorable_Code_Point}\\p{Cc}\\ufff9-\\ufffb]`,
  "gu",
);
const ENTITY =
  /&(?:#x([\da-f]+);?|#(\d+);?|(?:ZeroWidthSpace|zwnj|zwj|lrm|rlm|shy|NoBreak|af|it|ic|ApplyFunction|Invisible(?:Times|Comma)|Negative(?:VeryThin|Thin|Medium|Thick)Space);)/gi;
const LABEL = /\[((?:[^[\]\\]|\\[^])+)\]/.source;
const DEFINITION = new RegExp(
  `[\\s>]*${LABEL}:\\s*(<[^<>\\n]*>|\\S+)(\\s+(?:${TITLE}))?[ \\t]*(?=[\\r\\n]|$)`,
  "dy",
);
/** Comments, and the declarations and processing instructions that a browser takes for them. A group is the end. */
const COMMENT = /<!--(?:(-?>)|[^]*?(?:(-->)|$))/g;
const COMMENT_LIKE = /<\?[^]*?(?:(\?>)|$)|<!\[CDATA\[[^]*?(?:(\]\]>)|$)|<![a-z][^>]*(?:(>)|$)/gi;
/** GitHub shows these tags as text. https://github.github.com/gfm/#disallowed-raw-html-extension- */
const SHOWN_TAGS = ["title", "textarea", "style", "xmp", "iframe", "noembed", "noframes", "script", "plaintext"];
/** C++'s `operator[](int)` is a link without text by accident. One short word hides no more than any link's address. */
const SUBSCRIPT_OPERATOR = /(?<=\boperator ?)\[\]\([\w:&*]{0,40}\)/y;
const ROUNDS = 4;

/** Removes the zero-width, bidi, tag and control characters that do not show, and nothing else. */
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

const spanOf = ({ 0: found, index }: RegExpExecArray): Span => ({ start: index, end: index + found.length });

/** The run's source without what cannot start markup: code, and characters that a backslash escapes. */
function proseOf(source: string, run: Run, tokens: readonly Token[]): string {
  const prose = blankOut(source, isClear(run) ? tokens.filter(({ kind }) => kind === "code") : [], "x");
  if (run.kind === "html") return prose;
  // An address takes a backslash for its own.
  const outsideAddresses = blankOut(source, tokens.filter(({ kind }) => kind === "linkish"), "x");
  const escapes = [...outsideAddresses.matchAll(/\\[^]/g)].filter(([pair]) => "<&[!".includes(pair[1]));
  return blankOut(prose, escapes.map(({ index }) => ({ start: index + 1, end: index + 2 })), "x");
}

function* hiddenInDefinitions(source: string, used: ReadonlySet<string>): Generator<Span> {
  DEFINITION.lastIndex = 0;
  for (let match; (match = DEFINITION.exec(source));) {
    const [, label, address, title] = match;
    if (!address.startsWith("<") && endOfAddress(address, 0) !== address.length) return;
    if (!used.has(normalLabel(label))) yield spanOf(match);
    else if (title) yield { start: match.indices![3]![0], end: match.indices![3]![1] };
  }
}

/** Links without text, titles, and the alternative text of images. Brackets that make no link are shown as they are. */
function* hiddenInLinks(prose: string): Generator<Span> {
  const firstBracket = prose.indexOf("[");
  for (const { 1: words, index, 0: { length } } of prose.matchAll(/(?:\[([^[\]]*))?\](?=\()/g)) {
    const target = firstBracket >= 0 && firstBracket <= index && readLinkTarget(prose, index + length);
    if (!target) continue;
    if (target.title) yield target.title;
    if (words === undefined) continue;
    if (prose[index - 1] === "!") yield { start: index + 1, end: index + length - 1 };
    else if (!words.trim() && !matchAt(SUBSCRIPT_OPERATOR, prose, index)) yield { start: index, end: target.end };
  }
}

function* hiddenInTag(source: string, { start, end }: Span): Generator<Span> {
  const tag = source.slice(start, end);
  if (SHOWN_TAGS.includes(readTag(tag).name) && !tag.includes("<", 1)) return;
  for (const match of tag.matchAll(/\s([\w.:-]+)\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]+)/g)) {
    if (!/^(?:href|src)$/i.test(match[1])) yield { start: start + match.index, end: start + spanOf(match).end };
  }
}

/** @param hasLinks false in a block of HTML, where GitHub reads no markdown */
function* hiddenIn(source: string, run: Run, used: ReadonlySet<string>, hasLinks: boolean): Generator<Span> {
  const tokens = run.tokens.map(({ kind, start, end }) => ({ kind, start: start - run.start, end: end - run.start }));
  const prose = proseOf(source, run, tokens);
  if (run.kind === "text") yield* hiddenInDefinitions(source, used);
  for (const match of [...prose.matchAll(COMMENT), ...prose.matchAll(COMMENT_LIKE)]) {
    const isClosed = match.slice(1).some(Boolean);
    if (isClosed || run.kind === "html") yield spanOf(match);
  }
  for (const match of prose.matchAll(ENTITY)) if (isInvisibleEntity(match)) yield spanOf(match);
  if (hasLinks) yield* hiddenInLinks(prose);
  for (const token of tokens) if (token.kind === "tag") yield* hiddenInTag(source, token);
}

/** Unused footnotes, cells past a table's last column, and what follows the language on a fence's first line. */
function hiddenInBlock(text: string, block: Block, used: ReadonlySet<string>): Span[] {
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
      hiddenIn(text.slice(run.start, run.end), run, used, run.kind !== "html" || run === whole),
      ({ start, end }) => ({ start: run.start + start, end: run.start + end }),
    )
  );
  // A footnote's own label belongs to no block.
  for (const { 1: label, index } of blankOut(text, blocks, " ").matchAll(/\[(\^[^\] \t]+)\]:/g)) {
    if (!used.has(normalLabel(label))) hidden.push({ start: index, end: index + label.length + "[]:".length });
  }
  return mergeSpans(
    hidden.concat(blocks.flatMap((block) => hiddenInBlock(text, block, used))).filter(({ start, end }) => start < end),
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
