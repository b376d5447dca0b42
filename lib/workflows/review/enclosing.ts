/** The functions around a change, for an agent that cannot open files. Indentation finds them in most languages. */

import type { FileDiff } from "../../git/diff.ts";
import { escapeInvisible } from "../../git/escapes.ts";

/** How far from a changed line its function may begin or end. */
const MAX_REACH = 150;
const MAX_LINE_LENGTH = 300;
const CONTROL =
  /^[\s})]*(if|else|elif|elsif|for|foreach|while|do|switch|match|case|when|try|catch|except|finally|with|return)\b/;
const DEFINITION = /\b(function|def|fn|func|fun|sub|proc)\b|=>|^\s*[\w<[][^=(]*\(.*([{(,]|\))\s*$/;
/** The end of a signature that takes several lines, or a brace on a line of its own. */
const INSIDE_HEADER = /^\s*([)\]].*[{:]|\{)\s*$/;
const CLOSER = /^\s*([})\]]|end\b)/;

const indentOf = (line: string): number => line.search(/\S/);

/** The indexes of the first and last line of the function around a line, or else of its outermost block in reach. */
function functionAround(lines: readonly string[], at: number): [number, number] {
  const isDefinition = (line: string): boolean => DEFINITION.test(line) && !CONTROL.test(line);
  let first = at;
  let depth = Infinity;
  for (let index = at; index >= Math.max(0, at - MAX_REACH) && depth > 0; index--) {
    const line = lines[index];
    const indent = indentOf(line);
    if (indent < 0 || indent >= depth || INSIDE_HEADER.test(line)) continue;
    [first, depth] = [index, indent];
    if (index < at && isDefinition(line)) break;
  }
  let last = at;
  for (let index = at + 1; index < Math.min(lines.length, at + MAX_REACH); index++) {
    const line = lines[index];
    if (indentOf(line) < 0) continue;
    const isInside = indentOf(line) > depth || INSIDE_HEADER.test(line);
    if (isInside || CLOSER.test(line)) last = index;
    if (!isInside) break;
  }
  return [first, last];
}

/** Numbered lines of the file's new text. Empty if the diff shows them all already. */
export function enclosingFunctions(text: string, { hunks }: FileDiff): string {
  const whole = text.split(/\r?\n/);
  const lines = whole.map((line) => line.slice(0, MAX_LINE_LENGTH));
  const wanted = new Set<number>();
  for (const hunk of hunks) {
    let at = (hunk.lines.find(({ newLine }) => newLine)?.newLine ?? 1) - 1;
    for (const { kind, newLine } of hunk.lines) {
      at = newLine ? newLine - 1 : at;
      if (kind === "context" || wanted.has(at) || at >= lines.length) continue;
      const [first, last] = functionAround(lines, at);
      for (let index = first; index <= last; index++) wanted.add(index);
    }
  }
  const shown = new Set(hunks.flatMap((hunk) => hunk.lines).map(({ newLine = 0 }) => newLine - 1));
  if (wanted.isSubsetOf(shown)) return "";
  return [...wanted].sort((a, b) => a - b).flatMap((index, place) => {
    const gap = place > 0 && !wanted.has(index - 1) ? ["  ..."] : [];
    const cutSign = whole[index] === lines[index] ? "" : " (cut short)";
    return [...gap, `${String(index + 1).padStart(5)} ${escapeInvisible(lines[index])}${cutSign}`];
  }).join("\n");
}
