/** The difference between two commits, computed by git: GitHub's own diffs stop at 300 files. */

import { type FileDiff, parseDiff, splitPatches } from "./diff.ts";
import { decodeLosslessly } from "./escapes.ts";
import type { Store } from "./store.ts";

/** Far more than any round of prompts holds. Files past either limit are known by name only. */
const MAX_DIFF_BYTES = 16 * 1024 * 1024;
const MAX_FILE_BYTES = 8 * 1024 * 1024;
/** Git's output is taken in pieces of this size, which keeps memory low, and this many times at most. */
const READ_BYTES = 1024 * 1024;
const MAX_READS = 250;
const MAX_BINARIES_TRIED = 50;
const MAX_BINARY_BYTES = 1024 * 1024;
const MEDIA = /\.(png|jpe?g|gif|webp|avif|bmp|ico|icns|tiff?|pdf|woff2?|[ot]tf|eot|mp[34]|ogg|wav|flac|webm|mov)$/i;
const BINARY_LINE = /^Binary files .* differ$/m;

export interface ChangedFile {
  readonly path: string;
  /** The same as `path`, unless the file was renamed. */
  readonly oldPath: string;
  /** The file's mode and blob on each side. */
  readonly before: string;
  readonly after: string;
}

export interface Diff {
  /** Every changed path, a renamed file under both of its names. */
  readonly paths: readonly string[];
  readonly files: readonly FileDiff[];
  /** The changed files that `files` has no room for. */
  readonly unread: readonly string[];
}

export function pathsOf(files: readonly Pick<ChangedFile, "path" | "oldPath">[]): string[] {
  return [...new Set(files.flatMap(({ path, oldPath }) => [oldPath, path]))];
}

/** Whether git's "Binary files differ" may stand for something that a reviewer would have wanted to read. */
export function hidesContent({ binary, status, path }: FileDiff): boolean {
  return binary && status !== "deleted" && !MEDIA.test(path);
}

function isMostlyText(patch: string): boolean {
  return patch.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}]/gu, "").length > patch.length * 0.9 &&
    (patch.match(/\0/g)?.length ?? 0) < 20;
}

/** Two commits and the files in which they differ. A file's patch is read only when it is asked for. */
export class Comparison {
  private constructor(
    private readonly store: Store,
    readonly from: string,
    readonly to: string,
    /** In git's order. */
    readonly files: readonly ChangedFile[],
  ) {}

  static async of(store: Store, from: string, to: string): Promise<Comparison> {
    const fields = decodeLosslessly((await store.raw(["diff-tree", "-r", "-z", "-M", from, to])).stdout).split("\0");
    const files: ChangedFile[] = [];
    for (let index = 0; index < fields.length - 1;) {
      const [oldMode, mode, oldId, id, status] = fields[index++].slice(1).split(" ");
      const oldPath = fields[index++];
      const path = status.startsWith("R") ? fields[index++] : oldPath;
      files.push({ path, oldPath, before: `${oldMode} ${oldId}`, after: `${mode} ${id}` });
    }
    return new Comparison(store, from, to, files);
  }

  async #read(
    flags: readonly string[],
    paths: readonly string[],
    maxBytes: number,
  ): Promise<{ patches: Map<string, string>; cutShort?: string }> {
    const args = ["diff-tree", "-p", "-M", ...flags, this.from, this.to, "--", ...paths];
    const { stdout, overflowed } = await this.store.raw(args, { maxBytes, env: { GIT_LITERAL_PATHSPECS: "1" } });
    const patches = splitPatches(decodeLosslessly(stdout));
    const cutShort = overflowed ? [...patches.keys()].at(-1) : undefined;
    if (cutShort) patches.delete(cutShort);
    return { patches, cutShort };
  }

  /** The patches of these paths, as far as the limits allow. */
  async patches(paths: readonly string[], enough = MAX_DIFF_BYTES): Promise<Map<string, string>> {
    const wanted = new Set(paths);
    const found = new Map<string, string>();
    let missing = this.files.filter(({ path }) => wanted.has(path));
    let size = 0;
    for (let reads = 0; missing.length && size < enough && reads < MAX_READS; reads++) {
      const [{ path: first }] = missing;
      // A name that is not UTF-8 cannot be an argument.
      const flags = first.isWellFormed() ? [`--skip-to=${first}`] : [];
      const piece = await this.#read(flags, [], READ_BYTES);
      const isFirstCut = piece.cutShort && !piece.patches.has(first);
      const { patches, cutShort } = isFirstCut ? await this.#read(flags, [], MAX_FILE_BYTES) : piece;
      for (const [path, patch] of patches) {
        if (!wanted.has(path)) continue;
        found.set(path, patch);
        size += patch.length;
      }
      missing = cutShort ? missing.slice(1).filter(({ path }) => !found.has(path)) : [];
    }
    await this.#revealText(found);
    return found;
  }

  /** One NUL makes git call a source file binary, which would hide all of its lines, whatever its name. */
  async #revealText(patches: Map<string, string>): Promise<void> {
    const hidden = this.files.filter(({ path }) => {
      const patch = patches.get(path) ?? "";
      return path.isWellFormed() && BINARY_LINE.test(patch) && parseDiff(patch)[0].status !== "deleted";
    }).sort((a, b) => Number(MEDIA.test(a.path)) - Number(MEDIA.test(b.path)));
    for (const file of hidden.slice(0, MAX_BINARIES_TRIED)) {
      const patch = (await this.#read(["--text"], pathsOf([file]), MAX_BINARY_BYTES)).patches.get(file.path);
      const lines = patch && parseDiff(patch)[0].hunks.flatMap((hunk) => hunk.lines).map(({ text }) => text);
      if (lines && isMostlyText(lines.join("\n"))) patches.set(file.path, patch);
    }
  }
}

export async function readDiff(store: Store, from: string, to: string): Promise<Diff> {
  const comparison = await Comparison.of(store, from, to);
  const paths = comparison.files.map(({ path }) => path);
  const patches = await comparison.patches(paths);
  return {
    paths: pathsOf(comparison.files),
    files: [...patches.values()].flatMap(parseDiff),
    unread: paths.filter((path) => !patches.has(path)),
  };
}
