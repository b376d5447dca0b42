/** The git directory that the agent uses. Ozma reads its files as data, and never runs git under its config. */

import { dirname, join } from "node:path";
import { changesBetween, DELETED } from "./changes.ts";
import { fromBytes, IndexFile } from "./index_file.ts";
import type { Merge } from "./merge.ts";
import type { Omissions } from "./omissions.ts";
import { type Base, type Entry, type Store, writeGitDirectory } from "./store.ts";

export const MERGE_BASE_REF = "ozma/merge-base";

const COMMIT_ID = /^[0-9a-f]{40}$/;
const MAX_FILE_BYTES = 256 * 1024 * 1024;
const MAX_BRANCHES = 20;

async function isPlainFile(path: string): Promise<boolean> {
  const info = await Deno.lstat(path).catch(() => undefined);
  return info !== undefined && info.isFile && info.size <= MAX_FILE_BYTES;
}

export class AgentGit {
  readonly #path: string;

  constructor(
    private readonly store: Store,
    private readonly folder: string,
    private readonly start: string,
    private readonly base?: Base,
    private readonly merge?: Merge,
  ) {
    this.#path = join(folder, ".git");
  }

  /** Lets a git command of Ozma's read the commits that the agent made. */
  get objects(): Record<string, string> {
    return { GIT_ALTERNATE_OBJECT_DIRECTORIES: join(this.#path, "objects") };
  }

  async create(index: IndexFile): Promise<void> {
    const { base } = this;
    await writeGitDirectory(this.#path, this.start, this.store.path);
    const { path } = this.merge ? await this.#beginMerge(index, this.merge) : index;
    await Deno.copyFile(path, join(this.#path, "index"));
    if (!base) return;
    const refs = {
      [`heads/${base.branch}`]: base.commit,
      [`remotes/origin/${base.branch}`]: base.commit,
      [MERGE_BASE_REF]: base.mergeBase,
    };
    for (const [name, commit] of Object.entries(refs)) {
      const path = join(this.#path, "refs", name);
      await Deno.mkdir(dirname(path), { recursive: true });
      await Deno.writeTextFile(path, `${commit}\n`);
    }
  }

  /** Leaves things as `git merge` does, so that `git status` and `git checkout --theirs` work. Gives the index for it. */
  async #beginMerge(index: IndexFile, { base, conflicts, stages }: Merge): Promise<IndexFile> {
    await Deno.writeTextFile(join(this.#path, "MERGE_HEAD"), `${base.commit}\n`);
    await Deno.writeTextFile(join(this.#path, "MERGE_MSG"), `Merge ${base.branch}\n`);
    const unmerged = await new IndexFile(this.store, this.folder).copy(index.path);
    await unmerged.set(conflicts.map((path) => ({ mode: DELETED, id: base.commit, path })));
    if (stages.length) await unmerged.git(["update-index", "-z", "--index-info"], stages);
    return unmerged;
  }

  /** Records that the files are now this commit's. The old files are removed first, since they may be links. */
  async switchTo(commit: string, index: IndexFile): Promise<void> {
    if (!(await Deno.lstat(this.#path)).isDirectory) return;
    await Promise.all(["HEAD", "index"].map((name) => Deno.remove(join(this.#path, name)).catch(() => {})));
    await Deno.writeTextFile(join(this.#path, "HEAD"), `${commit}\n`);
    await Deno.copyFile(index.path, join(this.#path, "index"));
  }

  /** What the agent has staged or committed, by path; `undefined` if its index is gone or damaged. */
  async staged(): Promise<Map<string, Entry> | undefined> {
    return await this.#fromIndex((index) => index.entries());
  }

  /** The flags with which `ls-files` obeys the ignore rules that only this clone has. */
  async excludeFlags(): Promise<string[]> {
    const path = join(this.#path, "info/exclude");
    return await isPlainFile(path) ? [`--exclude-from=${path}`] : [];
  }

  async #fromIndex<T>(read: (index: IndexFile) => Promise<T>): Promise<T | undefined> {
    const path = join(this.#path, "index");
    if (!await isPlainFile(path)) return undefined;
    return await new IndexFile(this.store, this.folder).copy(path).then(read).catch(() => undefined);
  }

  async #read(name: string): Promise<string> {
    const path = join(this.#path, name);
    return await isPlainFile(path) ? (await Deno.readTextFile(path).catch(() => "")).trim() : "";
  }

  async #branches(): Promise<Map<string, string>> {
    const packed = (await this.#read("packed-refs")).matchAll(/^(\w{40}) refs\/heads\/(.+)$/gm);
    const branches = new Map([...packed].map(([, commit, name]) => [name, commit]));
    const visit = async (prefix: string): Promise<void> => {
      const found = await Array.fromAsync(Deno.readDir(join(this.#path, "refs/heads", prefix))).catch(() => []);
      for (const { name, isDirectory } of found) {
        if (isDirectory) await visit(`${prefix}${name}/`);
        else branches.set(prefix + name, await this.#read(`refs/heads/${prefix}${name}`));
      }
    };
    await visit("");
    return branches;
  }

  #isAncestor(ancestor: string, commit: string): Promise<boolean> {
    return this.store.isAncestor(ancestor, commit, { env: this.objects });
  }

  async #head(): Promise<string> {
    const pointer = await this.#read("HEAD");
    if (COMMIT_ID.test(pointer)) return pointer;
    return (await this.#branches()).get(pointer.replace("ref: refs/heads/", "")) ?? "";
  }

  /** Whether a merge with the base is under way or committed, or the branch was rebased onto it. */
  async #hasBase({ commit }: Base): Promise<boolean> {
    const head = await this.#head();
    return await this.#read("MERGE_HEAD") === commit || (COMMIT_ID.test(head) && await this.#isAncestor(commit, head));
  }

  /**
   * How far the agent's own git agrees with the merge that it was given, or with there being none.
   * @param files the tree of the files that it left
   */
  async stateOfMerge(files: string, touched: readonly string[]): Promise<Pick<Omissions, "merge" | "untouched">> {
    const { base, merge } = this;
    if (!base || base.commit === base.mergeBase) return {};
    const hasBase = await this.#hasBase(base);
    if (!merge) return hasBase ? { merge: "unasked" } : {};
    const pathsTo = async (tree: string): Promise<Set<string>> =>
      new Set((await changesBetween(this.store, this.start, tree, "latin1")).map(({ path }) => path));
    if (!hasBase && !(await pathsTo(merge.tree)).isSubsetOf(await pathsTo(files))) return { merge: "abandoned" };
    const stages = await this.#fromIndex((index) => index.list("--unmerged"));
    const isUnmerged = (path: string): boolean => stages?.some((line) => line.endsWith(`\t${path}`)) ?? true;
    return { untouched: merge.conflicts.filter((path) => isUnmerged(path) && !touched.includes(path)).map(fromBytes) };
  }

  /** Where the agent's commits are, other than in the files that it left. */
  async findCommits(): Promise<{ aside: { name: string; commit?: string }[]; leftTheBranch: boolean }> {
    const branches = await this.#branches();
    const head = await this.#head();
    if (!COMMIT_ID.test(head)) return { aside: [], leftTheBranch: false };

    const baseCommits = [this.base?.commit, this.base?.mergeBase];
    const aside: { name: string; commit?: string }[] = await this.#read("refs/stash") ? [{ name: "stash" }] : [];
    for (const [name, commit] of [...branches].slice(0, MAX_BRANCHES)) {
      const isNew = COMMIT_ID.test(commit) && ![head, this.start, ...baseCommits].includes(commit);
      if (!isNew || await this.#isAncestor(commit, head)) continue;
      aside.push({ name, commit: await this.#isAncestor(this.start, commit) ? commit : undefined });
    }
    const switchedTo = [...(await this.#read("logs/HEAD")).matchAll(/^\w+ (\w+) .*\tcheckout: /gm)].at(-1)?.[1];
    const isOnBase = switchedTo !== undefined && switchedTo !== this.start && baseCommits.includes(switchedTo);
    return { aside, leftTheBranch: isOnBase && !await this.#isAncestor(this.start, head) };
  }
}
