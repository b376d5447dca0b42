/** Taking a part of a change, and moving a change onto another commit. */

import { changesBetween } from "./changes.ts";
import { GitError } from "./git.ts";
import { fromBytes, IndexFile } from "./index_file.ts";
import type { Store } from "./store.ts";

export interface Part {
  readonly tree: string;
  readonly paths: readonly string[];
}

/** The parent with only those of the tree's changes that `keeps` accepts. `dropped` names the others. */
export async function keepPaths(
  store: Store,
  parent: string,
  tree: string,
  keeps: (path: string) => boolean,
): Promise<Part & { dropped: string[] }> {
  const changes = await changesBetween(store, parent, tree, "latin1");
  const { kept = [], dropped = [] } = Object.groupBy(
    changes,
    ({ path }) => keeps(fromBytes(path)) ? "kept" : "dropped",
  );
  const index = await new IndexFile(store, store.path).read(parent);
  await index.set(kept);
  const names = (entries: typeof changes): string[] => entries.map(({ path }) => fromBytes(path));
  return { tree: await index.write(), paths: names(kept), dropped: names(dropped) };
}

export async function patchBetween(store: Store, from: string, to: string): Promise<Uint8Array> {
  return (await store.raw(["diff-tree", "-p", "--binary", "--full-index", from, to])).stdout;
}

/** The change from `parent` to `tree`, made on `onto`. `undefined` if it conflicts there. */
export async function moveChange(store: Store, parent: string, tree: string, onto: string): Promise<Part | undefined> {
  const index = await new IndexFile(store, store.path).read(onto);
  try {
    await store.text(["apply", "--cached", "--3way", "--whitespace=nowarn"], {
      env: { GIT_INDEX_FILE: index.path },
      input: await patchBetween(store, parent, tree),
    });
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
  const moved = await index.write();
  return { tree: moved, paths: (await changesBetween(store, onto, moved)).map(({ path }) => path) };
}
