/**
 * The block structure of GitHub's markdown, with offsets, in one pass. The libraries either give no offsets or take
 * quadratic time on hostile input, and the router cannot afford to load one. https://github.github.com/gfm/#blocks
 */
import { Cursor } from "./cursor.ts";
import { HTML_BLOCKS, splitCells } from "./syntax.ts";

export interface Block {
  /** `text` is a paragraph or a heading, `row` a line of a table. */
  kind: "text" | "row" | "code" | "html";
  readonly start: number;
  end: number;
  readonly quoted: boolean;
  /** The label, with its `^`, of the footnote that the block is in. */
  readonly footnote?: string;
  /** For a row: how many cells its table shows. */
  readonly columns?: number;
}

/** A block quote (no indent), or a list item or footnote with the indent that continues it. */
interface Container {
  readonly indent?: number;
  readonly footnote?: string;
  empty: boolean;
}

type Leaf =
  | {
    readonly kind: "paragraph";
    /** It may start with a link definition. */
    readonly defines: boolean;
    /** Its last line, which is lazy if it is indented like code or lacks its containers' markers. */
    last: { text: string; start: number; previousEnd?: number; isLazy?: boolean };
  }
  | { readonly kind: "table"; readonly columns: number }
  | { readonly kind: "indented" }
  | { readonly kind: "fence"; readonly marker: string }
  | { readonly kind: "html"; readonly ends: RegExp };

