/** Changing a text in many places at once. */

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

/** Offsets refer to the original text. Of two edits that overlap, the earlier one is made. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    if (edit.start < done) continue;
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

/** Overwrites the spans and keeps their line breaks, so that offsets and lines stay where they were. */
export function blankOut(text: string, spans: readonly Span[], filler: string): string {
  const blank = ({ start, end }: Span): Edit => ({
    start,
    end,
    text: text.slice(start, end).replace(/[^\r\n]+/g, (run) => filler.repeat(run.length)),
  });
  return applyEdits(text, mergeSpans(spans).map(blank));
}

/** The same characters, as spans that are in order and do not overlap. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const merged: { start: number; end: number }[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}
