/** Ozma's own git directory. It borrows the checkout's objects, and is the only place where Ozma runs git. */

import { join, resolve } from "node:path";
import type { Finished, Variables } from "../system/process.ts";
import { decode, GitError, type GitOptions, runGit } from "./git.ts";

export interface Entry {
  readonly mode: string;
  readonly id: string;
  readonly path: string;
}

const MAX_FILE_BYTES = 1024 * 1024;

/**
 * Writes a git directory by hand, which is quicker than `git init` and copies no template. Its attributes outrank any
 * `.gitattributes`, so files are checked out and read back byte for byte, through no filter.
 */
export async function writeGitDirectory(path: string, head: string, borrowedFrom: string): Promise<void> {
  await Promise.all(
    ["objects/info", "objects/pack", "refs", "info"].map((folder) =>
      Deno.mkdir(join(path, folder), { recursive: true })
    ),
  );
  await Promise.all([
    Deno.writeTextFile(join(path, "HEAD"), `${head}\n`),
    Deno.writeTextFile(join(path, "objects/info/alternates"), `${join(borrowedFrom, "objects")}\n`),
    Deno.copyFile(join(borrowedFrom, "shallow"), join(path, "shallow")).catch((error) => {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }),
    resetSettings(path),
  ]);
}

async function resetSettings(path: string): Promise<void> {
  await Deno.writeTextFile(join(path, "config"), "[core]\n\trepositoryformatversion = 0\n\tfilemode = true\n");
  await Deno.writeTextFile(join(path, "info/attributes"), "* -text -filter -ident -working-tree-encoding !diff\n");
}

export class Store {
  private constructor(
    private readonly variable: Variables,
    readonly path: string,
    /** The checkout's commit. */
    readonly head: string,
    readonly originUrl: string | undefined,
  ) {}

  /** Reads the checkout once, before any agent has run, and never runs git in it again. */
  static async open(variable: Variables, workspace: string, tempDir: string): Promise<Store> {
    // A container job's checkout belongs to another user, and git takes `safe.directory` from few places.
    const trust = join(tempDir, "trust.gitconfig");
    await Deno.writeTextFile(trust, "[safe]\n\tdirectory = *\n");
    const ask = async (...args: string[]): Promise<string> =>
      decode((await runGit(variable, args, { cwd: workspace, env: { GIT_CONFIG_GLOBAL: trust } })).stdout).trim();
    const [facts, origin] = await Promise.all([
      ask("rev-parse", "--git-common-dir", "HEAD"),
      ask("remote", "get-url", "origin").catch(() => undefined),
    ]);
    const [gitDirectory, head] = facts.split("\n");
    const path = await Deno.makeTempDir({ dir: tempDir, prefix: "store-" });
    await writeGitDirectory(path, "ref: refs/heads/unborn", resolve(workspace, gitDirectory));
    return new Store(variable, path, head, origin?.startsWith(".") ? resolve(workspace, origin) : origin);
  }

  /** Undoes whatever an agent that found this directory may have configured in it. */
  resetSettings(): Promise<void> {
    return resetSettings(this.path);
  }

  raw(args: readonly string[], options: GitOptions = {}): Promise<Finished> {
    return runGit(this.variable, args, { cwd: this.path, ...options, env: { GIT_DIR: this.path, ...options.env } });
  }

  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return decode((await this.raw(args, options)).stdout).trimEnd();
  }

  /** For a git command whose failure is an answer. */
  async ask(args: readonly string[]): Promise<string | undefined> {
    try {
      return await this.text(args);
    } catch (error) {
      if (error instanceof GitError) return undefined;
      throw error;
    }
  }

  async has(commit: string): Promise<boolean> {
    return await this.ask(["cat-file", "-e", `${commit}^{tree}`]) !== undefined;
  }

  async isAncestor(ancestor: string, commit: string): Promise<boolean> {
    return await this.ask(["merge-base", "--is-ancestor", ancestor, commit]) !== undefined;
  }

  async entries(commit: string, folder?: string): Promise<Entry[]> {
    const listing = await this.text(["ls-tree", "-r", "-z", commit, ...folder ? ["--", folder] : []]);
    return listing.split("\0").filter(Boolean).map((line) => {
      const tab = line.indexOf("\t");
      const [mode, , id] = line.slice(0, tab).split(" ");
      return { mode, id, path: line.slice(tab + 1) };
    });
  }

  /** The markdown files in a folder. They are read from git's objects, so a link leads nowhere. */
  async documents(commit: string, folder: string): Promise<{ path: string; text: string }[]> {
    const files = (await this.entries(commit, folder)).filter(({ mode, path }) =>
      mode.startsWith("100") && /\.md$/i.test(path)
    );
    return await Promise.all(
      files.slice(0, 20).map(async ({ id, path }) => ({
        path,
        text: await this.text(["cat-file", "blob", id], { maxBytes: MAX_FILE_BYTES }),
      })),
    );
  }

  /** Packs the commits whole, without their history: another job's checkout may be of a later commit. */
  async pack(commits: readonly string[], folder: string): Promise<void> {
    const objects = await this.text(["rev-list", "--objects", "--no-walk", ...commits]);
    await Deno.mkdir(folder, { recursive: true });
    const name = await this.text(["pack-objects", "-q", join(this.path, "out")], { input: `${objects}\n` });
    for (const ending of ["pack", "idx"]) {
      await Deno.writeFile(
        join(folder, `pack-${name}.${ending}`),
        (await Deno.open(join(this.path, `out-${name}.${ending}`))).readable,
      );
    }
  }

  async unpack(commits: readonly string[], folder: string): Promise<void> {
    for await (const { name } of Deno.readDir(folder)) {
      await Deno.copyFile(join(folder, name), join(this.path, "objects/pack", name));
    }
    await Deno.writeTextFile(join(this.path, "shallow"), commits.map((commit) => `${commit}\n`).join(""), {
      append: true,
    });
  }
}
