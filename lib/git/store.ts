/** Ozma's own git directory. It borrows the checkout's objects, and is the only place where Ozma runs git. */

import { join, resolve } from "node:path";
import type { Finished, Variables } from "../system/process.ts";
import { isFileMode } from "./changes.ts";
import { decode, GitError, type GitOptions, runGit } from "./git.ts";

export interface Entry {
  readonly mode: string;
  readonly id: string;
  readonly path: string;
}

/** The branch that some work is to be merged into. */
export interface Base {
  readonly branch: string;
  readonly commit: string;
  /** Where the work left it. */
  readonly mergeBase: string;
}

const MAX_FILE_BYTES = 1024 * 1024;
const EMPTY_TREE = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";
const CONFIG = "[core]\n\trepositoryformatversion = 0\n\tfilemode = true\n";
/** Outranks any `.gitattributes`, so that the store reads and writes files byte for byte. */
const NO_CONVERSION = "* -text -filter -ident -working-tree-encoding !diff\n";
/** A git directory inside the store that shares its objects, and obeys `.gitattributes`. It defines no filter. */
const CONVERTING = "converting";
const HISTORY = "history.json";

/** What travels with a pack: the packing job's commit, and each packed commit with its packed parents. */
interface History {
  readonly head: string;
  readonly commits: readonly (readonly string[])[];
}

/** Writes a git directory by hand, which is quicker than `git init` and copies no template. */
export async function writeGitDirectory(path: string, head: string, borrowedFrom?: string): Promise<void> {
  await Promise.all(
    ["objects/info", "objects/pack", "refs", "info"].map((folder) =>
      Deno.mkdir(join(path, folder), { recursive: true })
    ),
  );
  await Deno.writeTextFile(join(path, "HEAD"), `${head}\n`);
  await Deno.writeTextFile(join(path, "config"), CONFIG);
  if (!borrowedFrom) return;
  await Deno.writeTextFile(join(path, "objects/info/alternates"), `${join(borrowedFrom, "objects")}\n`);
  await Deno.copyFile(join(borrowedFrom, "shallow"), join(path, "shallow")).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
}

/** A partial clone is no use: git would take its commits as whole, and never fetch the files that they lack. */
async function canBorrowFrom(gitDirectory: string): Promise<boolean> {
  const packs = await Array.fromAsync(Deno.readDir(join(gitDirectory, "objects/pack"))).catch(() => []);
  return !packs.some(({ name }) => name.endsWith(".promisor")) &&
    await Deno.stat(join(gitDirectory, "objects")).then(() => true, () => false);
}

export class Store {
  /** Whether the checkout's objects are at hand. If not, even `head` has to be fetched or unpacked. */
  borrows = false;

  private constructor(
    private readonly variable: Variables,
    readonly path: string,
    /** The checkout's git directory. */
    private readonly checkoutGit: string,
    /** The checkout's commit. */
    public head: string,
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
    const url = origin?.startsWith(".") ? resolve(workspace, origin) : origin;
    return await new Store(variable, path, resolve(workspace, gitDirectory), head, url).#create();
  }

  /** A store for a submodule, which borrows from the checkout's copy if there is one. No commit of it is trusted. */
  async forSubmodule(name: string, url: string): Promise<Store> {
    const path = await Deno.makeTempDir({ dir: this.path, prefix: "submodule-" });
    return await new Store(this.variable, path, join(this.checkoutGit, "modules", name), EMPTY_TREE, url).#create();
  }

