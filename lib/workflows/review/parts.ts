/** Dividing a diff among several prompts, with related files side by side. */

import { basename } from "node:path/posix";
import type { Annotated } from "../../git/diff.ts";
import { escapeInvisible } from "../../git/escapes.ts";

const TEST_AFFIX = /^test_|[._-](test|spec)s?$|(?<=[a-z])(Test|Spec)s?$/;

function stemOf(path: string): { stem: string; isTest: boolean } {
  const name = basename(path).replace(/(?<=.)\.[^.]+$/, "");
  return { stem: name.replace(TEST_AFFIX, ""), isTest: TEST_AFFIX.test(name) };
}

/** In the order given, which keeps a folder together, but with each test moved next to the file that it tests. */
export function groupRelated(paths: readonly string[]): string[][] {
  const sources = Map.groupBy(paths.filter((path) => !stemOf(path).isTest), (path) => stemOf(path).stem);
  const leaderOf = (path: string): string => {
    const { stem, isTest } = stemOf(path);
    const folders = new Set(path.split("/"));
    const shared = (source: string): number => source.split("/").filter((folder) => folders.has(folder)).length;
    const candidates = isTest ? sources.get(stem) ?? [] : [];
    return candidates.slice(0, 50).sort((a, b) => shared(b) - shared(a))[0] ?? path;
  };
  const tests = Map.groupBy(paths.filter((path) => leaderOf(path) !== path), leaderOf);
  return paths.filter((path) => leaderOf(path) === path).map((path) => [path, ...tests.get(path) ?? []]);
}

/** A file's diff, to be shown from row `from` on. */
export interface Unread extends Annotated {
  readonly path: string;
  readonly from: number;
}

/** Rows `from` to `to`, the last not included, of the `total` in a file's diff. */
export interface Piece {
  readonly name: string;
  readonly path: string;
  readonly from: number;
  readonly to: number;
  readonly total: number;
}

export interface Limits {
  readonly parts: number;
  /** Characters in one part, and in one piece. */
  readonly room: number;
  readonly pieceRoom: number;
  /** What a piece costs besides its name and its text. */
  readonly overhead: number;
}

/** For the words that say which rows a piece holds. */
const LABEL_LENGTH = 40;

export class Parts {
  readonly parts: (Piece & { readonly text: string })[][] = [[]];
  #used = 0;
  #isFull = false;

  constructor(private readonly limits: Limits) {}

  get isFull(): boolean {
    return this.#isFull;
  }

  get #left(): number {
    return this.limits.room - this.#used;
  }

  get #isLast(): boolean {
    return this.parts.length >= this.limits.parts;
  }

  #fixedCost({ path, heading }: Unread): number {
    return this.limits.overhead + LABEL_LENGTH + escapeInvisible(path).length + heading.length;
  }

  #cost(files: readonly Unread[]): number {
    const costOf = (file: Unread): number =>
      file.rows.slice(file.from).reduce((sum, row) => sum + row.length + 1, this.#fixedCost(file));
    return files.reduce((sum, file) => sum + costOf(file), 0);
  }

  #startPart(): boolean {
    if (this.#isLast || !this.#used) return false;
    this.parts.push([]);
    this.#used = 0;
    return true;
  }

  /** Adds as much of a group as there is room for, in one part if that costs little room. */
  add(group: readonly Unread[]): void {
    const wastesLittle = this.#left < this.limits.room / 4;
    if (wastesLittle && this.#cost(group) > this.#left) this.#startPart();
    for (const file of group) this.#addFile(file);
  }

  #addFile(file: Unread): void {
    const { path, heading, rows } = file;
    const total = rows.length;
    // A piece that is cut from a prompt is known by its name there, from which invisible characters are dropped.
    const shownPath = escapeInvisible(path);
    for (let from = file.from;;) {
      const room = Math.min(this.#left, this.limits.pieceRoom);
      let cost = this.#fixedCost(file);
      let to = from;
      while (to < total && cost + rows[to].length + 1 <= room) cost += rows[to++].length + 1;
      if (cost > room || (to === from && to < total)) {
        if (this.#startPart()) continue;
        this.#isFull = this.#used > 0;
        return;
      }
      const name = to - from === total ? shownPath : `${shownPath} (rows ${from + 1} to ${to} of ${total})`;
      this.parts.at(-1)!.push({ name, path, from, to, total, text: [heading, ...rows.slice(from, to)].join("\n") });
      this.#used += cost;
      if (to === total) return;
      from = to;
    }
  }
}
