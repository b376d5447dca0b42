/** Edits that leave untrusted text no HTML, no image, no say over trusted links, and no markup with two readings. */
import type { Edit, Span } from "../../system/edits.ts";
import type { Block } from "../scan/blocks.ts";
import type { Run, Token } from "../scan/inlines.ts";
import { HTML_BLOCKS, matchAt, normalLabel, readTag, splitCells } from "../scan/syntax.ts";
import { BREAK, type Draft, insert } from "./draft.ts";

const DEFINITION =
  /(?<=^|[\r\n])([ \t>]*(?:\[[ x]\][ \t]+)?)\[(?:\^[^\] \t\r\n]{1,1000}\]:|(?:[^[\]\\]|\\[^]){1,1000}\]:[ \t\r\n>]*(?:<|$|[^ \t\r\n]+[ \t]*(?:[\r\n"'(]|$)))/gi;
const ORDINARY_DEFINITION = /\[([\w .#/-]+)\]: +(https?:\/\/[^\s`<>\\]+)(?: "[^"`<\\\r\n]*")?[ \t]*(?=$|\r?\n\[)/y;
const ENTITY = /&(?:#x([\da-f]+)|#(\d+)|(?:commat|num|colon|sol|period|lowbar|UnderBar|fjlig|Hat);)/gi;

/** Whether the HTML may stay: all of it trusted, a trusted tag with untrusted attribute values, or a `<br>` in a line. */
export function acceptsHtml(draft: Draft, token: Token): boolean {
  if (draft.isTrusted(token)) return true;
  if (token.kind === "comment") return false;
  const tag = draft.text.slice(token.start, token.end);
  if (/^<br ?\/?>$/i.test(tag)) return true;
  if (/^(?:img|image|source|video|audio|picture)$/.test(readTag(tag).name)) return false;
  return [...tag.matchAll(/(?:^|")[^"]*(?:"|$)/g)].every(({ 0: outside, index }) =>
    draft.isTrusted({ start: token.start + index, end: token.start + index + outside.length })
  ) && !/['<`\r\n]/.test(tag.slice(1));
}

/** The labels that trusted text could use as link references. */
export function labelsIn(text: string): Set<string> {
  return new Set(Array.from(text.matchAll(/\[([^[\]]+)\]/g), ([, label]) => normalLabel(label)));
}

/** An untrusted pipe in a row that has trusted cells would push those off the end of the table. */
export function pipeEdits(draft: Draft, row: Block): Edit[] {
  const source = draft.text.slice(row.start, row.end);
  // A lone pipe ends the table for some parsers only.
  if (!splitCells(source).length) return [insert(row.end, BREAK)];
  if (draft.isTrusted(row) || draft.isUntrusted(row)) return [];
  const pipes = Array.from(
    source.matchAll(/(?<!\\)\|/g),
    ({ index }) => ({ start: row.start + index, end: row.start + index + 1, text: "\\|" }),
  );
  return pipes.filter((pipe) => !draft.isTrusted(pipe));
}

/** A link definition shows nothing, and can swallow the next line. Only plain ones with a label of their own stay. */
function* definitionEdits(draft: Draft, run: Run, reserved: ReadonlySet<string>): Generator<Edit> {
  const source = draft.text.slice(run.start, run.end);
  DEFINITION.lastIndex = 0;
  for (let match; (match = DEFINITION.exec(source));) {
    const at = match.index + match[1].length;
    const end = run.start + DEFINITION.lastIndex;
    DEFINITION.lastIndex = at + 1;
    const start = run.start + at;
    if (source[at + 1] === "^" && draft.isTrusted({ start, end })) continue;
    const ordinary = matchAt(ORDINARY_DEFINITION, source, at);
    const label = ordinary?.slice(1, ordinary.indexOf("]")) ?? "";
    const isOwn = ordinary && draft.isUntrusted({ start, end: start + ordinary.length });
    const isTemplates = ordinary && draft.isTrusted({ start, end: start + label.length + 3 });
    if (!isTemplates && !(isOwn && !reserved.has(normalLabel(label)))) yield insert(start, "\\");
  }
}

/** Blocks are found before code spans, so HTML at the start of a line is live even between backticks. */
function* blockTagEdits(draft: Draft, run: Run): Generator<Edit> {
  const lines = draft.text.slice(run.start, run.end).matchAll(/((?:^|[\r\n])[ \t>]*)(<[^\r\n]*)/g);
  for (const { 1: prefix, 2: line, index } of lines) {
    const start = run.start + index + prefix.length;
    if (draft.isTrusted({ start, end: start + 2 }) || !HTML_BLOCKS.some(({ starts }) => starts.test(line))) continue;
    yield { start, end: start + 1, text: "&lt;" };
  }
}

function bracketEdit(draft: Draft, run: Run, { start }: Span, mayDefine: boolean): Edit | undefined {
  const { text } = draft;
  // GitHub turns what it first took for a footnote back into raw text, code spans included.
  if (matchAt(/\[\\?\^(?![\w-]*\])/y, text, start) && !draft.isTrusted({ start, end: start + 3 })) {
    return insert(start, "\\");
  }
  if (start === run.start || text[start - 1] !== "!") return undefined;
  const whole = matchAt(/\[[^[\]`<\\\r\n]*\](?:\([^()[\]`<\\\r\n]*\)|\[[^[\]]*\])?/y, text, start);
  if (whole && text[start + whole.length] !== "(") {
    if (draft.isTrusted({ start: start - 1, end: start + whole.length })) return undefined;
    // As in `vec![1, 2]`.
    if (whole.endsWith("]") && !mayDefine) return undefined;
  }
  const becomesLink = whole?.endsWith(")") && !whole.startsWith("[]") && !/[!\\]/.test(text[start - 2] ?? "");
  return becomesLink ? { start: start - 1, end: start, text: "" } : insert(start, "\\");
}

/** Entities could spell a mention or a closing keyword; those for other characters are left alone. */
function* entityEdits(draft: Draft, run: Run): Generator<Edit> {
  const code = run.tokens.filter(({ kind }) => kind === "code").reverse();
  for (const { 0: entity, 1: hex, 2: decimal, index } of draft.text.slice(run.start, run.end).matchAll(ENTITY)) {
    const start = run.start + index;
    while (code.length && code.at(-1)!.end <= start) code.pop();
    const isInCode = code.length > 0 && code.at(-1)!.start <= start;
    if (isInCode || draft.isTrusted({ start, end: start + entity.length })) continue;
    const isNamed = !hex && !decimal;
    const number = hex ? parseInt(hex, 16) : Number(decimal);
    const isSignificant = number < 128 && /[\w@#:/.^-]/.test(String.fromCharCode(number));
    if (isNamed || isSignificant) yield insert(start + 1, "amp;");
  }
}

export function markupEdits(draft: Draft, run: Run, reserved: ReadonlySet<string>, mayDefine: boolean): Edit[] {
  const isTrusted = draft.isTrusted(run);
  // Even trusted HTML must be complete, or the browser would take the footer for the rest of it.
  if (isTrusted && run.kind !== "html") return [];
  const edits = [
    ...entityEdits(draft, run),
    ...blockTagEdits(draft, run),
    ...run.kind === "html" ? [] : definitionEdits(draft, run, reserved),
  ];
  const backticks = run.tokens.filter(({ kind }) => kind === "code" || kind === "loose_backticks");
  for (const token of run.tokens) {
    const { kind, start, end } = token;
    if (kind === "loose_angle") edits.push({ start, end, text: "&lt;" });
    else if (kind === "loose_target") edits.push(insert(start + 1, "\\"));
    else if (kind === "target" && !draft.isTrusted({ start, end: start + 2 }) && !draft.isUntrusted(token)) {
      edits.push(insert(start + 1, "\\"));
    } else if (kind === "loose_backticks" && backticks.length > 1) {
      edits.push({ start, end, text: "&#96;".repeat(draft.text[start] === "\\" ? 1 : end - start) });
    } else if (kind === "bracket") {
      const edit = bracketEdit(draft, run, token, mayDefine);
      if (edit) edits.push(edit);
    }
  }
  return edits;
}
