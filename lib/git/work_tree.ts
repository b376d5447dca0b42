/** The agent's scratch checkout, and reading its changes back. */

import { Buffer } from "node:buffer";
import { join } from "node:path";
import { redact } from "../text/secrets.ts";
import type { GitOptions } from "./git.ts";
import { changesBetween, MAX_PATCH_BYTES, withSecrets } from "./patch.ts";
import { steersAgents } from "./protected_paths.ts";
import { type Store, writeGitDirectory } from "./store.ts";

export interface Collected {
  readonly tree: string;
  /** Absent if the change is over the size limit. */
  readonly patch?: Uint8Array;
  readonly paths: readonly string[];
  /** The files in which the agent wrote a secret. The patch holds them redacted. */
  readonly leaks: readonly string[];
}

export class WorkTree {
  #tree = "";
  #submodules: readonly string[] = [];

  private constructor(private readonly store: Store, readonly path: string, private readonly index: string) {}

  /**
   * The tree gets a git directory of its own for the agent's use, which Ozma never reads.
   * @param foreign the commit is a pull request's: agents' settings and instructions are the default branch's instead
   */
  static async create(store: Store, tempDir: string, commit: string, foreign: boolean): Promise<WorkTree> {
    const path = await Deno.realPath(await Deno.makeTempDir({ dir: tempDir, prefix: "tree-" }));
    const tree = new WorkTree(store, path, join(store.path, `index-${crypto.randomUUID()}`));
    await tree.#checkOut(commit, foreign);
    return tree;
  }

  #git(args: readonly string[], options: GitOptions = {}): Promise<string> {
    return this.store.text(args, {
      cwd: this.path,
      ...options,
      env: { GIT_WORK_TREE: this.path, GIT_INDEX_FILE: this.index, ...options.env },
    });
  }

  async #checkOut(commit: string, foreign: boolean): Promise<void> {
    const [entries] = await Promise.all([this.store.entries(commit), this.#git(["read-tree", commit])]);
    this.#submodules = entries.filter(({ mode }) => mode === "160000").map(({ path }) => path);
    if (foreign) {
      const removed = entries.filter(({ path }) => steersAgents(path)).map(({ id, path }) => `0 ${id}\t${path}\0`);
      const restored = (await this.store.entries(this.store.head)).filter(({ path }) => steersAgents(path))
        .map(({ mode, id, path }) => `${mode} ${id}\t${path}\0`);
      if (removed.length || restored.length) {
        await this.#git(["update-index", "-z", "--index-info"], { input: [...removed, ...restored].join("") });
      }
    }
    await this.#git(["checkout-index", "--all", "--force", "--index"]);
    this.#tree = await this.#git(["write-tree"]);
    await writeGitDirectory(join(this.path, ".git"), commit, this.store.path);
    await Deno.copyFile(this.index, join(this.path, ".git/index"));
  }

  /** Stages the work tree in a scratch index, and gives the variables that name it. */
  async #stage(): Promise<Record<string, string>> {
    await this.store.resetSettings();
    // Git would run inside a submodule to see whether it is dirty, under a config that the agent may have written. So
    // they are left out, and each collection starts from an index that has no new ones.
    const env = { GIT_INDEX_FILE: `${this.index}-now` };
    await Deno.copyFile(this.index, env.GIT_INDEX_FILE);
    // Git trusts a file's size and time only if the index is newer than the file, and a copy always is.
    const { mtime } = await Deno.stat(this.index);
    if (mtime) await Deno.utime(env.GIT_INDEX_FILE, mtime, mtime);
    const pathspec = [".", ...this.#submodules.map((path) => `:(exclude,literal)${path}`)].join("\0");
    await this.#git(["add", "--all", "--pathspec-from-file=-", "--pathspec-file-nul"], { env, input: pathspec });

    return env;
  }

  /** Takes the files as they are now, after the `setup` hook, as the start: what it made or changed is no part of the patch. */
  async markBaseline(): Promise<void> {
    this.#tree = await this.#git(["write-tree"], { env: await this.#stage() });
  }

  /** Puts the files back as they were at a collection, so that what a check left behind does not become part of the work. */
  async restore({ tree }: Collected): Promise<void> {
    await this.#git(["read-tree", "--reset", "-u", tree], { env: await this.#stage() });
  }

  /** Everything that differs from the start, whether or not the agent committed it, less what `.gitignore` covers. */
  async collect(secrets: readonly string[]): Promise<Collected> {
    const env = await this.#stage();
    const asLeft = await this.#git(["write-tree"], { env });
    const changes = await changesBetween(this.store, this.#tree, asLeft);
    const paths = changes.map(({ path }) => path);
    const patch = await this.#patchTo(asLeft);
    const leaks = patch && await withSecrets(this.store, changes, secrets);
    if (!leaks) return { tree: asLeft, paths, leaks: [] };
    for (const { mode, path, text } of leaks) {
      const id = await this.#git(["hash-object", "-w", "--stdin"], {
        input: Buffer.from(redact(text, secrets), "latin1"),
      });
      await this.#git(["update-index", "-z", "--index-info"], {
        env,
        input: `0 ${id}\t${path}\0${mode} ${id}\t${redact(path, secrets)}\0`,
      });
    }
    return {
      tree: asLeft,
      patch: leaks.length ? await this.#patchTo(await this.#git(["write-tree"], { env })) : patch,
      paths,
      leaks: leaks.map(({ path }) => redact(path, secrets)),
    };
  }

  /** `undefined` if it is over the size limit. */
  async #patchTo(tree: string): Promise<Uint8Array | undefined> {
    const { stdout, overflowed } = await this.store.raw(["diff-tree", "-p", "--binary", "-M", this.#tree, tree], {
      maxBytes: MAX_PATCH_BYTES,
    });
    return overflowed ? undefined : stdout;
  }
}
