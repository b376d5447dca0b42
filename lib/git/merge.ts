/** Merging a branch's base into it, away from any work tree, and judging what an agent made of the conflicts. */

import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { isProtected } from "../config/protected_paths.ts";
import { codeList } from "../markdown/parts.ts";
import { Failure } from "../stops.ts";
import { message } from "../wording.ts";
import { changesBetween, isFileMode } from "./changes.ts";
import { fromBytes, IndexFile } from "./index_file.ts";
import { type Change, checkPatch, type PatchRules } from "./patch.ts";
import { type Base, type Store, writeGitDirectory } from "./store.ts";

export interface Merge {
  readonly head: string;
  readonly base: Base;
  /** The files as `git merge` would leave them, conflict markers included. */
  readonly tree: string;
  /** The paths in conflict, one character a byte. */
  readonly conflicts: readonly string[];
  /** Their versions, as `git update-index --index-info` takes them. */
  readonly stages: readonly string[];
  /** What git says of each conflict. */
  readonly reports: readonly string[];
}

const OUTER_MARKER = /^(<{7,}|>{7,}|\|{7,})( |\r?$)/gm;
/** It also underlines headings, so it counts only in a file that had a conflict. */
const MIDDLE_MARKER = /^={7}\r?$/gm;

/** A git directory in which the two sides have the names that the agent knows, and the head's attributes apply. */
async function prepareSides(store: Store, head: string, base: Base): Promise<IndexFile> {
  const folder = await Deno.makeTempDir({ dir: store.path, prefix: "merge-" });
  await writeGitDirectory(join(folder, ".git"), head, store.path);
  const ref = join(folder, ".git/refs/remotes/origin", base.branch);
  await Deno.mkdir(dirname(ref), { recursive: true });
  await Deno.writeTextFile(ref, `${base.commit}\n`);
  const index = await new IndexFile(store, folder).read(head);
  const attributes = (await index.list()).filter((path) => /(^|\/)\.gitattributes$/.test(path));
  if (attributes.length) await index.git(["checkout-index", "-z", "--stdin"], attributes);
  return index;
}

/** The same two commits always give the same result, so each job of a run can work it out for itself. */
export async function mergeBaseInto(store: Store, head: string, base: Base): Promise<Merge> {
  const { folder } = await prepareSides(store, head, base);
  const { stdout } = await store.raw(["merge-tree", "--write-tree", "-z", "HEAD", `origin/${base.branch}`], {
    cwd: folder,
    env: { GIT_DIR: join(folder, ".git"), GIT_WORK_TREE: folder, GIT_OBJECT_DIRECTORY: join(store.path, "objects") },
    // Git exits with 1 if there are conflicts.
    isAnswer: ({ code, stdout }) => code === 1 && stdout.length > 0,
  });
  const [tree, ...fields] = Buffer.from(stdout).toString("latin1").split("\0");
  const stages = fields.slice(0, fields.indexOf(""));
  const reports = fields.slice(stages.length).join("\n").match(/^CONFLICT \(.+?\): .+$/gm) ?? [];
  const conflicts = [...new Set(stages.map((line) => line.slice(line.indexOf("\t") + 1)))];
  return { head, base, tree, conflicts, stages, reports: reports.map(fromBytes) };
}

/** The protected paths that the merge would change to anything but what the base has. */
export async function protectedInMerge(store: Store, { head, base, tree, conflicts }: Merge): Promise<string[]> {
  const [fromHead, fromBase] = await Promise.all(
    [head, base.commit].map(async (side) => new Set((await changesBetween(store, side, tree)).map(({ path }) => path))),
  );
  return [...fromHead.intersection(fromBase).union(new Set(conflicts.map(fromBytes)))].filter(isProtected);
}

/** The files of the finished tree that have more conflict markers than the two sides have by right. */
async function filesWithMarkers(store: Store, merge: Merge, tree: string): Promise<string[]> {
  const [fromHead, fromBase] = await Promise.all(
    [merge.head, merge.base.commit].map((side) => changesBetween(store, side, tree, "latin1")),
  );
  const inBase = new Map(fromBase.map(({ path, oldId }) => [path, oldId]));
  const found = [];
  for (const { mode, id, path, oldId } of fromHead) {
    if (!isFileMode(mode) || !inBase.has(path)) continue;
    const [result, ...sides] = await Promise.all(
      [id, oldId, inBase.get(path)].map((blob) => blob ? store.text(["cat-file", "blob", blob]) : ""),
    );
    const hasMore = (marker: RegExp): boolean => {
      const count = (text: string): number => text.match(marker)?.length ?? 0;
      return count(result) > count(sides[0]) + count(sides[1]);
    };
    if (hasMore(OUTER_MARKER) || (merge.conflicts.includes(path) && hasMore(MIDDLE_MARKER))) {
      found.push(fromBytes(path));
    }
  }
  return found;
}

/** Judges the agent's patch to a merge. `undefined` if it left the conflicts as they were. */
export async function checkMerge(
  store: Store,
  merge: Merge,
  patch: Uint8Array,
  rules: PatchRules,
): Promise<Change | undefined> {
  const refused = await protectedInMerge(store, merge);
  if (refused.length) throw new Failure(message("errors.merge_protected", { paths: codeList(refused) }));
  const edits = await checkPatch(store, merge.tree, patch, rules);
  const tree = edits?.tree ?? merge.tree;
  const unsettled = await filesWithMarkers(store, merge, tree);
  if (unsettled.length && !edits) return undefined;
  if (unsettled.length) throw new Failure(message("errors.merge_unsettled", { paths: codeList(unsettled) }));
  const paths = [...new Set([...merge.conflicts.map(fromBytes), ...edits?.paths ?? []])];
  return { tree, paths, unfiltered: edits?.unfiltered ?? [] };
}
