/** Publishing a commit that was made here by having GitHub make it again, which is how a bot's commit gets signed. */

import { changesBetween, DELETED, SUBMODULE } from "./changes.ts";
import type { Entry, Store } from "./store.ts";

/** A commit as its difference from what the origin has already. */
export interface UnsentCommit {
  readonly message: string;
  readonly parents: readonly string[];
  readonly tree: string;
  /** The tree of one of the parents, and what differs from it. */
  readonly baseTree: string;
  readonly deleted: readonly Entry[];
  readonly written: readonly Entry[];
  /** The contents that no parent has. They are read one at a time. */
  readonly blobs: readonly (() => Promise<Uint8Array>)[];
}

/** A branch did not move, or may not have. */
export interface Setback {
  readonly report: string;
  readonly isRefusal: boolean;
}

export interface Signer {
  /** Whether commits for any of these branches are to be signed. */
  isNeeded(branches: readonly string[]): Promise<boolean>;
  /** Gives the id of GitHub's commit. */
  create(commit: UnsentCommit): Promise<string>;
  /** Creates the branch, or moves it fast-forward. Resolves to what went wrong, if anything did. */
  moveBranch(branch: string, commit: string, exists: boolean): Promise<Setback | undefined>;
}

/**
 * Gives the id of GitHub's commit.
 * @param unsent the commits that the origin lacks. A parent among them is made again first.
 */
export async function recreate(
  store: Store,
  signer: Signer,
  commit: string,
  unsent: ReadonlySet<string>,
): Promise<string> {
  if (!unsent.has(commit)) return commit;
  const text = await store.text(["cat-file", "commit", commit]);
  const end = text.indexOf("\n\n");
  const [tree, ...parents] = Array.from(text.slice(0, end).matchAll(/^(?:tree|parent) (\w+)$/gm), ([, id]) => id);
  const differences = await Promise.all(parents.map(async (parent) => ({
    parent,
    changes: await changesBetween(store, parent, commit),
  })));
  const [nearest] = differences.toSorted((a, b) => a.changes.length - b.changes.length);
  const written = nearest.changes.filter(({ mode }) => mode !== DELETED);
  const known = new Set(differences.flatMap(({ changes }) => changes.map(({ oldId }) => oldId)));
  const changedIds = differences.map(({ changes }) => new Set(changes.map(({ id }) => id)));
  const isNew = ({ mode, id }: Entry): boolean =>
    mode !== SUBMODULE && !known.has(id) && changedIds.every((ids) => ids.has(id));

  const sentParents = [];
  for (const parent of parents) sentParents.push(await recreate(store, signer, parent, unsent));
  return await signer.create({
    message: `${text.slice(end + 2)}\n`,
    parents: sentParents,
    tree,
    baseTree: await store.text(["rev-parse", `${nearest.parent}^{tree}`]),
    deleted: nearest.changes.filter(({ mode }) => mode === DELETED),
    written,
    blobs: [...new Set(written.filter(isNew).map(({ id }) => id))].map((id) => async () =>
      (await store.raw(["cat-file", "blob", id])).stdout
    ),
  });
}
