/** Reading a whole comment, editing what is dangerous, and reading it again until nothing is left to edit. */
import type { Edit } from "../../system/edits.ts";
import { redactions } from "../../system/secrets.ts";
import type { Part } from "../parts.ts";
import { type BlockReader, readBlocks } from "../scan/blocks.ts";
import { readRuns, type Run } from "../scan/inlines.ts";
import { readTag } from "../scan/syntax.ts";
import { botCommandEdits } from "./bot_commands.ts";
import { BREAK, Draft, insert } from "./draft.ts";
import { containFences, jointFenceEdits } from "./fences.ts";
import { issueLinkEdits, type Linkable } from "./issue_links.ts";
import { acceptsHtml, labelsIn, markupEdits, pipeEdits } from "./markup.ts";
import { mentionAndKeywordEdits } from "./mentions_and_keywords.ts";
import { ScannedDraft } from "./scanned_draft.ts";

/** What the text may hold, and what comes after it. */
interface Bounds {
  readonly secrets: readonly string[];
  readonly linkable?: Linkable;
  readonly ending: string;
}

const ROUNDS = 14;
const VOID_TAGS = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

/** Tags for the elements that trusted text left open. */
function closingTags(text: string, runs: readonly Run[]): string {
  const open: string[] = [];
  for (const { kind, start, end } of runs.flatMap(({ tokens }) => tokens)) {
    if (kind !== "tag") continue;
    const { name, closes } = readTag(text.slice(start, end));
    if (!closes && !VOID_TAGS.test(name)) open.push(name);
    else if (closes && open.includes(name)) open.length = open.lastIndexOf(name);
  }
  return open.reverse().map((name) => `\n\n</${name}>`).join("");
}

function closingFence(text: string, reader: BlockReader): string {
  const fence = reader.openFence();
  if (!fence) return "";
  const lineBreak = /[\r\n]$/.test(text) ? "" : "\n";
  return lineBreak + fence.prefix + fence.marker;
}

/** `undefined` if the edits do not come to an end. */
function editUntilSafe(parts: readonly Part[], { secrets, linkable, ending }: Bounds): string | undefined {
  const reserved = labelsIn(parts.map(({ text, trusted }) => trusted ? text : "").join("") + ending);
  let draft = Draft.of(containFences(parts));
  for (let round = 0; round < ROUNDS; round++) {
    const { text } = draft;
    const reader = readBlocks(text, (start) => draft.isTrusted({ start, end: start + 2 }));
    const { blocks, disputes } = reader;
    const runs = readRuns(text, blocks, (token) => acceptsHtml(draft, token));
    const mayDefine = (text + ending).includes("]:");
    const scanned = new ScannedDraft(draft, blocks, runs);
    // Each step relies on the ones before it having nothing to do.
    const steps: (() => Edit[])[] = [
      () => disputes.map((start) => insert(start, BREAK)),
      () => blocks.flatMap((block) => jointFenceEdits(draft, block)),
      () => blocks.flatMap((block) => block.kind === "row" ? pipeEdits(draft, block) : []),
      () => runs.flatMap((run) => markupEdits(draft, run, reserved, mayDefine)),
      () => botCommandEdits(scanned),
      () => mentionAndKeywordEdits(scanned),
      () => issueLinkEdits(scanned, linkable),
      () => redactions(text, secrets),
    ];
    const edits = steps.values().map((step) => step()).find((edits) => edits.length);
    if (!edits) return text + closingFence(text, reader) + closingTags(text, runs);
    // An edit can turn a line into a fence.
    draft = Draft.of(containFences(draft.edit(edits).parts));
  }
  return undefined;
}

/** The text on one line, with the full-width twins of ASCII's punctuation, which mean nothing to markdown. */
function flatten({ text }: Part): Part {
  const twin = (mark: string): string => String.fromCharCode(mark.charCodeAt(0) + 0xfee0);
  return { text: text.replace(/\s+/g, " ").replace(/[!-/:-@[-`{-~]/g, twin), trusted: false };
}

/** Takes parts whose origins alternate. Whatever is written after the result and a blank line stands on its own. */
export function defuse(parts: readonly Part[], bounds: Bounds): string {
  // Only a text built for it keeps turning up new dangers. It loses its formatting.
  return editUntilSafe(parts, bounds) ??
    editUntilSafe(parts.map((part) => part.trusted ? part : flatten(part)), bounds) ??
    flatten({ text: Draft.of(parts).text, trusted: false }).text.trim();
}
