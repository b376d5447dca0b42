/** A draft with its code and addresses found, which says where a few words can be made inert by backticks. */
import { blankOut, type Edit, type Span } from "../../system/edits.ts";
import type { Block } from "../scan/blocks.ts";
import type { Run } from "../scan/inlines.ts";
import type { Draft } from "./draft.ts";

/** Stands in for code, so that no pattern matches there. */
const CODE = "\0";

/** What an offset lies in. */
const enum OffsetKind {
  /** Backticks here might not make a code span. */
  Uncertain,
  Plain,
  Address,
}

/** Without blocks and runs, as for a title, the draft is not markdown and backticks protect nothing. */
export class ScannedDraft {
  /** The draft's text with its code blanked out. */
  readonly prose: string;
  readonly #kinds: Uint8Array;

  constructor(readonly draft: Draft, readonly blocks: readonly Block[] = [], runs: readonly Run[] = []) {
    const code = [...blocks, ...runs.flatMap(({ tokens }) => tokens)].filter(({ kind }) => kind === "code");
    this.prose = blankOut(draft.text, code, CODE);
    const kinds = this.#kinds = new Uint8Array(draft.text.length);
    for (const { kind, start, end, tokens } of runs) {
      const isPlain = kind !== "html" && !tokens.some((token) => token.kind === "loose_backticks");
      if (isPlain) kinds.fill(OffsetKind.Plain, start, end);
      for (const token of tokens) kinds.fill(OffsetKind.Uncertain, token.start, token.end);
      for (const token of tokens) if (token.kind === "address") kinds.fill(OffsetKind.Address, token.start, token.end);
    }
  }

  isInAddress(offset: number): boolean {
    return this.#kinds[offset] === OffsetKind.Address;
  }

  /** The edit that makes the span code, where that is certain to work. */
  asCode({ start, end }: Span): Edit | undefined {
    const { prose } = this;
    const isPlain = this.#kinds.subarray(start, end).every((kind) => kind === OffsetKind.Plain);
    const standsAlone = /[\s(*_"'[|]/.test(prose[start - 1] ?? " ") && !/[\0`@]/.test(prose[end] ?? "");
    if (!isPlain || !standsAlone || !this.draft.isUntrusted({ start, end })) return undefined;
    return { start, end, text: `\`${prose.slice(start, end)}\`` };
  }
}
