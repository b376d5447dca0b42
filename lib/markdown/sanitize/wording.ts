/** Edits that take the power out of mentions and closing keywords. */
import { blankOut, type Edit, type Span } from "../../system/edits.ts";
import type { Block } from "../scan/blocks.ts";
import type { Run } from "../scan/inlines.ts";
import { matchAt } from "../scan/syntax.ts";
import { BREAK, type Draft, insert } from "./draft.ts";

/** Stands in for code, so that no pattern matches there. */
const CODE = "\0";
const AT_SIGN = /@(?=[\w*~\\[\]`<&\0-])/g;
const NAME = /@[a-z\d][\w-]{0,99}(?<!_)(?:\/[\w-]{0,99}[a-z\d])?/iy;
const MARKS = "[*_~\\\\]*";
const KEYWORD = ["close", "closes", "closed", "fix", "fixes", "fixed", "resolve", "resolves", "resolved"]
  .map((word) => [...word].join(MARKS)).join("|");
const GAP = /(?:[\s:*_~\\[\]<>\0]|&#?[a-z\d]{1,32};?|(?<=<)\/?[a-z]{1,10}(?: [^<>]{0,200}|\/)?(?=>))*/.source;
const SHORT = `(?:[a-z\\d][\\w.\\\\-]{0,100}(?:\\\\?/[\\w.\\\\-]{1,100})?)?#${MARKS}\\d+|GH${MARKS}-${MARKS}\\d+`;
const ADDRESS =
  /(?:(?<=\[)[^[\]]{0,200}\]\(<?)?(?:https?:\/\/|www\.|[\w.]{0,60}\/)\S{0,300}?\/(?:issues|pull)\/\d/.source;
// In HTML an entity needs no semicolon, so a word can start right after one.
const CLOSING = new RegExp(
  `(?:(?<![a-z\\d])|(?=[cfr])(?<=&#?\\w{1,8}))(?:${KEYWORD})(?![a-z\\d])(?=(${GAP})(?:(${SHORT})|${ADDRESS}))`,
  "gi",
);

/** What is true of each offset. */
const enum Place {
  /** Backticks here might not make a code span. */
  Uncertain,
  Plain,
  Address,
}

function mapPlaces(length: number, runs: readonly Run[]): Uint8Array {
  const places = new Uint8Array(length);
  for (const { kind, start, end, tokens } of runs) {
    if (kind !== "html" && !tokens.some((token) => token.kind === "loose_backticks")) {
      places.fill(Place.Plain, start, end);
    }
    for (const token of tokens) places.fill(Place.Uncertain, token.start, token.end);
    for (const token of tokens) if (token.kind === "address") places.fill(Place.Address, token.start, token.end);
  }
  return places;
}

/** Whether the `@` is inside a word, as in an e-mail address or `lodash@4`. */
function isInsideWord(text: string, at: number): boolean {
  // A link or an entity that ends here would leave the `@` at the start of a piece of text.
  return /(?:^|[^\w@&#.+-])[\w.+-]*[a-z\d]$/i.test(text.slice(Math.max(0, at - 80), at));
}

function edits(draft: Draft, prose: string, places: Uint8Array): Edit[] {
  const found: Edit[] = [];
  const asCode = ({ start, end }: Span): Edit | undefined =>
    places.subarray(start, end).every((place) => place === Place.Plain) && draft.isUntrusted({ start, end }) &&
      /[\s(*_"'[|]/.test(prose[start - 1] ?? " ") && !/[\0`@]/.test(prose[end] ?? "")
      ? { start, end, text: `\`${prose.slice(start, end)}\`` }
      : undefined;

  for (const { index } of prose.matchAll(AT_SIGN)) {
    if (places[index] === Place.Address || isInsideWord(prose, index)) continue;
    const name = matchAt(NAME, prose, index);
    const end = index + (name?.length ?? 2);
    if (draft.isTrusted({ start: index, end })) continue;
    // A path such as node_modules/@types/node is kept in one piece.
    const before = /[\w./-]*\/$/.exec(prose.slice(Math.max(0, index - 80), index))?.[0] ?? "";
    const after = before && matchAt(/[\w./-]{0,200}\w|/y, prose, end)!;
    found.push(name && asCode({ start: index - before.length, end: end + after.length }) || insert(index + 1, BREAK));
  }

  for (const { 0: keyword, 1: gap, 2: reference, index } of prose.matchAll(CLOSING)) {
    const start = index + keyword.length + gap.length;
    const end = start + (reference ?? matchAt(/\S{0,300}?\/\d+|/y, prose, start)!).length;
    if (draft.isTrusted({ start: index, end: index + keyword.length }) && draft.isTrusted({ start, end })) continue;
    const isDirect = reference && /^[: ]+$/.test(gap) && !reference.includes("\\");
    found.push(isDirect && asCode({ start, end }) || insert(index + 1, BREAK));
  }
  return found;
}

/** A code span where that is certain to work, and otherwise a character that shows as nothing. */
export function wordingEdits(draft: Draft, blocks: readonly Block[], runs: readonly Run[]): Edit[] {
  const code = [...blocks, ...runs.flatMap(({ tokens }) => tokens)].filter(({ kind }) => kind === "code");
  return edits(draft, blankOut(draft.text, code, CODE), mapPlaces(draft.text.length, runs));
}

/** For text that is not markdown: backticks protect nothing there. */
export function plainWordingEdits(draft: Draft): Edit[] {
  return edits(draft, draft.text, new Uint8Array(draft.text.length));
}
