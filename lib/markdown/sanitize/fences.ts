/** Keeping each code fence within the part that opened it. */
import type { Edit } from "../../system/edits.ts";
import type { Part } from "../parts.ts";
import { type Block, BlockReader } from "../scan/blocks.ts";
import { BREAK, type Draft, insert } from "./draft.ts";

const STARTS_WITH_FENCE = /^(?:`{3,}[^`\r\n]*|~{3,}(?!~)[^\r\n]*)[\r\n]/;
const FENCE_LINE = /^[ \t>*+\d.)-]*(?:`{3,}[^`]*$|~~~)/;
/** Of list and quote markers before a fence. Without a bound, a line of many parts would be read once for each. */
const LONGEST_PREFIX = 200;

/** Takes parts whose origins alternate. Untrusted text neither closes a trusted fence nor leaves its own open. */
export function containFences(parts: readonly Part[]): Part[] {
  const result: Part[] = [];
  let line = "";
  let lineIsTrusted = true;
  const reader = new BlockReader(() => lineIsTrusted);
  const write = (text: string, trusted: boolean): void => {
    result.push({ text, trusted });
    text.split(/\r\n?|\n/).forEach((piece, index) => {
      if (index) {
        reader.read(line, 0);
        line = "";
      }
      if (!line) lineIsTrusted = trusted;
      line += piece;
    });
  };

  let lineWasEnded = false;
  for (const { text, trusted } of parts) {
    const outer = reader.openFence();
    if (trusted) write(lineWasEnded ? text.replace(/^\r?\n/, "") : text, true);
    else if (outer) {
      const disarm = (whole: string, indent: string, run: string): string =>
        run.startsWith(outer.marker) ? indent + BREAK + run : whole;
      write(text.replace(/^([ \t>]*)(`{3,}|~{3,})(?=[ \t]*$)/gm, disarm), false);
    } else {
      if (line && STARTS_WITH_FENCE.test(text)) write("\n\n", false);
      write(text, false);
    }
    lineWasEnded = false;
    if (trusted || outer) continue;

    const lastLine = text.slice(Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1);
    const mayBeFence = line.length - lastLine.length <= LONGEST_PREFIX && FENCE_LINE.test(line);
    lineWasEnded = line !== "" && (reader.openFence() !== undefined || mayBeFence);
    if (lineWasEnded) write("\n", false);
    const open = reader.openFence();
    if (open) write(`${open.prefix}${open.marker}\n`, false);
  }
  if (lineWasEnded) result.push({ text: result.pop()!.text.slice(0, -1), trusted: false });
  return result;
}

/** A backtick between a template's two would make a fence of them. */
export function jointFenceEdits(draft: Draft, { kind, start }: Block): Edit[] {
  const marker = { start, end: start + 3 };
  const isFence = kind === "code" && /^(?:```|~~~)$/.test(draft.text.slice(start, marker.end));
  return isFence && !draft.isTrusted(marker) && !draft.isUntrusted(marker) ? [insert(start, BREAK)] : [];
}
