/** Showing a file's text to a model so that two different lines never look the same. */

import { Buffer, isUtf8 } from "node:buffer";

/** A byte that is no UTF-8 is kept as this code unit plus its value, which no decoded text can hold. */
const BYTE_OFFSET = 0xdc00;
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** An emoji's presentation selector shows. A `<` that only looks like the start of an escape is escaped itself. */
const INVISIBLE =
  /((?![#*\d])\p{Emoji}\ufe0f)|(?![\t\n ])[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cs}\p{Z}\ufff9-\ufffb]|<(?=(?:U\+|0x)[\dA-F]+>)/gu;

export const ESCAPES_EXPLAINED =
  "In code, `<U+200B>` and the like stand for one invisible character, and `<0xE9>` for a byte that is not UTF-8. " +
  "The file holds the character, not the escape.";

/** Decodes UTF-8 and loses nothing: `escapeInvisible` shows the bytes that did not fit. */
export function decodeLosslessly(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (isUtf8(buffer)) return buffer.toString();
  return buffer.toString("latin1").replace(SEQUENCE, (sequence) => {
    const piece = Buffer.from(sequence, "latin1");
    return isUtf8(piece) ? piece.toString() : String.fromCharCode(...[...piece].map((byte) => BYTE_OFFSET + byte));
  });
}

export function escapeInvisible(text: string): string {
  return text.replace(INVISIBLE, (character, emoji?: string) => {
    if (emoji) return emoji;
    const point = character.codePointAt(0)!;
    const hex = (value: number): string => value.toString(16).toUpperCase();
    const isByte = point >= BYTE_OFFSET + 0x80 && point <= BYTE_OFFSET + 0xff;
    return isByte ? `<0x${hex(point - BYTE_OFFSET)}>` : `<U+${hex(point).padStart(4, "0")}>`;
  });
}
