/** What `.gitattributes` says of files, at one commit or tree. */

import { IndexFile } from "./index_file.ts";
import type { Store } from "./store.ts";

/** `true` if the attribute is set, `false` if it is unset, and otherwise its value. One that no line names is absent. */
export type Attributes = Readonly<Record<string, string | boolean>>;

const STATES: Readonly<Record<string, boolean>> = { set: true, unset: false };

/**
 * Gives one entry for each path, in order. A path need not exist at that commit.
 * @param paths one character a byte, as `toBytes` gives them
 */
export async function readAttributes(
  store: Store,
  commit: string,
  paths: readonly string[],
  names: readonly string[],
): Promise<Attributes[]> {
  if (!paths.length) return [];
  const index = await new IndexFile(store, store.path, true).read(commit);
  const fields = await index.git(["check-attr", "--cached", "-z", "--stdin", ...names], paths);
  // Git answers with a path, a name and a value for each name of each path.
  return paths.map((_, position) =>
    Object.fromEntries(names.flatMap((name, offset) => {
      const value = fields[3 * (position * names.length + offset) + 2];
      return value === "unspecified" ? [] : [[name, STATES[value] ?? value]];
    }))
  );
}
