/** The Unicode encodings that editors and shells save text in. */
import { ConfigError, fileError, locator } from "../problems.ts";

export interface Encoding {
  /** The size of a code unit: UTF-8, UTF-16 or UTF-32. */
  readonly bytes: 1 | 2 | 4;
  readonly littleEndian: boolean;
  readonly byteOrderMark: boolean;
}

const MARK = "\ufeff";
const SAVE_AS_UTF8 = "Save the file as UTF-8 text.";

/** UTF-32 comes first: its little-endian mark begins with that of UTF-16. */
const FORMS = [[4, true], [4, false], [2, true], [2, false], [1, false]] as const;

/** The text without its byte-order mark. A legacy code page cannot be told from another, so it is refused. */
export function decode(content: Uint8Array, file: string): { text: string; encoding: Encoding } {
  const encoding = markedEncoding(content) ?? unmarkedEncoding(content);
  const text = decodeLoosely(content, encoding).slice(encoding.byteOrderMark ? 1 : 0);
  const again = encode(text, encoding);
  const differs = content.findIndex((byte, index) => byte !== again[index]);
  if (differs >= 0 || again.length !== content.length) {
    const upToFault = content.subarray(0, differs >= 0 ? differs + 1 : undefined);
    const before = withLineFeeds(decodeLoosely(upToFault, encoding).slice(encoding.byteOrderMark ? 1 : 0));
    const message = encoding.bytes === 1
      ? "this line is not valid UTF-8: the file's encoding may be a legacy code page, such as Windows-1252"
      : `this line is not valid UTF-${encoding.bytes * 8}: the file is cut short, or mixes encodings`;
    const locate = locator(file, withLineFeeds(text));
    throw new ConfigError([locate(Math.max(0, before.length - 1), { message, fix: SAVE_AS_UTF8 })]);
  }
  if (text.includes("\0")) {
    throw fileError(file, "the file holds NUL bytes: it is binary, or mixes encodings", SAVE_AS_UTF8);
  }
  return { text, encoding };
}

export function encode(text: string, { bytes, littleEndian, byteOrderMark }: Encoding): Uint8Array {
  const whole = byteOrderMark ? MARK + text : text;
  if (bytes === 1) return new TextEncoder().encode(whole);
  const units = bytes === 2 ? whole.split("") : [...whole];
  const view = new DataView(new ArrayBuffer(units.length * bytes));
  units.forEach((unit, index) => {
    if (bytes === 2) view.setUint16(index * 2, unit.charCodeAt(0), littleEndian);
    else view.setUint32(index * 4, unit.codePointAt(0)!, littleEndian);
  });
  return new Uint8Array(view.buffer);
}

/** CR CR LF is what converting a file to CRLF twice leaves. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r{0,2}\n|\r/g, "\n");
}

function markedEncoding(content: Uint8Array): Encoding | undefined {
  return FORMS.map(([bytes, littleEndian]) => ({ bytes, littleEndian, byteOrderMark: true }))
    .find((encoding) => encode("", encoding).every((byte, index) => content[index] === byte));
}

/** Only the wide encodings put zero bytes in text, and only the right one turns them back into ASCII. */
function unmarkedEncoding(content: Uint8Array): Encoding {
  const sample = content.subarray(0, 4096);
  const wide = sample.includes(0) &&
    FORMS.map(([bytes, littleEndian]) => ({ bytes, littleEndian, byteOrderMark: false })).find((encoding) => {
      const text = decodeLoosely(sample, encoding);
      return !text.includes("\0") && text.replace(/[^\n -~]/g, "").length >= Math.max(2, text.length / 10);
    });
  return wide || { bytes: 1, littleEndian: false, byteOrderMark: false };
}

/** What cannot be decoded becomes U+FFFD. */
function decodeLoosely(content: Uint8Array, { bytes, littleEndian }: Encoding): string {
  if (bytes === 1) return new TextDecoder("utf-8", { ignoreBOM: true }).decode(content);
  if (bytes === 2) return new TextDecoder(littleEndian ? "utf-16le" : "utf-16be", { ignoreBOM: true }).decode(content);
  const view = new DataView(content.buffer, content.byteOffset, content.byteLength);
  return Array.from({ length: Math.ceil(content.length / 4) }, (_, index) => {
    const point = index * 4 + 4 <= content.length ? view.getUint32(index * 4, littleEndian) : Infinity;
    return point <= 0x10ffff ? String.fromCodePoint(point) : "\ufffd";
  }).join("");
}
