/** Edits that take the power out of mentions and closing keywords. */
import type { Edit } from "../../system/edits.ts";
import { matchAt } from "../scan/syntax.ts";
import { BREAK, insert } from "./draft.ts";
import type { ScannedDraft } from "./scanned_draft.ts";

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

/** Whether the `@` is inside a word, as in an e-mail address or `lodash@4`. */
function isInsideWord(text: string, at: number): boolean {
  // A link or an entity that ends here would leave the `@` at the start of a piece of text.
  return /(?:^|[^\w@&#.+-])[\w.+-]*[a-z\d]$/i.test(text.slice(Math.max(0, at - 80), at));
}

function mentionEdits(scanned: ScannedDraft): Edit[] {
  const { draft, prose } = scanned;
  const found: Edit[] = [];
  for (const { index } of prose.matchAll(AT_SIGN)) {
    if (scanned.isInAddress(index) || isInsideWord(prose, index)) continue;
    const name = matchAt(NAME, prose, index);
    const end = index + (name?.length ?? 2);
    if (draft.isTrusted({ start: index, end })) continue;
    // A path such as node_modules/@types/node is kept in one piece.
    const before = /[\w./-]*\/$/.exec(prose.slice(Math.max(0, index - 80), index))?.[0] ?? "";
    const after = before && matchAt(/[\w./-]{0,200}\w|/y, prose, end)!;
    const asCode = name ? scanned.asCode({ start: index - before.length, end: end + after.length }) : undefined;
    found.push(asCode ?? insert(index + 1, BREAK));
  }
  return found;
}

function closingKeywordEdits(scanned: ScannedDraft): Edit[] {
  const { draft, prose } = scanned;
  const found: Edit[] = [];
  for (const { 0: keyword, 1: gap, 2: reference, index } of prose.matchAll(CLOSING)) {
    const start = index + keyword.length + gap.length;
    const end = start + (reference ?? matchAt(/\S{0,300}?\/\d+|/y, prose, start)!).length;
    if (draft.isTrusted({ start: index, end: index + keyword.length }) && draft.isTrusted({ start, end })) continue;
    const isDirect = reference && /^[: ]+$/.test(gap) && !reference.includes("\\");
    const asCode = isDirect ? scanned.asCode({ start, end }) : undefined;
    found.push(asCode ?? insert(index + 1, BREAK));
  }
  return found;
}

/** A code span where that is certain to work, and otherwise a character that shows as nothing. */
export function mentionAndKeywordEdits(scanned: ScannedDraft): Edit[] {
  return [...mentionEdits(scanned), ...closingKeywordEdits(scanned)];
}
