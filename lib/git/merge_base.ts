/** Finding where two commits parted, in a history that may be cut short. */

import { join } from "node:path";
import type { Store } from "./store.ts";

/**
 * In a shallow history git names the best common ancestor that it can see, which may be an old one. The answer is sure
 * once every line of descent from the two commits has reached it or its ancestors, and none ends at a cut before.
 * @returns `undefined` if more history is needed, or if there is no common ancestor
 */
export async function sureMergeBase(store: Store, one: string, other: string): Promise<string | undefined> {
  const bases = (await store.ask(["merge-base", "--all", one, other]))?.split("\n");
  if (!bases) return undefined;
  // No common ancestor is better than one of the two themselves.
  if (bases.includes(one) || bases.includes(other)) return bases[0];
  const [ends, shallow] = await Promise.all([
    store.text(["rev-list", "--max-parents=0", one, other, "--not", ...bases]),
    Deno.readTextFile(join(store.path, "shallow")).catch(() => ""),
  ]);
  return ends.split("\n").some((commit) => commit && shallow.includes(commit)) ? undefined : bases[0];
}
