/** The difference between two commits, computed by git: GitHub's own diffs stop at 300 files. */

import { type FileDiff, parseDiff } from "./diff.ts";
import { decode } from "./git.ts";
import type { Store } from "./store.ts";

/** Far more than any prompt holds. Files past it are known by name only. */
const MAX_DIFF_BYTES = 16 * 1024 * 1024;

export interface Diff {
  /** Every changed path, a renamed file under both of its names. */
  readonly paths: readonly string[];
  readonly files: readonly FileDiff[];
  /** The changed files that `files` has no room for. */
  readonly unread: readonly string[];
}

export async function readDiff(store: Store, from: string, to: string): Promise<Diff> {
  const [names, { stdout, overflowed }] = await Promise.all([
    store.text(["diff-tree", "-r", "-z", "--name-only", "--no-renames", from, to]),
    store.raw(["diff-tree", "-p", "-M", from, to], { maxBytes: MAX_DIFF_BYTES }),
  ]);
  const paths = names.split("\0").filter(Boolean);
  const files = parseDiff(decode(stdout)).slice(0, overflowed ? -1 : undefined);
  const read = new Set(files.flatMap((file) => [file.path, file.oldPath]));
  return { paths, files, unread: overflowed ? paths.filter((path) => !read.has(path)) : [] };
}
