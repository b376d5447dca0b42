/** Edits to indented mappings, in whole lines. */
import { isMap } from "yaml";
import { type Entry, splice } from "./edit_entries.ts";

/** Heads what is inserted under a key that had nothing under it, so that the key stays when that is removed again. */
const WAS_EMPTY = "# Reworded with `ozma templates edit`:";

/** The lines of a block scalar, or a quoted scalar. */
export type Form = readonly string[] | string;

/** Inserts nested `keys` as the first entry under the parent, or as the document's last. */
export function insertBlock(text: string, { key, value }: Entry, keys: readonly string[], form: Form): string {
  const step = stepOf(text);
  const [first] = isMap(value) ? value.items : [];
  const belowParent = key ? indentAt(text, key.range[0]) + step : "";
  const indent = first ? indentAt(text, first.key.range[0]) : belowParent;
  const lines = keys.flatMap((name, depth) => {
    const own = indent + step.repeat(depth);
    return depth < keys.length - 1 ? [`${own}${name}:`] : entryLines(`${own}${name}:`, own + step, form);
  });
  if (!key) return insertLines(text, documentEnd(text, first?.key.range[0] ?? value?.range[0] ?? text.length), lines);
  const below = nextLine(text, key.range[1]);
  if (!first) return insertLines(text, below, [indent + WAS_EMPTY, ...lines]);
  return insertLines(text, isMarked(text, below) ? nextLine(text, below) : below, lines);
}

export function replaceBlock(text: string, entry: Entry, form: Form): string {
  const [keyStart, keyEnd] = entry.key!.range;
  const end = lineEnd(text, valueEnd(text, entry));
  const token = entry.value?.srcToken;
  const inline = token?.type !== "block-scalar";
  const rest = inline ? text.slice(valueEnd(text, entry), end) : text.slice(token.offset, lineEnd(text, token.offset));
  const comment = /(?<!\s)\s+#.*/.exec(rest)?.[0];
  const anchor = entry.value?.anchor ? ` &${entry.value.anchor}` : "";
  const lines = entryLines(`:${anchor}`, indentAt(text, keyStart) + stepOf(text), form, comment);
  return splice(text, keyEnd, end, lines.join(newlineOf(text)));
}

export function removeBlock(text: string, entry: Entry): string {
  const start = lineStart(text, entry.key!.range[0]);
  return removeLines(text, start, nextLine(text, valueEnd(text, entry)));
}

/** Leaves a `#` in the entry's place, where a block scalar above would otherwise swallow an indented comment below. */
export function blankBlock(text: string, entry: Entry): string {
  return splice(text, entry.key!.range[0], lineEnd(text, valueEnd(text, entry)), "#");
}

/** The text with the emptied parent as it once was, or nothing if the parent should go too. */
export function tidyBlock(text: string, { key }: Entry): string | undefined {
  const below = nextLine(text, key!.range[1]);
  if (isMarked(text, below)) return removeLines(text, below, nextLine(text, below));
  // A comment or an anchor on its line is somebody's own.
  return text.slice(key!.range[1], below).trim() === ":" ? undefined : text;
}

function entryLines(head: string, indent: string, form: Form, comment = ""): string[] {
  if (typeof form === "string") return [`${head} ${form}${comment}`];
  return [`${head} |${comment}`, ...form.map((line) => line && indent + line)];
}

/** Just after the entry's last visible character: blank lines below a block scalar belong to the file. */
function valueEnd(text: string, { key, value }: Entry): number {
  const written = value && value.range[1] > value.range[0];
  return written ? text.slice(0, value.range[1]).trimEnd().length : text.indexOf(":", key!.range[1]) + 1;
}

function documentEnd(text: string, from: number): number {
  const marker = /(?<=[\r\n])(---|\.\.\.)(?!\S)/.exec(text.slice(from));
  return marker ? from + marker.index : text.length;
}

/** A file with no final line end is left with none. */
function insertLines(text: string, at: number, lines: readonly string[]): string {
  const newline = newlineOf(text);
  const joined = lines.join(newline);
  return splice(text, at, at, lineStart(text, at) === at ? joined + newline : newline + joined);
}

function removeLines(text: string, start: number, end: number): string {
  return lineStart(text, end) === end ? splice(text, start, end) : text.slice(0, start).replace(/(\r?\n|\r)$/, "");
}

function isMarked(text: string, line: number): boolean {
  return text.slice(line, lineEnd(text, line)).trim() === WAS_EMPTY;
}

/** The file's own unit of indentation. */
function stepOf(text: string): string {
  const [, outer = "", inner = "  "] = /^( *)\w.*:[\r\n]+(\1 +)\w/m.exec(text) ?? [];
  return inner.slice(outer.length);
}

function newlineOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

function indentAt(text: string, offset: number): string {
  return /^ */.exec(text.slice(lineStart(text, offset), offset))![0];
}

function lineStart(text: string, offset: number): number {
  const before = text.slice(0, offset);
  return Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1;
}

function lineEnd(text: string, offset: number): number {
  return offset + text.slice(offset).search(/[\r\n]|$/);
}

function nextLine(text: string, offset: number): number {
  const end = lineEnd(text, offset);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
}
