/** AGENTS.md and its kin, gathered the same way for every back end. */
import { posix } from "node:path";
import { blankOut } from "../../system/edits.ts";
import { findRegions } from "../../markdown/scan/regions.ts";
import type { Config } from "../config.ts";
import { collect, type Problem } from "../problems.ts";
import { readTextFile } from "./text_file.ts";

export interface Instructions {
  /** From the root down. */
  files: { path: string; text: string }[];
  /** The paths of files that were shortened or left out: over the budget, or unreadable. */
  cut: string[];
  /** Why each unreadable file was left out. */
  warnings: Problem[];
}

/** Far over any budget, so that a long file is shortened rather than refused. */
const MAX_BYTES = 8 * 1024 * 1024;

const MAX_IMPORT_DEPTH = 5;
/** How many `@` words in one file are looked up. */
const MAX_IMPORTS = 100;

/** The names that a folder's instructions may have, the one that wins first. */
export function instructionNames(settings: Config["instructions"]): string[] {
  return ["AGENTS.override.md", "AGENTS.md", ...settings.fallback_names];
}

/**
 * One file from each folder between the root and the files at `paths`, each followed by the files that it imports, within
 * `settings.max_bytes` in all.
 */
export async function gatherInstructions(
  root: string,
  paths: readonly string[],
  settings: Config["instructions"],
): Promise<Instructions> {
  const { files, cut, warnings }: Instructions = { files: [], cut: [], warnings: [] };
  const taken = new Set<string>();
  let left = settings.max_bytes;

  /** Resolves to whether the file has any text. */
  async function take(path: string, depth: number): Promise<boolean> {
    if (taken.has(path)) return true;
    const known = warnings.length;
    const text = (await collect(warnings, () => readTextFile(root, path, MAX_BYTES), "warning"))?.trim();
    if (warnings.length > known) cut.push(path);
    if (!text) return false;
    taken.add(path);
    // encodeInto stops before a character that does not fit whole.
    const { read, written } = new TextEncoder().encodeInto(text, new Uint8Array(left));
    if (read) files.push({ path, text: text.slice(0, read) });
    if (read < text.length) cut.push(path);
    left = read < text.length ? 0 : left - written;

    for (const imported of await importsOf(root, path, text.slice(0, read))) {
      if (depth < MAX_IMPORT_DEPTH) await take(imported, depth + 1);
      else if (!taken.has(imported)) cut.push(imported);
    }
    return true;
  }

  for (const folder of foldersOf(paths)) {
    for (const name of instructionNames(settings)) if (await take(folder + name, 0)) break;
  }
  return { files, cut, warnings };
}

/** The repository's files that the text names as `@path`, outside code. Any other `@` word is a login or a package. */
async function importsOf(root: string, file: string, text: string): Promise<string[]> {
  if (!text.includes("@")) return [];
  const { code, comments } = findRegions(text);
  const words = blankOut(text, [...code, ...comments], " ").matchAll(/(?<![^\s(*])@((?:\\ |[^\s()*])+)/g);
  const paths = Array.from(words, ([, word]) => word.replace(/#.*|(?<![.,;:!?])[.,;:!?]+$/g, "").replaceAll("\\ ", " "))
    .filter((word) => !/^[/~]/.test(word))
    .map((word) => posix.join(posix.dirname(file), word))
    .filter((path) => !path.split(/[\\/]/).some((part) => part === ".." || part === ".git"));
  const found: string[] = [];
  for (const path of [...new Set(paths)].slice(0, MAX_IMPORTS)) {
    const entry = await Deno.lstat(`${root}/${path}`).catch(() => undefined);
    if (entry && !entry.isDirectory) found.push(path);
  }
  return found;
}

/** Each with its final slash, the shallowest first. */
function foldersOf(paths: readonly string[]): string[] {
  const folders = new Set([""]);
  for (const path of paths) {
    const parts = path.split("/").slice(0, -1).filter((part) => part !== "" && part !== ".");
    if (parts.includes("..")) continue;
    let folder = "";
    for (const part of parts) folders.add(folder += `${part}/`);
  }
  return [...folders].sort((a, b) => a.split("/").length - b.split("/").length || (a < b ? -1 : 1));
}
