/** Edits that keep text from linking to an issue by accident. Each link leaves an entry on that issue, for good. */
import type { Edit } from "../../system/edits.ts";
import { quietAddress } from "../quiet_links.ts";
import type { Place } from "../references.ts";
import { BREAK, insert } from "./draft.ts";
import type { ScannedDraft } from "./scanned_draft.ts";

/** The issues and pull requests of one repository to which untrusted text may link. */
export interface Linkable extends Place {
  readonly numbers: readonly number[];
}

const REPOSITORY = /[a-z\d][\w-]{0,99}\/[\w.-]{1,100}/.source;
/** What follows a link starts a new piece of text, even in the middle of a word. */
const AFTER_LINK = /(?<=(?:@|:\/\/|www\.)[\w.-]{1,100})/.source;
/** GitHub looks for references after it has read the markdown, so a backslash protects nothing. */
const SHORT = new RegExp(
  `(?:(?<![a-z\\d/.-])(${REPOSITORY})\\\\?#|(?=[#g])(?:(?<![a-z\\d])(?<!&(?=#))|${AFTER_LINK})(?:#|GH\\\\?-))(\\d+)(?=https?:|[^a-z\\d]|$)`,
  "gi",
);
/** In "finding #1" the number is a place in a list, even if the agent was shown issue 1 too. */
const COUNTED_THINGS = `approach assumption attempt case comment concern criterion example finding frame goal hunk
  hypothesis item line nit observation option part phase point priority question reason remark requirement risk round rule
  scenario step suggestion test`.split(/\s+/);
const COUNTED_THING = new RegExp(`\\b(?:${COUNTED_THINGS.join("|")})s?[ *_]+$`, "i");

function isLinkable({ repository, numbers }: Linkable, named: string, digits: string): boolean {
  return named.toLowerCase() === repository.toLowerCase() && numbers.includes(Number(digits));
}

function* shortEdits(scanned: ScannedDraft, linkable: Linkable): Generator<Edit> {
  const { prose, draft } = scanned;
  for (const { 0: whole, 1: repository = linkable.repository, 2: digits, index: start } of prose.matchAll(SHORT)) {
    const end = start + whole.length;
    if (draft.isTrusted({ start, end }) || scanned.isInAddress(start)) continue;
    const isCount = whole[0] === "#" && COUNTED_THING.test(prose.slice(Math.max(0, start - 30), start));
    if (!isCount && isLinkable(linkable, repository, digits)) continue;
    yield scanned.asCode({ start, end }) ?? insert(end - digits.length, BREAK);
  }
}

function* addressEdits({ prose, draft }: ScannedDraft, linkable: Linkable): Generator<Edit> {
  const ownServer = RegExp.escape(linkable.serverUrl.replace(/^https?:\/\//, ""));
  const address = new RegExp(
    `((?:https?://(?:www\\.)?|www\\.)(?:github\\.com|${ownServer}))/(${REPOSITORY})/((?:issues|pull|discussions)/(\\d+)(?:/\\w+)*)`,
    "gi",
  );
  for (const { 0: whole, 1: serverUrl, 2: repository, 3: path, 4: digits, index: start } of prose.matchAll(address)) {
    const end = start + whole.length;
    if (draft.isTrusted({ start, end }) || isLinkable(linkable, repository, digits)) continue;
    yield { start, end, text: quietAddress({ serverUrl, repository }, path) };
  }
}

/** A number becomes code, and an address one that still leads there. */
export function issueLinkEdits(scanned: ScannedDraft, linkable: Linkable | undefined): Edit[] {
  return linkable ? [...shortEdits(scanned, linkable), ...addressEdits(scanned, linkable)] : [];
}
