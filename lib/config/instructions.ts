/** AGENTS.md and its kin, gathered the same way for every back end. */
import type { Config } from "./config.ts";
import { collect, type Problem } from "./problems.ts";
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

/** One file from each folder between the root and the files at `paths`, within `settings.max_bytes` in all. */
export async function gatherInstructions(
  root: string,
  paths: readonly string[],
  settings: Config["instructions"],
): Promise<Instructions> {
  const { files, cut, warnings }: Instructions = { files: [], cut: [], warnings: [] };
  let left = settings.max_bytes;
  for (const folder of foldersOf(paths)) {
    for (const name of ["AGENTS.override.md", "AGENTS.md", ...settings.fallback_names]) {
      const path = folder + name;
      const known = warnings.length;
      const text = (await collect(warnings, () => readTextFile(root, path, MAX_BYTES), "warning"))?.trim();
      if (warnings.length > known) cut.push(path);
      if (!text) continue;
      // encodeInto stops before a character that does not fit whole.
      const { read, written } = new TextEncoder().encodeInto(text, new Uint8Array(left));
      if (read) files.push({ path, text: text.slice(0, read) });
      if (read < text.length) cut.push(path);
      left = read < text.length ? 0 : left - written;
      break;
    }
  }
  return { files, cut, warnings };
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
