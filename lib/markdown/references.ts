/** The issues of one repository that a text refers to. */
import { blankOut } from "../system/edits.ts";
import { findRegions } from "./scan/regions.ts";

export interface IssueReference {
  readonly number: number;
  /** Whether a closing keyword stands before any of the references to it. */
  readonly closing: boolean;
}

export interface Place {
  /** `owner/name` */
  readonly repository: string;
  readonly serverUrl: string;
}

const LINK = /\[[^[\]]*\]\(<?(?<target>[^\s()<>]*)>?(?: "[^"()]*")?\)/.source;
const ADDRESS = /(?<address>https?:\/\/[^\s<>()[\]]+)/.source;
const SHORT =
  /(?<![\p{L}\p{N}&/.-]|[\p{L}\p{N}]_)(?:(?<name>[a-z\d][\w-]{0,99}\/[\w.-]{1,100})?#|GH-)(?<digits>\d{1,10})(?![\p{L}\p{N}]|_[\p{L}\p{N}])/u
    .source;
const REFERENCE = new RegExp(`${LINK}|${ADDRESS}|${SHORT}`, "giu");
const KEYWORD = /(?<![a-z\d])(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)[*_]*[: \t][: \t*_<]*$/i;
/** Issue numbers are 32-bit integers in GitHub's GraphQL API, which refuses a larger one. */
const LARGEST = 2 ** 31 - 1;

function numberInAddress(address: string, { repository, serverUrl }: Place): number | undefined {
  const bare = (url: string): string => url.toLowerCase().replace(/^https?:\/\/(?:www\.)?/, "");
  const path = `/${repository.toLowerCase()}/issues/`;
  const prefix = address.startsWith("/") ? path : bare(serverUrl).replace(/\/$/, "") + path;
  if (!bare(address).startsWith(prefix)) return undefined;
  const digits = /^\d+(?![a-z\d])/.exec(bare(address).slice(prefix.length));
  return digits ? Number(digits[0]) : undefined;
}

function numberIn(match: RegExpExecArray, place: Place): number | undefined {
  // A link's label is left alone: release notes are full of `[#12](another repository)`.
  const { target, address = target, name = place.repository, digits } = match.groups!;
  if (address !== undefined) return numberInAddress(address, place);
  return name.toLowerCase() === place.repository.toLowerCase() ? Number(digits) : undefined;
}

/** Each issue once, in order of first appearance. Code and HTML comments do not count; quotations do. */
export function findIssueReferences(text: string, place: Place): IssueReference[] {
  const { code, comments } = findRegions(text);
  const prose = blankOut(text, [...code, ...comments], "\0");
  const found = new Map<number, boolean>();
  for (const match of prose.matchAll(REFERENCE)) {
    const number = numberIn(match, place);
    if (!number || number > LARGEST) continue;
    found.set(number, found.get(number) || KEYWORD.test(prose.slice(Math.max(0, match.index - 40), match.index)));
  }
  return Array.from(found, ([number, closing]) => ({ number, closing }));
}
