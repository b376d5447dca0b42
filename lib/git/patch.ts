/** Judging a patch, which is untrusted input, before any of it is pushed. */

import { Buffer } from "node:buffer";
import { isProtected } from "../config/protected_paths.ts";
import { codeList, type Markdown } from "../markdown/parts.ts";
import { Failure } from "../stops.ts";
import { holdsSecret, redact } from "../system/secrets.ts";
import { detail, message } from "../wording.ts";
import { readAttributes } from "./attributes.ts";
import { type Changed, changesBetween, DELETED, isFileMode, SUBMODULE } from "./changes.ts";
import { GitError } from "./git.ts";
import { fromBytes, IndexFile } from "./index_file.ts";
import { keepPaths } from "./keep_paths.ts";
import { linkLeavesTree } from "./links.ts";
import type { Store } from "./store.ts";

export const MAX_PATCH_BYTES = 5 * 1024 * 1024;
const MAX_PATCH_FILES = 300;
/** A patch is compressed, or a small edit to a large file, so the files behind it have a limit of their own. */
const MAX_CONTENT_BYTES = 100 * 1024 * 1024;

const LINK = "120000";

/** Filters that keep a file's content out of git, or encrypt it. Others only tidy it, and most clones lack them. */
const ESSENTIAL_FILTER = /lfs|annex|crypt|secret|sops|vault|agebox|^(fat|media|age)$/i;
const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n/;

/** A patch that may be pushed. */
export interface Change {
  readonly tree: string;
  readonly paths: readonly string[];
  /** The files that `.gitattributes` gives a filter, which did not run. */
  readonly unfiltered: readonly string[];
  /** The files that the rule `keeps` turned down. They may be all that there was, and then `paths` is empty. */
  readonly dropped?: readonly string[];
  /** Names what the agent did that is not in it. */
  readonly omitted?: Markdown;
  /** The conflicts of a merge that the agent neither edited nor staged. */
  readonly untouched?: readonly string[];
}

/** The files that hold a secret which they did not hold before, one character a byte; `undefined` if too large to read. */
async function withSecrets(
  store: Store,
  changes: readonly Changed[],
  secrets: readonly string[],
): Promise<(Changed & { text: string })[] | undefined> {
  const files = changes.filter(({ mode }) => mode !== DELETED && mode !== SUBMODULE);
  if (!files.length) return [];
  const { stdout, overflowed } = await store.raw(["cat-file", "--batch=%(objectsize)"], {
    input: files.map(({ id }) => `${id}\n`).join(""),
    maxBytes: MAX_CONTENT_BYTES,
  });
  if (overflowed) return undefined;
  const bytes = Buffer.from(stdout.buffer, stdout.byteOffset, stdout.length);
  const found = [];
  let offset = 0;
  for (const file of files) {
    const start = bytes.indexOf("\n", offset) + 1;
    const end = start + Number(bytes.toString("latin1", offset, start));
    const text = bytes.toString("latin1", start, end);
    offset = end + 1;
    const held = secrets.filter((secret) => holdsSecret(`${file.path}\n${text}`, [secret]));
    const before = held.length && file.oldId
      ? `${file.path}\n${await store.text(["cat-file", "blob", file.oldId])}`
      : "";
    if (held.some((secret) => !holdsSecret(before, [secret]))) found.push({ ...file, text });
  }
  return found;
}

/** The patch from a commit to an index, with secrets redacted. One too large to push is still made, to be kept. */
export async function makePatch(
  index: IndexFile,
  commit: string,
  secrets: readonly string[],
): Promise<{ patch?: Uint8Array; paths: string[]; leaks: string[] }> {
  const { store } = index;
  const changes = await changesBetween(store, commit, await index.write(), "latin1");
  const paths = changes.map(({ path }) => fromBytes(path));
  const leaks = await withSecrets(store, changes, secrets);
  if (!leaks) return { paths, leaks: [] };
  for (const { mode, path, text } of leaks) {
    const id = await store.text(["hash-object", "-w", "--stdin"], {
      input: Buffer.from(redact(text, secrets), "latin1"),
    });
    await index.set([{ mode: DELETED, id, path }, { mode, id, path: redact(path, secrets) }]);
  }
  const { stdout, overflowed } = await store.raw(["diff-tree", "-p", "--binary", "-M", commit, await index.write()], {
    maxBytes: MAX_CONTENT_BYTES,
  });
  return {
    patch: overflowed ? undefined : stdout,
    paths,
    leaks: leaks.map(({ path }) => redact(fromBytes(path), secrets)),
  };
}