  async #create(): Promise<this> {
    this.borrows = await canBorrowFrom(this.checkoutGit);
    await writeGitDirectory(this.path, "ref: refs/heads/unborn", this.borrows ? this.checkoutGit : undefined);
    await this.resetSettings();
    return this;
  }

  /** Undoes whatever an agent that found this directory may have configured in it. */
  async resetSettings(): Promise<void> {
    await Deno.writeTextFile(join(this.path, "config"), CONFIG);
    await Deno.writeTextFile(join(this.path, "info/attributes"), NO_CONVERSION);
    await Deno.remove(join(this.path, CONVERTING), { recursive: true }).catch(() => {});
    await writeGitDirectory(join(this.path, CONVERTING), "ref: refs/heads/unborn");
  }

  /** The variables with which a command obeys `.gitattributes`. */
  get convertingVariables(): Record<string, string> {
    return { GIT_DIR: join(this.path, CONVERTING), GIT_OBJECT_DIRECTORY: join(this.path, "objects") };
  }

  raw(args: readonly string[], options: GitOptions = {}): Promise<Finished> {
    return runGit(this.variable, args, { cwd: this.path, ...options, env: { GIT_DIR: this.path, ...options.env } });
  }

  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return decode((await this.raw(args, options)).stdout).trimEnd();
  }

  /** For a git command whose failure is an answer. */
  async ask(args: readonly string[], options?: GitOptions): Promise<string | undefined> {
    try {
      return await this.text(args, options);
    } catch (error) {
      if (error instanceof GitError) return undefined;
      throw error;
    }
  }

  async has(commit: string): Promise<boolean> {
    return await this.ask(["cat-file", "-e", `${commit}^{tree}`]) !== undefined;
  }

  async isAncestor(ancestor: string, commit: string, options?: GitOptions): Promise<boolean> {
    return await this.ask(["merge-base", "--is-ancestor", ancestor, commit], options) !== undefined;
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
      isFileMode(mode) && /\.md$/i.test(path)
    );
    return await Promise.all(
      files.slice(0, 20).map(async ({ id, path }) => ({
        path,
        text: await this.text(["cat-file", "blob", id], { maxBytes: MAX_FILE_BYTES }),
      })),
    );
  }

  /**
   * Packs the commits, and the history that was fetched.
   * @param sharesCheckout whether the job that unpacks has this checkout's files. If not, they are packed too.
   */
  async pack(commits: readonly string[], folder: string, sharesCheckout = false): Promise<void> {
    const own = [...commits, this.head];
    const [whole, fetched, parents, shared] = await Promise.all([
      this.text(["rev-list", "--objects", "--no-walk", ...own]),
      this.text(["rev-list", "--objects", "--glob=refs/fetched"]),
      this.text(["rev-list", "--parents", "--glob=refs/fetched"]),
      sharesCheckout && this.borrows ? this.text(["rev-list", "--objects", `${this.head}^{tree}`]) : "",
    ]);
    const idOf = (line: string): string => line.split(" ", 1)[0];
    const present = new Set(shared.split("\n").map(idOf));
    const objects = `${whole}\n${fetched}`.trimEnd().split("\n").filter((line) => !present.has(idOf(line))).join("\n");
    const lines = [this.head, ...parents.split("\n").filter(Boolean)];
    const history: History = { head: this.head, commits: lines.map((line) => line.split(" ")) };
    await Deno.mkdir(folder, { recursive: true });
    await Deno.writeTextFile(join(folder, HISTORY), JSON.stringify(history));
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
      if (name !== HISTORY) await Deno.copyFile(join(folder, name), join(this.path, "objects/pack", name));
    }
    const history: History = JSON.parse(await Deno.readTextFile(join(folder, HISTORY)).catch(() => "null")) ??
      { head: this.head, commits: [] };
    if (!this.borrows) this.head = history.head;
    const file = join(this.path, "shallow");
    const before = (await Deno.readTextFile(file).catch(() => "")).split("\n").filter(Boolean);
    const shallow = new Set([...before, ...commits, ...history.commits.map(([commit]) => commit)]);
    for (const [commit, ...parents] of history.commits) if (parents.length) shallow.delete(commit);
    await Deno.writeTextFile(file, [...shallow].map((commit) => `${commit}\n`).join(""));
  }
}
