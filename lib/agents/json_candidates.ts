/** Finding JSON objects in a reply that may also hold prose and code fences, in one pass. */

const MAX_CANDIDATES = 32;
const OPENING = /\{\s*["}]/g;
/** What JSON allows outside a string, besides braces: punctuation, numbers, and the letters of its three words. */
const BETWEEN_STRINGS = /[\s[\]:,\d.+\-Etrufalsen]/;

/** The stretches of `text` that look like an outermost JSON object, in order. Broken ones are included. */
export function jsonCandidates(text: string): string[] {
  const found: { start: number; end: number }[] = [];
  const opening = new RegExp(OPENING);
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const start = match.index;
    const end = opening.lastIndex = objectEnd(text, start);
    if (!isMember(text, start, end)) found.push({ start, end });
  }
  return found
    .sort((a, b) => (b.end - b.start) - (a.end - a.start) || b.start - a.start)
    .slice(0, MAX_CANDIDATES)
    .sort((a, b) => a.start - b.start)
    .map(({ start, end }) => text.slice(start, end));
}

/** Just past the closing brace, or past the first character that shows this is not JSON. */
function objectEnd(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let index = start; index < text.length; index++) {
    const char = text[index];
    if (inString) {
      if (char === "\\") index++;
      else if (char === '"') inString = false;
      else if (char === "\n") return index + 1;
    } else if (char === '"') inString = true;
    else if (char === "{") depth++;
    else if (char === "}" ? --depth === 0 : !BETWEEN_STRINGS.test(char)) return index + 1;
  }
  return text.length;
}

/** A part of a broken answer may fit the schema by chance, and must not pass for the whole. */
function isMember(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 64), start).trimEnd();
  const after = text.slice(end, end + 64).trimStart();
  return /(\[|\}\s*,|"\s*:)$/.test(before) && /^[,\]}]/.test(after);
}
