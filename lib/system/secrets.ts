/** Finding secrets in text, also in the encodings that a program or an agent is likely to print. */
import { applyEdits, type Edit, mergeSpans, type Span } from "./edits.ts";

/** Anything shorter would match ordinary words. */
const SHORTEST = 8;
const REDACTED = "[redacted]";
/** What wrapping, spacing, escaping or emphasis may put between a secret's characters. */
const FILLER = /[\s\\*`+\u00ad\u200b-\u200f\u2060]+/g;
const FILLER_OR_CODED = new RegExp(`${FILLER.source}|%([\\da-f]{2})|&#x([\\da-f]{1,6});|&#(\\d{1,7});`, "gi");

/** The text without filler and with ASCII in lower case; `starts` gets each character's offset in the original. */
function squeeze(text: string, pattern: RegExp, starts?: number[]): string {
  let done = 0;
  const keep = (end: number): void => {
    while (starts && done < end) starts.push(done++);
  };
  const squeezed = text.replace(pattern, (found: string, ...rest: (string | number | undefined)[]) => {
    // `replace` passes the groups, then the offset and the whole text.
    const offset = Number(rest.at(-2));
    const [percent, hex, decimal] = rest.slice(0, -2);
    const code = decimal ? Number(decimal) : parseInt(String(percent ?? hex), 16);
    const character = Number.isNaN(code) ? "" : String.fromCharCode(code).replace(FILLER, "");
    keep(offset + character.length);
    done = offset + found.length;
    return character;
  });
  keep(text.length + 1);
  return squeezed.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

function spellings(secret: string): string[] {
  const bytes = new TextEncoder().encode(secret);
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  // The first and last characters of a base64 run also depend on the neighbouring bytes.
  const base64 = [0, 1, 2].map((shift) =>
    btoa("\0".repeat(shift) + binary).slice(Math.ceil(shift * 4 / 3), Math.floor((shift + bytes.length) * 4 / 3))
  );
  const urlSafe = base64.map((text) => text.replaceAll("+", "-").replaceAll("/", "_"));
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return [secret, binary, hex, ...base64, ...urlSafe];
}

function* occurrences(text: string, needle: string): Generator<Span> {
  for (let start = text.indexOf(needle); start >= 0; start = text.indexOf(needle, start + needle.length)) {
    yield { start, end: start + needle.length };
  }
}

/** The edits that take every secret out of the text. */
export function redactions(text: string, secrets: readonly string[]): Edit[] {
  const exact = secrets.map((secret) => secret.trim()).filter((secret) => secret.length >= SHORTEST);
  if (!exact.length) return [];
  const forms = new Set(exact.flatMap(spellings).map((form) => squeeze(form, FILLER)));
  const spans = exact.flatMap((secret) => [...occurrences(text, secret)]);
  for (const pattern of /%|&#/.test(text) ? [FILLER, FILLER_OR_CODED] : [FILLER]) {
    const squeezed = squeeze(text, pattern);
    const found = [...forms].flatMap((form) => form.length < SHORTEST - 2 ? [] : [...occurrences(squeezed, form)]);
    if (!found.length) continue;
    const starts: number[] = [];
    squeeze(text, pattern, starts);
    for (const { start, end } of found) {
      const last = starts[end - 1];
      const coded = pattern === FILLER ? undefined : /^(?:%[\da-f]{2}|&#\w+;)/i.exec(text.slice(last, last + 10));
      spans.push({ start: starts[start], end: last + (coded?.[0].length ?? 1) });
    }
  }
  return mergeSpans(spans).map((span) => ({ ...span, text: REDACTED }));
}

export function redact(text: string, secrets: readonly string[]): string {
  return applyEdits(text, redactions(text, secrets));
}

export function holdsSecret(text: string, secrets: readonly string[]): boolean {
  return redactions(text, secrets).length > 0;
}

/** A copy of plain data with every secret redacted. */
export function withoutSecrets<T>(value: T, secrets: readonly string[]): T {
  const json = JSON.stringify(value);
  if (!holdsSecret(json, secrets)) return JSON.parse(json);
  return JSON.parse(json, (_, field) => typeof field === "string" ? redact(field, secrets) : field);
}
