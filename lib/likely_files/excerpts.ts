/** The parts of files that bear on an issue, for an agent that cannot open them. */

import type { Report } from "../words/report.ts";
import { bestPassage } from "./passages.ts";
import { Query } from "./query.ts";
import { Survey, type TextFile } from "./survey.ts";

export interface Excerpt extends TextFile {
  firstLine: number;
  lastLine: number;
}

/** Less than this shows too little to be worth a heading. */
const SHORTEST = 400;
/** A passage of this many characters per term fills about half of its room, and the rest goes to its surroundings. */
const CHARACTERS_PER_TERM = 16;

/** Whole lines of each file, within `characters` in all. Earlier files get more, and pass on what they do not need. */
export function excerptsOf(issue: Report, files: readonly TextFile[], characters: number): Excerpt[] {
  const query = new Query(issue);
  const { rarities } = new Survey(query, files);
  // Among so few files, a word that all of them have may be just what the issue is about.
  const worth = query.weights.all.map((weight, slot) => weight * (1 + rarities[slot]));
  const excerpts: Excerpt[] = [];
  let left = characters;
  files.forEach(({ path, text }, i) => {
    const room = Math.min(left, Math.max(SHORTEST, Math.floor(2 * left / (files.length - i + 1))));
    if (room < Math.min(SHORTEST, text.length)) return;
    const { start, end } = bestPassage(text, query, worth, room / CHARACTERS_PER_TERM);
    const excerpt = linesAround(text, Math.floor((start + end) / 2), room);
    if (!excerpt.text.trim()) return;
    excerpts.push({ path, ...excerpt });
    left -= excerpt.text.length;
  });
  return excerpts;
}

function linesAround(text: string, middle: number, room: number): Omit<Excerpt, "path"> {
  const from = Math.max(0, Math.min(middle - Math.floor(room / 2), text.length - room));
  const start = from === 0 ? 0 : text.indexOf("\n", from - 1) + 1 || text.length;
  const end = from + room >= text.length ? text.length : text.lastIndexOf("\n", from + room);
  const shown = text.slice(start, Math.max(start, end)).trimEnd();
  const firstLine = text.slice(0, start).split("\n").length;
  return { text: shown, firstLine, lastLine: firstLine + shown.split("\n").length - 1 };
}
