/** What an image is, by its first bytes. A model refuses the whole prompt over one image that it cannot take. */

import { Buffer } from "node:buffer";

export interface Format {
  readonly type: "png" | "jpeg" | "gif" | "webp";
  readonly width: number;
  readonly height: number;
}

/** In pixels: the most that Claude's API takes. */
export const MAX_SIDE = 8000;

function jpegFormat(data: Buffer): Format | undefined {
  for (let at = 2; data[at] === 0xff; at += 2 + data.readUInt16BE(at + 2)) {
    const marker = data[at + 1];
    const startsFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (startsFrame) return { type: "jpeg", height: data.readUInt16BE(at + 5), width: data.readUInt16BE(at + 7) };
  }
}

function webpFormat(data: Buffer): Format {
  const type = "webp";
  const chunk = data.toString("latin1", 12, 16);
  if (chunk === "VP8X") return { type, width: data.readUIntLE(24, 3) + 1, height: data.readUIntLE(27, 3) + 1 };
  if (chunk === "VP8 ") return { type, width: data.readUInt16LE(26) & 0x3fff, height: data.readUInt16LE(28) & 0x3fff };
  const sides = data.readUInt32LE(21);
  return { type, width: (sides & 0x3fff) + 1, height: (sides >> 14 & 0x3fff) + 1 };
}

/** `undefined` for any other kind of file, and for one that ends within its header. */
export function formatOf(bytes: Uint8Array): Format | undefined {
  const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = data.toString("latin1", 0, 12);
  try {
    if (head.startsWith("\x89PNG")) return { type: "png", width: data.readUInt32BE(16), height: data.readUInt32BE(20) };
    if (head.startsWith("GIF8")) return { type: "gif", width: data.readUInt16LE(6), height: data.readUInt16LE(8) };
    if (head.startsWith("\xff\xd8")) return jpegFormat(data);
    if (head.startsWith("RIFF") && head.endsWith("WEBP")) return webpFormat(data);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}
