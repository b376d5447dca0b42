/** Where a text that someone posted has code, comments and quotations. */
import type { Span } from "../../system/edits.ts";
import { readBlocks } from "./blocks.ts";
import { readRuns } from "./inlines.ts";
import { readTag } from "./syntax.ts";

export function findRegions(text: string): Record<"code" | "comments" | "quotes", Span[]> {
  const { blocks } = readBlocks(text.replace(/^\ufeff/, " "));
  const code: Span[] = blocks.filter((block) => block.kind === "code");
  const quotes: Span[] = blocks.filter((block) => block.quoted);
  const comments: Span[] = [];
  const elements = new Map<string, { spans: Span[]; starts: number[] }>([
    ["code", { spans: code, starts: [] }],
    ["pre", { spans: code, starts: [] }],
    ["blockquote", { spans: quotes, starts: [] }],
  ]);

  for (const run of readRuns(text, blocks)) {
    for (const { kind, start, end } of run.tokens) {
      if (kind === "code") code.push({ start, end });
      else if (kind === "comment") comments.push({ start, end });
      else if (kind === "loose_angle" && run.kind === "html" && text.startsWith("<!--", start)) {
        comments.push({ start, end: run.end });
      } else if (kind === "tag") {
        const { name, closes } = readTag(text.slice(start, end));
        const element = elements.get(name);
        if (!closes) element?.starts.push(start);
        else if (element?.starts.length) element.spans.push({ start: element.starts.pop()!, end });
      }
    }
  }
  for (const { spans, starts } of elements.values()) {
    if (starts.length) spans.push({ start: starts[0], end: text.length });
  }
  return { code, comments, quotes };
}
