/** Giving a pull request's checkout the default branch's agent settings and instructions in place of its own. */

import { steersAgents } from "../config/protected_paths.ts";
import { isFileMode, removal } from "./changes.ts";
import { type IndexFile, toBytes } from "./index_file.ts";
import type { Entry, Store } from "./store.ts";

/** Gives the paths that now differ from the commit. */
export async function swapInstructions(
  store: Store,
  index: IndexFile,
  committed: readonly Entry[],
  conflicts: readonly string[] = [],
): Promise<string[]> {
  const own = committed.filter(({ path }) => steersAgents(path));
  const governing = await Promise.all(
    (await store.entries(store.head)).filter(({ path }) => steersAgents(path))
      .map((entry) => ({ ...entry, path: toBytes(entry.path) }))
      .map((entry) => conflicts.includes(entry.path) && isFileMode(entry.mode) ? flagConflict(store, entry) : entry),
  );
  await index.set([...own.map(removal), ...governing]);
  return own.filter(({ id, path }) => !governing.some((entry) => entry.path === path && entry.id === id))
    .map(({ path }) => path);
}

/** With a marker in the file, even choosing the version that is shown takes an edit, and so can be told from neglect. */
async function flagConflict(store: Store, entry: Entry): Promise<Entry> {
  const text = await store.text(["cat-file", "blob", entry.id]);
  const input = `${text}\n<<<<<<< This file is in conflict. Write it whole, without this line.\n`;
  return { ...entry, id: await store.text(["hash-object", "-w", "--stdin"], { input }) };
}
