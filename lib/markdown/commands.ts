/** Commands and mentions in a comment. The router reads every event with this, so it imports little. */
import { blankOut } from "../system/edits.ts";
import { nearest } from "../system/nearest.ts";
import { findRegions } from "./scan/regions.ts";

export interface Command {
  /** What follows `/oz-`, in lower case. */
  readonly name: string;
  /** The rest of the line as written, without any punctuation that clings to the command. */
  readonly argument: string;
}

const COMMAND =
  /(?<![\p{L}\p{N}/\\.~=#&%@$}<+-]|[\p{L}\p{N}]_|\]\()\/oz-([a-z\d]+(?:-[a-z\d]+)*)(?![\p{L}\p{N}/-]|[._]+[\p{L}\p{N}])[.,:;!?*_)"']*/giu;
const MENTION = /(?<![\p{L}\p{N}/]|[\p{L}\p{N}]_)@([a-z\d]+(?:[-_]+[a-z\d]+)*)(?![\p{L}\p{N}@/-]|[._]+[\p{L}\p{N}])/giu;

/** What the author says in their own voice: code, quotations and comments become spaces, and the rest stays in place. */
export function spokenText(body: string): string {
  const { code, comments, quotes } = findRegions(body);
  return blankOut(body, [...code, ...comments, ...quotes], " ");
}

function spokenWords(body: string): string {
  return spokenText(body).replace(/(?::\/\/|\bwww\.)[^\s<>]*/gi, (address) => " ".repeat(address.length));
}

function spokenCommands(body: string): RegExpExecArray[] {
  return /\/oz-/i.test(body) ? [...spokenWords(body).matchAll(COMMAND)] : [];
}

const nameOf = ([, name]: RegExpExecArray): string => name.toUpperCase().toLowerCase();

/** The one of these commands that the comment misspells. */
export function findNearMiss(body: string, names: readonly string[]): string | undefined {
  return spokenCommands(body).slice(0, 10).map((found) => nearest(nameOf(found), names)).find(Boolean);
}

/** The first of these commands in the comment. */
export function findCommand(body: string, names: readonly string[]): Command | undefined {
  const match = spokenCommands(body).find((found) => names.includes(nameOf(found)));
  if (!match) return undefined;
  const [argument] = body.slice(match.index + match[0].length).split(/[\r\n]/, 1);
  return { name: nameOf(match), argument: argument.trim() };
}

function spokenNames(body: string): string[] {
  return body.includes("@") ? Array.from(spokenWords(body).matchAll(MENTION), ([, name]) => name.toLowerCase()) : [];
}

export function mentions(body: string, handle: string): boolean {
  // People call an app by its name, without the suffix that its login has.
  return spokenNames(body).includes(handle.toLowerCase().replace(/^@|\[bot\]$/g, ""));
}
