/** Reading what agents and services send, in bounded memory. */

import { AgentError } from "./agent.ts";

/** The largest message is Codex repeating the prompt, with up to 20 MiB of images in base64. */
export const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;

/** The stream as text; undefined, and the stream is cancelled, if it is longer than `maxBytes`. */
export async function readText(
  stream: AsyncIterable<Uint8Array> | null,
  maxBytes: number,
): Promise<string | undefined> {
  const decoder = new TextDecoder();
  let text = "";
  let size = 0;
  for await (const chunk of stream ?? []) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    text += decoder.decode(chunk, { stream: true });
  }
  return text + decoder.decode();
}

export type Json = Readonly<Record<string, unknown>>;

/** One JSON object a line. Other lines, such as a wrapper's banner, are skipped. */
export async function* jsonLines(
  stream: AsyncIterable<Uint8Array>,
  maxLineBytes = MAX_MESSAGE_BYTES,
): AsyncGenerator<Json> {
  const decoder = new TextDecoder();
  let line = "";
  let size = 0;
  for await (const chunk of stream) {
    for (let from = 0; from < chunk.length;) {
      const newline = chunk.indexOf(10, from);
      const to = newline < 0 ? chunk.length : newline;
      size += to - from;
      if (size > maxLineBytes) throw new AgentError("answer_too_large", `One message was over ${maxLineBytes} bytes.`);
      line += decoder.decode(chunk.subarray(from, to), { stream: newline < 0 });
      from = to + 1;
      if (newline < 0) break;
      const message = parseObject(line);
      [line, size] = ["", 0];
      if (message) yield message;
    }
  }
  const last = parseObject(line + decoder.decode());
  if (last) yield last;
}

export function parseObject(text: string): Json | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null && !Array.isArray(value) ? value as Json : undefined;
  } catch {
    return undefined;
  }
}

/** The value at a dotted path. Messages come from other programs, so no shape is taken for granted. */
export function valueAt(value: unknown, path: string): unknown {
  return path.split(".").reduce((parent, key) => (parent as Json | undefined)?.[key], value);
}

export function textAt(value: unknown, path: string): string | undefined {
  const found = valueAt(value, path);
  return typeof found === "string" ? found : undefined;
}

export function countAt(value: unknown, path: string): number {
  const found = valueAt(value, path);
  return typeof found === "number" ? found : 0;
}

export function listAt(value: unknown, path: string): unknown[] {
  const found = valueAt(value, path);
  return Array.isArray(found) ? found : [];
}
