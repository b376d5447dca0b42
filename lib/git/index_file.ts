/** A scratch git index over a folder. Its paths hold one character a byte, since a file's name need not be UTF-8. */

import { Buffer } from "node:buffer";
import { join } from "node:path";
import { GitError } from "./git.ts";
import type { Entry, Store } from "./store.ts";

export const toBytes = (path: string): string => Buffer.from(path).toString("latin1");
export const fromBytes = (path: string): string => Buffer.from(path, "latin1").toString();

export class IndexFile {
  readonly path: string;

  /** @param converts whether files pass through what `.gitattributes` says of line endings, `ident` and encoding */
  constructor(readonly store: Store, readonly folder: string, private readonly converts = false) {
    this.path = join(store.path, `index-${crypto.randomUUID()}`);
  }

  /** Runs git. The input's items, and those of the output, end in NUL. */
  async git(args: readonly string[], input?: readonly string[], env?: Record<string, string>): Promise<string[]> {
    const { stdout } = await this.store.raw(args, {
      cwd: this.folder,
      input: input && Buffer.from(input.map((item) => `${item}\0`).join(""), "latin1"),
      env: {
        GIT_WORK_TREE: this.folder,
        GIT_INDEX_FILE: this.path,
        ...this.converts && this.store.convertingVariables,
        ...env,
      },
    });
    return stdout.length ? Buffer.from(stdout).toString("latin1").replace(/\0$/, "").split("\0") : [];
  }

  async read(tree: string): Promise<this> {
    await this.git(["read-tree", tree]);
    return this;
  }

  /** Starts as a copy of another index, and so need not read the files that have not changed since. */
  async copy(from: string): Promise<this> {
    await Deno.copyFile(from, this.path);
    // Git trusts a file's size and time only if the index is newer than the file, and a copy always is.
    const { mtime } = await Deno.stat(from);
    if (mtime) await Deno.utime(this.path, mtime, mtime);
    return this;
  }

  list(...flags: string[]): Promise<string[]> {
    return this.git(["ls-files", "-z", ...flags]);
  }

  async entries(): Promise<Map<string, Entry>> {
    return new Map((await this.list("--stage")).map((line) => {
      const [mode, id] = line.split(" ", 2);
      const path = line.slice(line.indexOf("\t") + 1);
      return [path, { mode, id, path }];
    }));
  }

  /** An entry whose mode is zero is removed. */
  async set(entries: readonly Entry[]): Promise<void> {
    if (!entries.length) return;
    await this.git(
      ["update-index", "-z", "--index-info"],
      entries.map(({ mode, id, path }) => `${mode} ${id}\t${path}`),
    );
  }

  /** Stores the files, and gives those that git refused. One refusal fails a whole batch, which is then halved. */
  async add(paths: readonly string[]): Promise<string[]> {
    if (!paths.length) return [];
    try {
      await this.git(["update-index", "--add", "--replace", "-z", "--stdin"], paths);
      return [];
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      if (paths.length === 1) return [...paths];
      const half = paths.length >> 1;
      return [...await this.add(paths.slice(0, half)), ...await this.add(paths.slice(half))];
    }
  }

  async write(): Promise<string> {
    return (await this.git(["write-tree"]))[0].trim();
  }
}
