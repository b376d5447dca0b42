/** Diffs on the page: a push's whole, and the few lines above an inline comment. */

import type { Finding } from "../report.ts";
import { type Html, markup } from "./html.ts";

interface Row {
  readonly kind: "added" | "removed" | "same" | "heading";
  readonly text: string;
  readonly LEFT?: number;
  readonly RIGHT?: number;
}

const LINES_ABOVE = 3;
const MAX_ROWS = 500;

function rowsOf(diff: string): Row[] {
  let at: { left: number; right: number } | undefined;
  return diff.split("\n").flatMap((text): Row[] => {
    const [, left, right] = /^@@ -(\d+)\S* \+(\d+)/.exec(text) ?? [];
    const [, path] = /^diff --git .* "?b\/(.*?)"?$/.exec(text) ?? [];
    if (left || path) {
      at = left ? { left: Number(left), right: Number(right) } : undefined;
      return [{ kind: "heading", text: path ?? text }];
    }
    if (at && text.startsWith("+")) return [{ kind: "added", text, RIGHT: at.right++ }];
    if (at && text.startsWith("-")) return [{ kind: "removed", text, LEFT: at.left++ }];
    return at && text.startsWith(" ") ? [{ kind: "same", text, LEFT: at.left++, RIGHT: at.right++ }] : [];
  });
}

function table(rows: readonly Row[]): Html {
  const left = rows.length - MAX_ROWS;
  const shown = left > 0 ? [...rows.slice(0, MAX_ROWS), { kind: "heading", text: `${left} more lines` } as Row] : rows;
  const lines = shown.map(({ kind, LEFT, RIGHT, text }) =>
    markup`<tr class="${kind}"><th>${LEFT}</th><th>${RIGHT}</th><td>${text}</td></tr>`
  );
  return markup`<table class="diff">${lines}</table>`;
}

export function wholeDiff(diff: string): Html {
  return table(rowsOf(diff));
}

export function diffAbove({ diff = "", side, line, startLine = line }: Finding): Html {
  const first = Math.min(startLine, line - LINES_ABOVE);
  const rows = rowsOf(diff);
  const isShown = (row: Row): boolean => (row[side] ?? 0) >= Math.max(first, 1) && (row[side] ?? 0) <= line;
  return table(rows.slice(Math.max(rows.findIndex(isShown), 0), rows.findLastIndex(isShown) + 1));
}
