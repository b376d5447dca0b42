/** A whole comment while it is being made safe: one text that knows which of its characters are untrusted. */
import { applyEdits, type Edit, type Span } from "../../system/edits.ts";
import type { Part } from "../parts.ts";

/** Shows as nothing, and ends a word for every parser, in text, HTML and code alike. */
export const BREAK = "\u200b";

export class Draft {
  /** For each offset, how many untrusted characters come before it. */
  readonly #before: Uint32Array;

  /** `origins` has a `t` for each trusted character of the text and a `u` for each other. */
  private constructor(readonly text: string, private readonly origins: string) {
    this.#before = new Uint32Array(text.length + 1);
    for (let at = 0; at < text.length; at++) this.#before[at + 1] = this.#before[at] + (origins[at] === "u" ? 1 : 0);
  }

  static of(parts: readonly Part[]): Draft {
    const origins = parts.map(({ text, trusted }) => (trusted ? "t" : "u").repeat(text.length));
    return new Draft(parts.map(({ text }) => text).join(""), origins.join(""));
  }

  /** Neighbours of the same origin come as one part. */
  get parts(): Part[] {
    return Array.from(this.origins.matchAll(/t+|u+/g), ({ 0: run, index }) => ({
      text: this.text.slice(index, index + run.length),
      trusted: run[0] === "t",
    }));
  }

  #untrustedIn({ start, end }: Span): number {
    return this.#before[Math.min(end, this.text.length)] - this.#before[start];
  }

  isTrusted(span: Span): boolean {
    return this.#untrustedIn(span) === 0;
  }

  isUntrusted(span: Span): boolean {
    return this.#untrustedIn(span) === span.end - span.start;
  }

  /** What an edit writes is untrusted, so the next round checks it like the rest. */
  edit(edits: readonly Edit[]): Draft {
    const origins = edits.map((edit) => ({ ...edit, text: "u".repeat(edit.text.length) }));
    return new Draft(applyEdits(this.text, edits), applyEdits(this.origins, origins));
  }
}

export function insert(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}
