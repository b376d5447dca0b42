/** An agent may tick a box that describes its change, and none that speaks for a person. */
import { applyEdits, blankOut, type Edit } from "../system/edits.ts";
import { findRegions } from "./scan/regions.ts";

const BOX = /^([ \t>]*(?:(?:[-*+]|\d{1,9}[.)])[ \t]+)+\[)([ xX])\](.*)/;
const LIST_ITEM = /^[ \t>]*(?:[-*+]|\d{1,9}[.)])[ \t]/;

const anyOf = (...words: string[]): RegExp => new RegExp(`\\b(?:${words.join("|")})\\b`, "i");

const ABOUT_THE_CHANGE = anyOf(
  "bug\\w*|fix\\w*|features?|enhancement|breaking|refactor\\w*|chore|performance|style|build|ci|dependenc\\w+",
  "tests?|docs?|documentation|changelog|changeset|lint\\w*|format\\w*|patch|minor|major",
);
const ABOUT_A_PERSON = anyOf(
  "i|me|my|myself|we|us|our|you|your|author|contributors?|maintainers?|human|person\\w*|employer",
  "agree\\w*|accept\\w*|acknowledg\\w+|attest\\w*|certif\\w+|confirm\\w*|consent\\w*|declar\\w+|understand|understood",
  "read|review\\w*|approv\\w+|discussed|verified|tested|manual\\w*|hand|sign\\w*|responsib\\w+",
  "cla|dco|licen[cs]\\w+|copyright|conduct|terms|guidelines?|policy|ai|llm",
);

/** The box's own words, and those of the lines that continue it. */
function wordsOf(lines: readonly string[], index: number): string {
  let end = index + 1;
  while (lines[end]?.trim() && !LIST_ITEM.test(lines[end])) end++;
  return [BOX.exec(lines[index])![3], ...lines.slice(index + 1, end)].join(" ");
}

/**
 * Clears every tick but those that plainly describe the change. So a box in words that are not known here, as in another
 * language, is left for a person too.
 */
export function withoutPersonalTicks(text: string): string {
  const lines = text.split("\n");
  const outsideCode = blankOut(text, findRegions(text).code, " ").split("\n");
  const edits: Edit[] = [];
  let offset = 0;
  // A line such as "I confirm that:" speaks for the whole list below it.
  let leadIn = "";
  for (const [index, line] of lines.entries()) {
    const box = BOX.exec(outsideCode[index]);
    if (!LIST_ITEM.test(line) && /^\S/.test(line)) leadIn = /^#|:\W*$/.test(line) ? line : "";
    if (box && box[2] !== " ") {
      const words = wordsOf(lines, index);
      const mayStay = ABOUT_THE_CHANGE.test(words) && !ABOUT_A_PERSON.test(`${leadIn} ${words}`);
      const start = offset + box[1].length;
      if (!mayStay) edits.push({ start, end: start + 1, text: " " });
    }
    offset += line.length + 1;
  }
  return applyEdits(text, edits);
}
