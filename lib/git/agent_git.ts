/** The git directory that the agent uses. Ozma reads its files as data, and never runs git under its config. */

import { dirname, join } from "node:path";
import { IndexFile } from "./index_file.ts";
import type { Base } from "./origin.ts";
import { type Entry, type Store, writeGitDirectory } from "./store.ts";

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
    await Deno.copyFile(index.path, join(this.#path, "index"));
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

  /** Records that the files are now this commit's. The old files are removed first, since they may be links. */
  async switchTo(commit: string, index: IndexFile): Promise<void> {
    if (!(await Deno.lstat(this.#path)).isDirectory) return;
    await Promise.all(["HEAD", "index"].map((name) => Deno.remove(join(this.#path, name)).catch(() => {})));
    await Deno.writeTextFile(join(this.#path, "HEAD"), `${commit}\n`);
    await Deno.copyFile(index.path, join(this.#path, "index"));
  }

  /** What the agent has staged or committed, by path; `undefined` if its index is gone or damaged. */
  async staged(): Promise<Map<string, Entry> | undefined> {
    const path = join(this.#path, "index");
    if (!await isPlainFile(path)) return undefined;
    return await new IndexFile(this.store, this.folder).copy(path).then((index) => index.entries())
      .catch(() => undefined);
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

  /** Where the agent's commits are, other than in the files that it left. */
  async whereabouts(): Promise<{ aside: { name: string; commit?: string }[]; leftTheBranch: boolean }> {
    const branches = await this.#branches();
    const pointer = await this.#read("HEAD");
    const head = COMMIT_ID.test(pointer) ? pointer : branches.get(pointer.replace("ref: refs/heads/", "")) ?? "";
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
