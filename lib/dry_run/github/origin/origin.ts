/** The repository's bare git origin. Refs are read and written as files, because a process each would be slow. */

import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "../../../system/process.ts";
import { type ChangedFile, DIFF_FORMAT, parseChangedFiles } from "./changed_files.ts";
import { importStream, type NewCommit } from "./fast_import.ts";

// Without garbage collection refs stay loose files, and a fork's commits survive with no branch.
const CONFIG = `[core]
  repositoryformatversion = 0
  bare = true
  fsync = none
[gc]
  auto = 0
[fastimport]
  unpackLimit = 0
[receive]
  autogc = false
  hideRefs = refs/pull
[uploadpack]
  allowAnySHA1InWant = true
  allowFilter = true
[http]
  receivepack = true
`;

export interface LoggedCommit {
  readonly sha: string;
  readonly author: string;
  readonly email: string;
  readonly message: string;
}

export class Origin {
  readonly directory: string;
  readonly fileUrl: string;

  /** `root` is an empty folder, and `path` the PATH on which git is found. */
  constructor(private readonly root: string, private readonly path: string, readonly defaultBranch: string) {
    this.directory = join(root, "origin.git");
    this.fileUrl = pathToFileURL(this.directory).href;
    for (const folder of ["objects", "refs/heads"]) Deno.mkdirSync(join(this.directory, folder), { recursive: true });
    this.write("HEAD", `ref: refs/heads/${defaultBranch}\n`);
    this.write("config", CONFIG);
  }

  /** Runs git in the origin, out of reach of the user's own git config. */
  async git(args: readonly string[], input?: Uint8Array, env?: Record<string, string>): Promise<Uint8Array> {
    const { code, stdout, stderr } = await this.#run(args, input, env);
    if (code !== 0) throw new Error(`git ${args.join(" ")} failed in the fixture: ${new TextDecoder().decode(stderr)}`);
    return stdout;
  }

  #run(args: readonly string[], input?: Uint8Array, env?: Record<string, string>): ReturnType<typeof run> {
    return run({
      command: ["git", ...args],
      cwd: this.directory,
      env: { PATH: this.path, HOME: this.root, GIT_CONFIG_NOSYSTEM: "1", ...env },
      input,
      mayStartOthers: false,
    });
  }

  /** The branch's commit, or undefined if there is no such branch. */
  tip(branch: string): string | undefined {
    try {
      return Deno.readTextFileSync(join(this.directory, "refs/heads", branch)).match(/^[0-9a-f]{40}/)?.[0];
    } catch {
      return undefined;
    }
  }

  /** Newest first. `ref` may be a range. */
  async log(ref: string): Promise<LoggedCommit[]> {
    const entries = (await this.text(["log", "-z", "--format=%H%n%an%n%ae%n%B", ref, "--"])).split("\0").slice(0, -1);
    return entries.map((entry) => {
      const [sha, author, email, ...message] = entry.split("\n");
      return { sha, author, email, message: message.join("\n").trimEnd() };
    });
  }

  /** What `ref` changed since it left `base`. */
  diff(ref: string, base: string = this.defaultBranch): Promise<string> {
    return this.text(["diff", `${base}...${ref}`, "--"]);
  }

  /** The same by file, with the commits, newest first. */
  async compare(base: string, head: string): Promise<{ files: ChangedFile[]; commits: string[]; isBehind: boolean }> {
    const [diff, sides] = await Promise.all([
      this.text(["diff", ...DIFF_FORMAT, `${base}...${head}`, "--"]),
      this.text(["rev-list", "--topo-order", "--left-right", `${base}...${head}`, "--"]),
    ]);
    return { files: parseChangedFiles(diff), commits: sides.match(/(?<=>)\w+/g) ?? [], isBehind: sides.includes("<") };
  }

  /** The tree that merging gives. Undefined with a git older than 2.38, which cannot merge without a work tree. */
  async mergeTree(base: string, head: string): Promise<{ tree: string; conflicts: boolean } | undefined> {
    const { code, stdout } = await this.#run(["merge-tree", "--write-tree", base, head]);
    const tree = new TextDecoder().decode(stdout).match(/^[0-9a-f]{40}$/m)?.[0];
    return tree ? { tree, conflicts: code !== 0 } : undefined;
  }

  /** Returns the commit's id. No branch moves. */
  async commit(commit: NewCommit): Promise<string> {
    return (await this.text(["fast-import", "--quiet"], importStream(commit))).trim();
  }

  setBranch(branch: string, sha: string): void {
    this.write(`refs/heads/${branch}`, `${sha}\n`);
  }

  /** As a symbolic ref, a pull request's head is current the moment that a push to its branch ends. */
  setPullHead(number: number, target: { branch: string } | { sha: string }): void {
    this.write(`refs/pull/${number}/head`, "sha" in target ? `${target.sha}\n` : `ref: refs/heads/${target.branch}\n`);
  }

  /** A new shallow clone of the default branch, as actions/checkout leaves it, whose `origin` is `url`. */
  async checkout(url: string): Promise<string> {
    const folder = await Deno.makeTempDir({ dir: this.root, prefix: "workspace-" });
    await this.git(["clone", "--quiet", "--depth=1", "--no-tags", "--template=", this.fileUrl, folder]);
    const file = join(folder, ".git/config");
    const config = (await Deno.readTextFile(file))
      .replace(/url = .*/, () => `url = ${url}`)
      .replace(/fetch = .*/, "fetch = +refs/heads/*:refs/remotes/origin/*");
    await Deno.writeTextFile(file, config);
    return folder;
  }

  protected async text(args: readonly string[], input?: Uint8Array): Promise<string> {
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(await this.git(args, input));
  }

  // By renaming, so that a git that is running never reads half a ref.
  protected write(path: string, text: string, mode?: number): void {
    const [draft, file] = [join(this.root, "draft"), join(this.directory, path)];
    Deno.mkdirSync(dirname(file), { recursive: true });
    Deno.writeTextFileSync(draft, text, { mode });
    Deno.renameSync(draft, file);
  }
}
