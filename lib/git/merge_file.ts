/** Moving an edit from the version of a file that the agent was shown to the version that is committed. */

import { join } from "node:path";
import { decode, GitError } from "./git.ts";
import type { Store } from "./store.ts";

/** Blob ids. */
export interface Versions {
  readonly committed: string;
  /** Absent if the agent was shown no such file. */
  readonly shown?: string;
  readonly edited: string;
}

/** Whether the edited file has a line that only the committed one had, so that the agent must have started from that. */
function startsFromCommitted(files: readonly Uint8Array[]): boolean {
  const [committed, shown, edited] = files.map((file) => new Set(decode(file).split(/\r?\n/)));
  const added = [...committed.difference(shown)].filter((line) => /\w/.test(line));
  return added.filter((line) => edited.has(line)).length > added.length / 2;
}

/**
 * Gives the resulting blob.
 * @param onConflict `both` keeps the lines of both sides, which suits prose; `edited` takes the agent's whole file
 */
export async function moveEdit(store: Store, versions: Versions, onConflict: "both" | "edited"): Promise<string> {
  const { committed, shown, edited } = versions;
  const files = await Promise.all(
    [committed, shown, edited].map(async (id) =>
      id ? (await store.raw(["cat-file", "blob", id])).stdout : new Uint8Array()
    ),
  );
  if (onConflict === "both" && startsFromCommitted(files)) return edited;
  const folder = await Deno.makeTempDir({ dir: store.path });
  const paths = files.map((_, index) => join(folder, String(index)));
  await Promise.all(paths.map((path, index) => Deno.writeFile(path, files[index])));
  try {
    const { stdout } = await store.raw(["merge-file", "-p", ...onConflict === "both" ? ["--union"] : [], ...paths]);
    return await store.text(["hash-object", "-w", "--stdin"], { input: stdout });
  } catch (error) {
    if (error instanceof GitError) return edited;
    throw error;
  }
}
