/** The files that a repository marks as generated. */

import { readAttributes } from "./attributes.ts";
import { toBytes } from "./index_file.ts";
import type { Store } from "./store.ts";

const ATTRIBUTE = "linguist-generated";

/** Those of the paths that GitHub would fold in a diff, going by `.gitattributes` at this commit. */
export async function generatedAt(store: Store, commit: string, paths: readonly string[]): Promise<Set<string>> {
  const attributes = await readAttributes(store, commit, paths.map(toBytes), [ATTRIBUTE]);
  return new Set(paths.filter((_, position) => ![undefined, false, "false"].includes(attributes[position][ATTRIBUTE])));
}
