/** The text files of a checkout. They are read from disk, since a run without an agent may not start git. */

import ignore from "ignore";
import { isVendored } from "./roles.ts";
import type { TextFile } from "./survey.ts";

/** Folders are read from the top down, so what a limit leaves out is what lies deepest. */
const MOST_FILES = 50_000;
const MOST_CHARACTERS = 250_000_000;
/** A larger file is data or generated. */
const MOST_FILE_BYTES = 2 * 1024 * 1024;

export interface CheckoutFiles {
  files: TextFile[];
  /** False if a limit was reached. */
  whole: boolean;
}

/** The rules of the `.gitignore` in `folder`, which is empty or ends in a slash. */
interface IgnoreFile {
  folder: string;
  rules: ignore.Ignore;
}

/** Leaves out links, hidden folders, other repositories, vendored code, and what git ignores. */
export function readCheckoutFiles(root: string): CheckoutFiles {
  const files: TextFile[] = [];
  let characters = 0;
  for (const path of pathsUnder(root)) {
    if (files.length >= MOST_FILES || characters >= MOST_CHARACTERS) return { files, whole: false };
    const text = textOf(`${root}/${path}`);
    if (text === undefined) continue;
    files.push({ path, text });
    characters += text.length;
  }
  return { files, whole: true };
}

function* pathsUnder(root: string): Generator<string> {
  const queue: { folder: string; above: IgnoreFile[] }[] = [{ folder: "", above: [] }];
  for (const { folder, above } of queue) {
    const entries = readable(() => [...Deno.readDirSync(`${root}/${folder}`)]) ?? [];
    if (folder && entries.some(({ name }) => name === ".git")) continue;
    const hasRules = entries.some(({ name, isFile }) => isFile && name === ".gitignore");
    const rules = hasRules && textOf(`${root}/${folder}.gitignore`);
    const ignoreFiles = rules
      ? [{ folder, rules: ignore({ ignoreCase: false, allowRelativePaths: true }).add(rules) }, ...above]
      : above;
    for (const { name, isFile, isDirectory } of entries.sort((a, b) => a.name < b.name ? -1 : 1)) {
      const path = isDirectory ? `${folder}${name}/` : folder + name;
      if (name.startsWith(".") || isVendored(path) || isIgnored(path, ignoreFiles)) continue;
      if (isDirectory) queue.push({ folder: path, above: ignoreFiles });
      else if (isFile) yield path;
    }
  }
}

/** The nearest file with a rule for the path decides. */
function isIgnored(path: string, nearestFirst: readonly IgnoreFile[]): boolean {
  const verdicts = nearestFirst.map(({ folder, rules }) => rules.test(path.slice(folder.length)));
  return verdicts.find(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false;
}

function textOf(path: string): string | undefined {
  const bytes = readable(() => Deno.statSync(path).size > MOST_FILE_BYTES ? undefined : Deno.readFileSync(path));
  return bytes && !bytes.subarray(0, 8000).includes(0) ? new TextDecoder().decode(bytes) : undefined;
}

/** A ranking is a hint, so an entry that cannot be read, such as one whose name is not UTF-8, is only left out of it. */
function readable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.PermissionDenied) return undefined;
    throw error;
  }
}
