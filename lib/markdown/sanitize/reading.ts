/** The ways to make a few words of a comment inert without changing how they read. */
import { blankOut, type Edit, type Span } from "../../system/edits.ts";
import type { Block } from "../scan/blocks.ts";
import type { Run } from "../scan/inlines.ts";
import type { Draft } from "./draft.ts";

/** Stands in for code, so that no pattern matches there. */
const CODE = "\0";

/** What is true of each offset. */
const enum Ground {
  /** Backticks here might not make a code span. */
  Uncertain,
  Plain,
  Address,
}

/** A draft as its reader sees it. Without blocks and runs it is not markdown, and backticks protect nothing. */
export class Reading {
  /** The draft's text with its code blanked out. */
  readonly prose: string;
  readonly #ground: Uint8Array;

  constructor(readonly draft: Draft, readonly blocks: readonly Block[] = [], runs: readonly Run[] = []) {
    const code = [...blocks, ...runs.flatMap(({ tokens }) => tokens)].filter(({ kind }) => kind === "code");
    this.prose = blankOut(draft.text, code, CODE);
    const ground = this.#ground = new Uint8Array(draft.text.length);
    for (const { kind, start, end, tokens } of runs) {
      const isPlain = kind !== "html" && !tokens.some((token) => token.kind === "loose_backticks");
      if (isPlain) ground.fill(Ground.Plain, start, end);
      for (const token of tokens) ground.fill(Ground.Uncertain, token.start, token.end);
      for (const token of tokens) if (token.kind === "address") ground.fill(Ground.Address, token.start, token.end);
    }
  }

  isInAddress(offset: number): boolean {
    return this.#ground[offset] === Ground.Address;
  }

  /** The edit that makes the span code, where that is certain to work. */
  asCode({ start, end }: Span): Edit | undefined {
    const { prose } = this;
    const isPlain = this.#ground.subarray(start, end).every((ground) => ground === Ground.Plain);
    const standsAlone = /[\s(*_"'[|]/.test(prose[start - 1] ?? " ") && !/[\0`@]/.test(prose[end] ?? "");
    if (!isPlain || !standsAlone || !this.draft.isUntrusted({ start, end })) return undefined;
    return { start, end, text: `\`${prose.slice(start, end)}\`` };
  }
}
