/** Placing a review's findings on the diff. GitHub refuses a whole review for one comment that it cannot place. */
import type { DiffLine, FileDiff, Hunk } from "../../git/diff.ts";
import { readBlocks } from "../../markdown/scan/blocks.ts";
import { applyEdits, type Edit } from "../../system/edits.ts";

export type Side = "LEFT" | "RIGHT";

export interface Finding {
  readonly path: string;
  readonly line: number;
  readonly side?: Side;
  readonly start_line?: number;
  readonly body: string;
}

/** An entry of a review's `comments`: https://docs.github.com/rest/pulls/reviews#create-a-review-for-a-pull-request */
export interface Anchored extends Finding {
  readonly side: Side;
  readonly start_side?: Side;
}

interface Suggestion {
  readonly lines: readonly string[];
  readonly toPlainCode: Edit;
}

export function findFile<File extends Pick<FileDiff, "path" | "oldPath">>(
  files: readonly File[],
  path: string,
): File | undefined {
  // The name as given comes first: a repository may have a folder called `a`.
  for (const name of [path, path.replace(/^\.?\//, ""), path.replace(/^(?:\.\/)?[ab]\//, "")]) {
    const file = files.find((file) => file.path === name) ?? files.find((file) => file.oldPath === name);
    if (file) return file;
  }
  return undefined;
}

function numberOn(side: Side, line: DiffLine): number | undefined {
  return side === "LEFT" ? line.oldLine : line.newLine;
}

function findLine(hunks: readonly Hunk[], side: Side, number: number): { hunk: Hunk; line: DiffLine } | undefined {
  for (const hunk of hunks) {
    const line = hunk.lines.find((line) => numberOn(side, line) === number);
    if (line) return { hunk, line };
  }
  return undefined;
}

function findSuggestions(body: string): Suggestion[] {
  return readBlocks(body, () => false).blocks.flatMap(({ kind, start, end }) => {
    const [opener, ...rest] = body.slice(start, end).split(/\r\n?|\n/);
    const fence = kind === "code" && /^(`{3,}|~{3,})[ \t]*suggestion\b/i.exec(opener)?.[1];
    if (!fence) return [];
    const lines = rest.at(-1)?.includes(fence) ? rest.slice(0, -1) : rest;
    return [{ lines, toPlainCode: { start, end: start + opener.length, text: fence } }];
  });
}

/** The body with its suggestions as ordinary code blocks, which nobody can commit by a click. */
export function plainSuggestions(body: string): string {
  return applyEdits(body, findSuggestions(body).map(({ toPlainCode }) => toPlainCode));
}

/** Whether the suggestion starts with the lines before the range, given all three from the range's edge inwards. */
function repeats(suggested: readonly string[], replaced: readonly string[], outside: readonly string[]): boolean {
  const startsWith = (lines: readonly string[], count: number): boolean =>
    outside.slice(-count).every((line, index) => line === lines[index]);
  for (let count = 1; count <= Math.min(outside.length, suggested.length, 20); count++) {
    // No fault where the replaced lines start the same way, as one closing brace after another does.
    if (outside.slice(-count).some(Boolean) && startsWith(suggested, count) && !startsWith(replaced, count)) {
      return true;
    }
  }
  return false;
}

/** Committing such a suggestion would leave those lines in the file twice. */
function repeatsNeighbours(suggestion: Suggestion, hunk: Hunk, first: number, last: number): boolean {
  const between = (from: number, to: number): string[] =>
    hunk.lines.filter(({ newLine }) => newLine && newLine >= from && newLine <= to).map(({ text }) => text.trimEnd());
  const suggested = suggestion.lines.map((line) => line.trimEnd());
  const replaced = between(first, last);
  return repeats(suggested, replaced, between(1, first - 1)) ||
    repeats(suggested.toReversed(), replaced.toReversed(), between(last + 1, Infinity).reverse());
}

/** The finding as GitHub accepts it, or undefined when its line is not in the diff. */
export function anchor(files: readonly FileDiff[], finding: Finding): Anchored | undefined {
  const file = findFile(files, finding.path);
  if (!file) return undefined;
  const asked = finding.side ?? (file.status === "deleted" ? "LEFT" : "RIGHT");
  const last = findLine(file.hunks, asked, finding.line);
  if (!last) return undefined;
  const start = finding.start_line ?? finding.line;
  const first = start <= finding.line ? findLine([last.hunk], asked, start) : undefined;

  const suggestions = findSuggestions(finding.body);
  const unfit = !first || asked === "LEFT" || suggestions.length > 20
    ? suggestions
    : suggestions.filter((suggestion) => repeatsNeighbours(suggestion, last.hunk, start, finding.line));
  const body = applyEdits(finding.body, unfit.map(({ toPlainCode }) => toPlainCode));

  // LEFT is for deleted lines only: an unchanged line goes by its number on the right.
  const place = (line: DiffLine): { line: number; side: Side } =>
    line.kind === "deleted" ? { line: line.oldLine!, side: "LEFT" } : { line: line.newLine!, side: "RIGHT" };
  const single = { path: file.path, ...place(last.line), body };
  const from = first && place(first.line);
  return from?.side === single.side && from.line < single.line
    ? { ...single, start_line: from.line, start_side: from.side }
    : single;
}