/** Throws for files that must not be stored without their filter, and gives the others that have one. */
async function checkFilters(store: Store, parent: string, tree: string): Promise<string[]> {
  const changes = await changesBetween(store, parent, tree, "latin1");
  // Content that the commit holds already has been through its filter.
  const known = new Set(changes.map(({ oldId }) => oldId));
  const files = changes.filter(({ mode, id }) => isFileMode(mode) && !known.has(id));
  const attributes = await readAttributes(store, tree, files.map(({ path }) => path), ["filter"]);
  const refused = [];
  const unfiltered = [];
  for (const [position, { id, path }] of files.entries()) {
    const { filter } = attributes[position];
    if (typeof filter !== "string") continue;
    const start = await store.text(["cat-file", "blob", id], { maxBytes: 1024 });
    if (!start || LFS_POINTER.test(start)) continue;
    if (ESSENTIAL_FILTER.test(filter)) refused.push(fromBytes(path));
    else unfiltered.push(fromBytes(path));
  }
  if (refused.length) throw new Failure(message("errors.needs_filter", { paths: codeList(refused) }));
  return unfiltered;
}

export interface PatchRules {
  /** Paths must start with one of these, and then may be protected ones. Absent: anything that is not protected. */
  readonly folders?: readonly string[];
  /** A change to any other file is dropped, and the rest goes ahead. */
  readonly keeps?: (path: string) => boolean;
  readonly secrets: readonly string[];
}

/** Applies the patch to its commit, away from any work tree. `undefined` if it changes nothing. */
export async function checkPatch(
  store: Store,
  parent: string,
  patch: Uint8Array,
  { folders, keeps, secrets }: PatchRules,
): Promise<Change | undefined> {
  if (!patch.length) return undefined;
  const tooLarge = new Failure(message("errors.patch_too_large"));
  const text = Buffer.from(patch).toString("latin1");
  const inflated = [...text.matchAll(/^(?:literal|delta) (\d+)$/gm)].reduce((sum, [, size]) => sum + Number(size), 0);
  const sections = text.match(/^diff --git /gm)?.length ?? 0;
  // A file whose type changes takes two sections.
  if (patch.length > MAX_PATCH_BYTES || inflated > 2 * MAX_CONTENT_BYTES || sections > 2 * MAX_PATCH_FILES) {
    throw tooLarge;
  }

  const whole = await applyPatch(store, parent, patch);
  const { tree, dropped } = keeps ? await keepPaths(store, parent, whole, keeps) : { tree: whole, dropped: [] };
  const changes = await changesBetween(store, parent, tree);
  if (changes.length > MAX_PATCH_FILES) throw tooLarge;

  const isAllowed = (path: string): boolean => folders?.some((folder) => path.startsWith(folder)) ?? false;
  const refused = [];
  for (const { mode, id, path } of changes) {
    const escapes = mode === LINK && linkLeavesTree(path, await store.text(["cat-file", "blob", id]));
    const isExempt = isAllowed(path) && folders?.some(isProtected);
    if (escapes || mode === SUBMODULE || (isProtected(path) && !isExempt)) refused.push(path);
  }
  if (refused.length) throw new Failure(message("errors.protected_path", { paths: codeList(refused) }));

  const paths = changes.map(({ path }) => path);
  const outside = folders ? paths.filter((path) => !isAllowed(path)) : [];
  if (folders && outside.length) {
    throw new Failure(message("errors.outside_folder", { allowed_paths: codeList(folders), paths: codeList(outside) }));
  }

  const leaks = await withSecrets(store, changes, secrets);
  if (!leaks) throw tooLarge;
  if (leaks.length) {
    throw new Failure(message("errors.secret_in_patch", { paths: codeList(leaks.map(({ path }) => path)) }));
  }
  if (!paths.length && !dropped.length) return undefined;
  return { tree, paths, dropped, unfiltered: await checkFilters(store, parent, tree) };
}

async function applyPatch(store: Store, parent: string, patch: Uint8Array): Promise<string> {
  const env = { GIT_INDEX_FILE: new IndexFile(store, store.path).path };
  await store.text(["read-tree", parent], { env });
  try {
    await store.text(["apply", "--cached", "--whitespace=nowarn"], { env, input: patch });
    return await store.text(["write-tree"], { env });
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    throw new Failure(message("errors.patch_invalid", { detail_markdown: detail(error.report) }));
  }
}
