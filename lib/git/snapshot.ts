/** The files of a work tree byte for byte, which tells what was touched whatever `.gitattributes` says. */

import type { AgentGit } from "./agent_git.ts";
import { IndexFile } from "./index_file.ts";
import type { Entry } from "./store.ts";

/** What package managers and test runners leave. Where git ignores it, nobody meant to publish it. */
const TOOL_FOLDER =
  /^(.*?\/)??(node_modules|__pycache__|\.?venv|\.tox|\.gradle|\.?\w*[_.]cache|\.nyc_output|[^/]+\.egg-info)\/|^(target|coverage)\//;

/** Running Python's tests leaves these, and many projects rely on each developer's own git to ignore them. */
const BYTECODE = /(^|\/)__pycache__\/[^/]+\.pyc$/;

export interface Snapshot {
  readonly index: IndexFile;
  readonly tree: string;
  /** The agent's own index. */
  readonly staged?: ReadonlyMap<string, Entry>;
  /** The new files that are not in the tree, by reason. */
  readonly ignored: readonly string[];
  readonly repositories: readonly string[];
  readonly unstorable: readonly string[];
}

export class Snapshots {
  /** Files and folders that were there before the agent, and that no snapshot holds. */
  readonly #passedOver = new Set<string>();

  /** @param folders where the agent is asked to write: its documents there count even if git ignores them */
  constructor(
    private index: IndexFile,
    private readonly agentGit: AgentGit,
    private readonly submodules: readonly string[],
    private readonly folders: readonly string[],
  ) {}

  #isNew(path: string): boolean {
    if (BYTECODE.test(path)) return false;
    return !this.#passedOver.has(path) && !this.#passedOver.has(path.match(TOOL_FOLDER)?.[0] ?? "") &&
      !this.submodules.some((submodule) => path.startsWith(`${submodule}/`));
  }

  async #untracked(index: IndexFile): Promise<{ visible: string[]; ignored: string[] }> {
    const rules = ["--exclude-standard", ...await this.agentGit.excludeFlags()];
    const list = async (...flags: string[]): Promise<string[]> =>
      (await index.list("--others", ...rules, ...flags)).filter((path) => this.#isNew(path));
    const [visible, ignored] = await Promise.all([list(), list("--ignored")]);
    return { visible, ignored };
  }

  /** Takes a snapshot from which later ones start. Dependencies and ignored files are passed over from now on. */
  async takeBaseline(): Promise<Snapshot> {
    const { visible, ignored } = await this.#untracked(this.index);
    for (const path of ignored) this.#passedOver.add(path.match(TOOL_FOLDER)?.[0] ?? path);
    const tracked = new Set((await this.index.list()).map((path) => path.match(TOOL_FOLDER)?.[0]));
    for (const path of visible) {
      const folder = path.match(TOOL_FOLDER)?.[0];
      if (folder || path.endsWith("/")) this.#passedOver.add(folder ?? path);
    }
    // A folder that holds committed files is the project's own, whatever it is called.
    for (const folder of tracked) if (folder) this.#passedOver.delete(folder);
    for (const path of ignored) if (tracked.has(path.match(TOOL_FOLDER)?.[0])) this.#passedOver.add(path);
    const snapshot = await this.take();
    this.index = snapshot.index;
    return snapshot;
  }

  async take(): Promise<Snapshot> {
    const { store, folder, path } = this.index;
    await store.resetSettings();
    const [index, staged] = await Promise.all([new IndexFile(store, folder).copy(path), this.agentGit.staged()]);
    await index.git(["add", "--update"]);
    const { visible, ignored } = await this.#untracked(index);
    const isMeant = (path: string): boolean =>
      staged?.has(path) || (path.endsWith(".md") && this.folders.some((folder) => path.startsWith(folder)));
    // Git lists a repository inside the tree as one name that ends in a slash.
    const files = [...visible, ...ignored.filter(isMeant)].filter((path) => !path.endsWith("/"));
    await index.add(files);
    const stored = new Set(files.length ? await index.list() : []);
    return {
      index,
      tree: await index.write(),
      staged,
      ignored: ignored.filter((path) => !isMeant(path) && !TOOL_FOLDER.test(path)),
      repositories: visible.filter((path) => path.endsWith("/")),
      unstorable: files.filter((path) => !stored.has(path)),
    };
  }
}