const MAX_DEPTH = 30;
const FENCE = /^(?:`{3,}(?!`)(?=[^`]*$)|~{3,})/;
const RULE = /^(?:(?:\*[ \t]*){3,}|(?:-[ \t]*){3,}|(?:_[ \t]*){3,})$/;
const DELIMITER_CELL = /^[ \t]*:?-+:?[ \t]*$/;

export class BlockReader {
  readonly blocks: Block[] = [];
  /** Where markup starts that parsers read in different ways. Any character put in front of it ends the dispute. */
  readonly disputes: number[] = [];
  #previousLine = "";
  #containers: Container[] = [];
  #leaf: Leaf | undefined;

  /** Where `isLive` says no, HTML and footnotes are read as the plain text that the caller will turn them into. */
  constructor(readonly isLive: (offset: number) => boolean = () => true) {}

  /** The fence that is open, and what a line needs in front of it to close that fence. */
  openFence(): { marker: string; prefix: string } | undefined {
    if (this.#leaf?.kind !== "fence") return undefined;
    const prefix = this.#containers.map(({ indent }) => indent ? " ".repeat(indent) : "> ").join("");
    return { marker: this.#leaf.marker, prefix };
  }

  read(line: string, lineStart: number): void {
    const cursor = new Cursor(line);
    const end = lineStart + line.length;
    let depth = this.#continueContainers(cursor);
    const continues = depth === this.#containers.length;
    const previousLine = this.#previousLine;
    this.#previousLine = line;
    if (this.#isDisputed(cursor, previousLine, lineStart)) this.disputes.push(lineStart + cursor.offset);
    if (continues && this.#continueRaw(cursor, end)) return;

    const paragraph = this.#leaf?.kind === "paragraph" ? this.#leaf : undefined;
    for (let next; (next = this.#openContainer(cursor, lineStart, continues && this.#leaf?.kind === "paragraph"));) {
      this.#close(depth);
      depth = this.#containers.push(next);
    }
    const { rest, indent } = cursor;
    if (!rest) return this.#close(depth);
    const start = lineStart + cursor.offset;
    const inParagraph = paragraph !== undefined && paragraph === this.#leaf;
    const add = (kind: Block["kind"], leaf?: Leaf): void => {
      this.#close(depth);
      for (const container of this.#containers) container.empty = false;
      const quoted = this.#containers.some((container) => !container.indent);
      const footnote = this.#containers.find((container) => container.footnote)?.footnote;
      this.blocks.push({
        kind,
        start,
        end,
        quoted,
        footnote,
        columns: leaf?.kind === "table" ? leaf.columns : undefined,
      });
      this.#leaf = leaf;
    };

    if (indent > 3 && !inParagraph) return add("code", { kind: "indented" });
    if (indent <= 3) {
      const marker = FENCE.exec(rest)?.[0];
      if (marker) return add("code", { kind: "fence", marker });
      if (/^#{1,6}(?:[ \t]|$)/.test(rest)) return add("text");
      const html = rest[0] === "<" && this.isLive(start) && HTML_BLOCKS.find(({ starts }) => starts.test(rest));
      if (html && (html.interrupts || !(inParagraph && continues))) {
        return add("html", html.ends.test(rest) ? undefined : { kind: "html", ends: html.ends });
      }
      if (inParagraph && continues && /^(?:=+|-+)[ \t]*$/.test(rest)) {
        this.blocks.at(-1)!.end = end;
        // Link definitions would leave nothing to underline.
        if (paragraph.defines) this.disputes.push(start);
        return this.#close(depth);
      }
      if (RULE.test(rest)) return add("text");
      if (inParagraph && continues && isDelimiterRow(rest, paragraph.last.text)) {
        if (paragraph.last.isLazy || !paragraph.last.text.includes("|")) this.disputes.push(start);
        const block = this.blocks.pop()!;
        if (paragraph.last.previousEnd !== undefined) this.blocks.push({ ...block, end: paragraph.last.previousEnd });
        this.blocks.push({ ...block, kind: "row", start: paragraph.last.start });
        return add("row", { kind: "table", columns: splitCells(rest).length });
      }
    }
    if (inParagraph) {
      const block = this.blocks.at(-1)!;
      paragraph.last = { text: rest, start, previousEnd: block.end, isLazy: indent > 3 || !continues };
      block.end = end;
    } else if (continues && this.#leaf?.kind === "table") add("row", this.#leaf);
    else add("text", { kind: "paragraph", defines: /^\[(?:[^\]]*$|.*\]:)/.test(rest), last: { text: rest, start } });
  }

  #isDisputed({ rest, line }: Cursor, previousLine: string, lineStart: number): boolean {
    const block = this.blocks.at(-1);
    // White space alone may or may not continue an empty list item.
    if (!rest) return / {2}$|\t/.test(line.slice(-2)) && this.#containers.some(({ indent, empty }) => indent && empty);
    // The line that opens a fence, a heading or an item may also be taken for a table's header.
    const beganOnPreviousLine = block && block.start >= lineStart - previousLine.length - 2;
    if (beganOnPreviousLine && previousLine.includes("|") && /^[-:| \t]+$/.test(rest)) {
      const startsRealTable = this.#leaf?.kind === "paragraph" && isDelimiterRow(rest, this.#leaf.last.text);
      return block.kind !== "row" && !startsRealTable && isDelimiterRow(rest, previousLine);
    }
    // After indented code, a numbered item may be taken for text, and its fence with it.
    return this.#leaf?.kind === "indented" && /^\d+[.)][ \t]+(?:```|~~~)/.test(rest);
  }

  #close(depth: number): void {
    this.#containers.length = depth;
    this.#leaf = undefined;
  }

  #continueContainers(cursor: Cursor): number {
    let depth = 0;
    for (const { indent, empty } of this.#containers) {
      if (!indent) {
        if (!cursor.skipQuote()) break;
      } else if (cursor.indent >= indent) cursor.indent -= indent;
      else if (cursor.rest || empty) break;
      depth++;
    }
    return depth;
  }

  #continueRaw({ rest, indent }: Cursor, end: number): boolean {
    const leaf = this.#leaf;
    if (leaf?.kind !== "fence" && leaf?.kind !== "html") return false;
    this.blocks.at(-1)!.end = end;
    const closes = leaf.kind === "html"
      ? leaf.ends.test(rest)
      : indent <= 3 && rest.startsWith(leaf.marker) && /^(?:`+|~+)[ \t]*$/.test(rest);
    if (closes) this.#leaf = undefined;
    return true;
  }

  #openContainer(cursor: Cursor, lineStart: number, interrupts: boolean): Container | undefined {
    if (cursor.indent > 3) return undefined;
    const marker = /^(?:>|(?:[-+*]|\d{1,9}[.)])(?=[ \t]|$)|\[\^[^\] \t]+\]:)/.exec(cursor.rest)?.[0];
    if (!marker || RULE.test(cursor.rest)) return undefined;
    if (this.#containers.length >= MAX_DEPTH) {
      this.disputes.push(lineStart + cursor.offset);
      return undefined;
    }
    if (cursor.skipQuote()) return { empty: false };
    if (marker[0] === "[") {
      if (!this.isLive(lineStart + cursor.offset)) return undefined;
      cursor.skip(marker.length);
      cursor.indent = 0;
      return { indent: 4, footnote: marker.slice(1, -2), empty: false };
    }
    if (interrupts && !/^(?:[-+*]|0*1[.)])[ \t]+[^ \t]/.test(cursor.rest)) return undefined;
    const width = cursor.indent + marker.length;
    cursor.skip(marker.length);
    const padding = cursor.rest && cursor.indent <= 4 ? cursor.indent : 1;
    cursor.indent = Math.max(0, cursor.indent - padding);
    return { indent: width + padding, empty: !cursor.rest };
  }
}

function isDelimiterRow(line: string, header: string): boolean {
  if (!/^[-:| \t]+$/.test(line)) return false;
  const cells = splitCells(line);
  return cells.length > 0 && cells.length === splitCells(header).length &&
    cells.every(({ start, end }) => DELIMITER_CELL.test(line.slice(start, end)));
}

export function readBlocks(text: string, isLive?: (offset: number) => boolean): BlockReader {
  const reader = new BlockReader(isLive);
  for (const { 0: whole, 1: line, index } of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    if (whole) reader.read(line, index);
  }
  return reader;
}
