/** What the agent changed in its own index, and not on disk. */

import { isFileMode, ORDINARY, removal } from "./changes.ts";
import type { IndexFile } from "./index_file.ts";
import type { Snapshot } from "./snapshot.ts";
import type { Entry } from "./store.ts";

type Committed = ReadonlyMap<string, Entry>;

/** @param stored the files on disk, as git would store them */
export async function stagedChanges(stored: IndexFile, snapshot: Snapshot, committed: Committed): Promise<Entry[]> {
  return [...await withStagedModes(stored, snapshot, committed), ...await untracked(snapshot, committed)];
}

/** The files whose executable bit the agent changed, as `git add --chmod=+x` does. */
async function withStagedModes(stored: IndexFile, { staged }: Snapshot, committed: Committed): Promise<Entry[]> {
  const restaged = [...staged?.values() ?? []]
    .filter(({ mode, path }) => isFileMode(mode) && mode !== (committed.get(path)?.mode ?? ORDINARY));
  if (!restaged.length) return [];
  const entries = await stored.entries();
  return restaged.flatMap(({ mode, path }) => {
    const entry = entries.get(path);
    return entry && isFileMode(entry.mode) ? [{ ...entry, mode }] : [];
  });
}

/** Files that the agent took out of git, and left on disk under a rule that ignores them. */
async function untracked({ index, staged }: Snapshot, committed: Committed): Promise<Entry[]> {
  if (!staged?.size) return [];
  return (await index.list("--cached", "--ignored", "--exclude-standard")).flatMap((path) => {
    const entry = committed.get(path);
    return entry && !staged.has(path) ? [removal(entry)] : [];
  });
}
