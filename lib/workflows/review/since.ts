/** What changed in a file since the last round, with its lines numbered as GitHub numbers them in the pull request. */

import type { FileDiff } from "../../git/diff.ts";

/** From a line's number after the diff to its number before. A line that the diff added has none. */
function numberBefore({ hunks }: FileDiff): (line: number) => number | undefined {
  const lines = hunks.flatMap((hunk) => hunk.lines);
  const shown = new Map(lines.map(({ newLine, oldLine }) => [newLine, oldLine]));
  const lastUnchanged = hunks.flatMap((hunk) => hunk.lines.findLast(({ kind }) => kind === "context") ?? []);
  return (line) => {
    if (shown.has(line)) return shown.get(line);
    const { oldLine = 0, newLine = 0 } = lastUnchanged.findLast(({ newLine }) => newLine! < line) ?? {};
    return line + oldLine - newLine;
  };
}

/**
 * @param since from the last round's head to the present one
 * @param earlier from the base to the last round's head
 */
export function numberedFromBase(since: FileDiff, earlier: FileDiff): FileDiff {
  const inBase = numberBefore(earlier);
  const hunks = since.hunks.map(({ header, lines }) => ({
    header: header.replace(/^@@ -\S+/, "@@"),
    lines: lines.map((line) => ({ ...line, oldLine: line.oldLine && inBase(line.oldLine) })),
  }));
  return { ...since, hunks };
}
