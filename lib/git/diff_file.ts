/** A diff of any size. It stays on disk, and only the files that are asked for are parsed. */

import { Buffer } from "node:buffer";
import { join } from "node:path";
import { type FileDiff, parseDiff } from "./diff.ts";
import { decode } from "./git.ts";
import type { Store } from "./store.ts";

export interface DiffEntry {
  readonly path: string;
  /** The same as `path`, unless the file was renamed. */
  readonly oldPath: string;
  /** The blob or submodule commit on each side, which is all zeros where there is none. */
  readonly id: string;
  readonly oldId: string;
  readonly mode: string;
  readonly oldMode: string;
  /** Where its part of the diff starts, and how long that is. */
  readonly offset: number;
  readonly bytes: number;
}

const SECTION_START = Buffer.from("\ndiff --git ");
const CHUNK_BYTES = 1024 * 1024;
const TIMEOUT_MS = 300_000;
/** GitHub lists this many files of a pull request. Git's own limit for finding renames is lower. */
const RENAME_LIMIT = 3000;

/** Where each file's section starts, and then where the last one ends. A line of content never starts like one. */
async function findSections(path: string): Promise<number[]> {
  using file = await Deno.open(path);
  const buffer = Buffer.alloc(CHUNK_BYTES);
  const { size } = await file.stat();
  const starts = size ? [0] : [];
  for (let position = 0; position + SECTION_START.length <= size;) {
    await file.seek(position, Deno.SeekMode.Start);
    const chunk = buffer.subarray(0, await file.read(buffer) ?? 0);
    for (let at = chunk.indexOf(SECTION_START); at >= 0; at = chunk.indexOf(SECTION_START, at + 1)) {
      starts.push(position + at + 1);
    }
    // The chunks overlap, since the start of a section may lie across two.
    position += Math.max(chunk.length - SECTION_START.length + 1, 1);
  }
  return [...starts, size];
}

function toEntries(listing: string, starts: readonly number[]): DiffEntry[] {
  const fields = listing.split("\0");
  const entries: DiffEntry[] = [];
  for (let field = 0, section = 0; fields[field];) {
    const [oldMode, mode, oldId, id, status] = fields[field++].slice(1).split(" ");
    const oldPath = fields[field++];
    const path = status.startsWith("R") ? fields[field++] : oldPath;
    const offset = starts[section];
    // Git shows a change of type, such as from a file to a link, in two sections.
    section += status === "T" ? 2 : 1;
    entries.push({ path, oldPath, id, oldId, mode, oldMode, offset, bytes: starts[section] - offset });
  }
  return entries;
}

export class DiffFile {
  private constructor(private readonly path: string, readonly entries: readonly DiffEntry[]) {}

  static async open(store: Store, from: string, to: string): Promise<DiffFile> {
    const path = join(store.path, `diff-${crypto.randomUUID()}`);
    const compare = async (...format: string[]): Promise<string> => {
      const args = ["diff-tree", "-r", "-M", `-l${RENAME_LIMIT}`, ...format, from, to];
      return decode((await store.raw(args, { timeoutMs: TIMEOUT_MS })).stdout);
    };
    const [listing] = await Promise.all([compare("-z"), compare("-p", `--output=${path}`)]);
    return new DiffFile(path, toEntries(listing, await findSections(path)));
  }

  /** Every changed path, a renamed file under both of its names. */
  get paths(): string[] {
    return [...new Set(this.entries.flatMap(({ oldPath, path }) => [oldPath, path]))];
  }

  /** Parsed, a file takes about ten times its `bytes`. */
  async read({ offset, bytes }: DiffEntry): Promise<FileDiff> {
    using file = await Deno.open(this.path);
    await file.seek(offset, Deno.SeekMode.Start);
    const buffer = new Uint8Array(bytes);
    for (let filled = 0; filled < bytes;) filled += await file.read(buffer.subarray(filled)) ?? bytes;
    return parseDiff(decode(buffer))[0];
  }
}
