/** Shortening a comment to GitHub's limit. */
import type { Part } from "../parts.ts";

/** The start of the text, without half a character at its end. */
export function head(text: string, length: number): string {
  return text.slice(0, Math.max(0, length)).replace(/[\ud800-\udbff]$/, "");
}

function cutPart({ text, trusted }: Part, length: number, notice: string): Part[] {
  const kept = head(text, length);
  return [{ text: kept, trusted }, { text: (kept.includes("\n") ? "\n\n" : " ") + notice, trusted: true }];
}

/** No untrusted part is left much longer than `length`. */
function cutLongest(parts: readonly Part[], length: number, notice: string): Part[] {
  return parts.flatMap((part) =>
    part.trusted || part.text.length <= length + notice.length ? [part] : cutPart(part, length, notice)
  );
}

function cutEnd(parts: readonly Part[], length: number, notice: string): Part[] {
  let room = length;
  const last = parts.findIndex(({ text }) => (room -= text.length) < 0);
  if (last < 0) return [...parts];
  return [...parts.slice(0, last), ...cutPart(parts[last], room + parts[last].text.length, notice)];
}

/** About the longest text that `attempt` gives for a length from `least` to `most`. */
function longest(least: number, most: number, attempt: (length: number) => string | undefined): string | undefined {
  let best = attempt(least);
  for (let [low, high] = [least, most]; best !== undefined && high - low > 1 + low / 200;) {
    const middle = Math.floor((low + high) / 2);
    const text = attempt(middle);
    if (text === undefined) high = middle;
    else [low, best] = [middle, text];
  }
  return best;
}

/** Rendering adds to the length by an amount that is only known afterwards, so the place to cut is searched for. */
export function renderWithin(
  parts: readonly Part[],
  limit: number,
  notice: string,
  render: (parts: readonly Part[]) => string,
): string | undefined {
  const attempt = (shorter: readonly Part[]): string | undefined => {
    if (shorter.reduce((sum, { text }) => sum + text.length, 0) > limit) return undefined;
    const text = render(shorter);
    return text.length <= limit ? text : undefined;
  };
  return attempt(parts) ??
    longest(0, limit, (length) => attempt(cutLongest(parts, length, notice))) ??
    // So many parts that the trusted text between them is too long by itself.
    longest(0, limit, (length) => attempt(cutEnd(parts, length, notice)));
}
