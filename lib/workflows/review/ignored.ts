/** The files of a pull request that the repository does not want read. Only the default branch has a say. */

import ignore from "ignore";
import { readAttributes } from "../../git/attributes.ts";
import { toBytes } from "../../git/index_file.ts";
import { type ChangedFile, type Comparison, pathsOf } from "../../git/read_diff.ts";
import type { Store } from "../../git/store.ts";

const ATTRIBUTES = ["linguist-generated", "linguist-vendored"];
const ATTRIBUTES_FILE = /(^|\/)\.gitattributes$/;

export interface Ignored {
  readonly ignored: ReadonlySet<string>;
  /** Files that only the pull request's own `.gitattributes` calls generated, which hides them on GitHub. */
  readonly selfMarked: ReadonlySet<string>;
}

async function markedIn(store: Store, commit: string, paths: readonly string[]): Promise<Set<string>> {
  const attributes = await readAttributes(store, commit, paths.map(toBytes), ATTRIBUTES);
  const isSet = (value: string | boolean): boolean => value !== false && value !== "false";
  return new Set(paths.filter((_, index) => Object.values(attributes[index]).some(isSet)));
}

/** @param patterns `review.ignore.paths` */
export async function findIgnored(
  store: Store,
  { files, to }: Comparison,
  patterns: readonly string[],
): Promise<Ignored> {
  const paths = pathsOf(files);
  const changesAttributes = paths.some((path) => ATTRIBUTES_FILE.test(path));
  const [marked, markedByItself] = await Promise.all([
    markedIn(store, store.head, paths),
    changesAttributes ? markedIn(store, to, paths) : new Set<string>(),
  ]);
  const matcher = ignore({ ignoreCase: false, allowRelativePaths: true }).add(patterns);
  const isListed = (path: string): boolean => marked.has(path) || matcher.ignores(path);
  // Moving a file into an ignored folder must not hide that it has left its old place.
  const isIgnored = ({ path, oldPath }: ChangedFile): boolean =>
    isListed(path) && isListed(oldPath) && !ATTRIBUTES_FILE.test(path);
  const isSelfMarked = ({ path }: ChangedFile): boolean => markedByItself.has(path) && !isListed(path);
  const pathsWhere = (test: (file: ChangedFile) => boolean): Set<string> =>
    new Set(files.filter(test).map(({ path }) => path));
  return { ignored: pathsWhere(isIgnored), selfMarked: pathsWhere(isSelfMarked) };
}
