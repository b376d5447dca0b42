/** The agent's scratch checkout, and reading its changes back as `git commit` would store them in an ordinary clone. */

import { join } from "node:path";
import { steersAgents } from "../config/protected_paths.ts";
import { AgentGit } from "./agent_git.ts";
import { type Changed, changesBetween, DELETED, isFileMode, removal, SUBMODULE } from "./changes.ts";
import { fromBytes, IndexFile, toBytes } from "./index_file.ts";
import { type Merge, mergeBaseInto } from "./merge.ts";
import { moveEdit } from "./merge_file.ts";
import { MAX_OMISSIONS, type Omissions } from "./omissions.ts";
import { makePatch } from "./patch.ts";
import { type Snapshot, Snapshots } from "./snapshot.ts";
import { stagedChanges } from "./staged_changes.ts";
import type { Base, Entry, Store } from "./store.ts";
import { obtainSubmodule } from "./submodules.ts";
import { swapInstructions } from "./swap_instructions.ts";
import { factsAbout } from "./work_tree_facts.ts";

export interface Source {
  readonly commit: string;
  /** The commit is a pull request's: agents' settings and instructions are the default branch's instead. */
  readonly untrusted: boolean;
  readonly base?: Base;
  /** The base is merged into the files, and the patch is against that merge. */
  readonly merges?: boolean;
}

export interface Use {
  /** Submodules are fetched only where code may run. */
  readonly access: "read" | "run" | "edit";
  /** The only folders that the agent is asked to write in. */
  readonly folders?: readonly string[];
}

export interface Collected {
  /** The files byte for byte, for `restore`. */
  readonly tree: string;
  /** Against the checkout's commit, or its merge with the base. Absent if the change is too large even to keep. */
  readonly patch?: Uint8Array;
  readonly paths: readonly string[];
  /** The files in which the agent wrote a secret. The patch holds them redacted. */
  readonly leaks: readonly string[];
  readonly omitted: Omissions;
}

const MAX_SUBMODULES = 50;
const MAX_SUBMODULE_DEPTH = 3;

const readable = (paths: readonly string[]): string[] => paths.slice(0, MAX_OMISSIONS).map(fromBytes);

export class WorkTree {
  /** What the agent should know of this tree, as sentences for its prompt. */
  facts: readonly string[] = [];
  readonly #agentGit: AgentGit;
  #snapshots!: Snapshots;
  #committed = new Map<string, Entry>();
  /** The files that the agent starts with: byte for byte, and as git would store them. */
  #start = { bytes: "", stored: "" };
  #madeBySetup = new Set<string>();
  /** Each has a tree of its own, if it could be fetched. */
  readonly #submodules = new Map<Entry, WorkTree | undefined>();

  private constructor(
    private readonly store: Store,
    readonly path: string,
    private readonly source: Source,
    private readonly merge?: Merge,
  ) {
    this.#agentGit = new AgentGit(store, path, source.commit, source.base, merge);
  }

  /** What the patch applies to. */
  get #patchBase(): string {
    return this.merge?.tree ?? this.source.commit;
  }

  get hasConflicts(): boolean {
    return Boolean(this.merge?.conflicts.length);
  }

  static async open(store: Store, tempDir: string, source: Source, use: Use): Promise<WorkTree> {
    const path = await Deno.realPath(await Deno.makeTempDir({ dir: tempDir, prefix: "tree-" }));
    const merge = source.merges && source.base ? await mergeBaseInto(store, source.commit, source.base) : undefined;
    const tree = new WorkTree(store, path, source, merge);
    await tree.#checkOut(use, 0);
    return tree;
  }

  #converting(tree: string): Promise<IndexFile> {
    return new IndexFile(this.store, this.path, true).read(tree);
  }

  #changes(from: string, to: string): Promise<Changed[]> {
    return from === to ? Promise.resolve([]) : changesBetween(this.store, from, to, "latin1");
  }

  async #checkOut({ access, folders = [] }: Use, depth: number): Promise<void> {
    const index = await this.#converting(this.#patchBase);
    this.#committed = await index.entries();
    const entries = [...this.#committed.values()];
    const conflicts = this.merge?.conflicts;
    const swapped = this.source.untrusted ? await swapInstructions(this.store, index, entries, conflicts) : [];
    await index.git(["checkout-index", "--all", "--force", "--index"]);
    await this.#agentGit.create(index);
    const edits = access === "edit";
    const situation = {
      base: this.source.base,
      conflicts,
      edits,
      swapped,
      missingSubmodules: [],
      hasLfs: false,
    };
    if (access === "read") {
      this.facts = factsAbout(situation);
      return;
    }

    // Git would run inside a submodule, under a config that the agent may have written, so snapshots hold none.
    const submodules = entries.filter(({ mode }) => mode === SUBMODULE);
    const bytes = await new IndexFile(this.store, this.path).copy(index.path);
    await bytes.set(submodules.map(removal));
    const hasAttributes = entries.some(({ path }) => path.endsWith(".gitattributes"));
    if (hasAttributes) await bytes.git(["add", "--renormalize", "--update"]);
    this.#start = { bytes: await bytes.write(), stored: await index.write() };
    this.#snapshots = new Snapshots(bytes, this.#agentGit, submodules.map(({ path }) => path), folders.map(toBytes));

    for (const entry of submodules) {
      const isWithinLimits = depth < MAX_SUBMODULE_DEPTH && this.#submodules.size < MAX_SUBMODULES &&
        !(this.source.untrusted && steersAgents(entry.path));
      this.#submodules.set(entry, isWithinLimits ? await this.#checkOutSubmodule(entry, depth + 1) : undefined);
    }
    this.facts = factsAbout({
      ...situation,
      missingSubmodules: submodules.filter((entry) => !this.#submodules.get(entry)).map(({ path }) => path),
      hasLfs: hasAttributes &&
        await this.store.ask(["grep", "-q", "filter=lfs", this.source.commit, "--", "*.gitattributes"]) !== undefined,
    });
  }

  async #checkOutSubmodule(entry: Entry, depth: number): Promise<WorkTree | undefined> {
    const { untrusted } = this.source;
    const path = fromBytes(entry.path);
    const folder = join(this.path, path);
    if (await Deno.realPath(folder).catch(() => "") !== folder) return undefined;
    const store = await obtainSubmodule(this.store, this.#patchBase, { ...entry, path }, untrusted);
    if (!store) return undefined;
    const tree = new WorkTree(store, folder, { commit: entry.id, untrusted });
    await tree.#checkOut({ access: "run" }, depth);
    return tree;
  }

  /** An install may settle a lock file by itself. That would not be published, so the agent must see the conflict. */
  async #restoreConflicts(): Promise<void> {
    if (!this.hasConflicts) return;
    const index = await new IndexFile(this.store, this.path).read(this.#start.bytes);
    const files = (await index.list()).filter((path) => this.merge!.conflicts.includes(path));
    if (files.length) await index.git(["checkout-index", "--force", "-z", "--stdin"], files);
  }

  /** Takes the files as they are now, after the `setup` hook, as the start: what it made or changed is no part of the patch. */
  async markBaseline(): Promise<void> {
    await this.#restoreConflicts();
    const { tree } = await this.#snapshots.takeBaseline();
    const changes = await this.#changes(this.#start.bytes, tree);
    this.#madeBySetup = new Set(changes.filter(({ oldId }) => !oldId).map(({ path }) => path));
    const { index } = await this.#store(changes);
    this.#start = { bytes: tree, stored: await index.write() };
    for (const submodule of this.#submodules.values()) await submodule?.markBaseline();
  }

  /** Puts the files back as they were at a collection, so that what a check left behind does not become part of the work. */
  async restore({ tree }: Collected): Promise<void> {
    await (await this.#snapshots.take()).index.git(["read-tree", "--reset", "-u", tree]);
  }

  /** Stages the touched files alone: one that was committed against its own attributes would otherwise change too. */
  async #store(touched: readonly Entry[]): Promise<{ index: IndexFile; unconverted: string[] }> {
    const changes = touched.filter(({ path }) => !this.#madeBySetup.has(path));
    const index = await this.#converting(this.#start.stored);
    await index.set(changes.filter(({ mode }) => mode === DELETED));
    const files = changes.filter(({ mode }) => mode !== DELETED);
    const unconverted = await index.add(files.map(({ path }) => path));
    await index.set(files.filter(({ path }) => unconverted.includes(path)));
    return { index, unconverted };
  }

  /** The agent's changes on the commit itself, which has neither the swapped instructions nor what `setup` changed. */
  async #ontoCommit(changes: readonly Changed[], { staged }: Snapshot): Promise<IndexFile> {
    const entries = [];
    for (const change of changes) entries.push(await this.#ontoCommittedFile(change, staged?.get(change.path)));
    const index = await this.#converting(this.#patchBase);
    await index.set(entries);
    return index;
  }

  async #ontoCommittedFile(change: Changed, staged: Entry | undefined): Promise<Entry> {
    const { path, id: edited, oldId: shown } = change;
    const committed = this.#committed.get(path);
    if (!committed || !isFileMode(committed.mode) || !isFileMode(change.mode)) return change;
    const mode = change.mode === change.oldMode ? committed.mode : change.mode;

    const isSwapped = this.source.untrusted && steersAgents(path);
    const wasCheckedOutAgain = isSwapped && staged?.id === committed.id;
    const settlesConflict = isSwapped && this.merge?.conflicts.includes(path);
    if (committed.id === shown || wasCheckedOutAgain || settlesConflict) return { mode, id: edited, path };
    const id = await moveEdit(this.store, { committed: committed.id, shown, edited }, isSwapped ? "both" : "edited");
    return { mode, id, path };
  }

  /** The submodules that the agent removed, and the paths that it changed in the others. */
  async #inSubmodules(): Promise<{ removed: Entry[]; changed: string[] }> {
    const removed = [];
    const changed = [];
    for (const [entry, tree] of this.#submodules) {
      const folder = join(this.path, fromBytes(entry.path));
      const info = await Deno.lstat(folder).catch(() => undefined);
      if (!info?.isDirectory) removed.push(removal(entry));
      else if (tree) changed.push(...(await tree.#touched()).map((path) => `${entry.path}/${path}`));
      else for await (const { name } of Deno.readDir(folder)) changed.push(`${entry.path}/${toBytes(name)}`);
    }
    return { removed, changed };
  }

  async #touched(): Promise<string[]> {
    const changes = await this.#changes(this.#start.bytes, (await this.#snapshots.take()).tree);
    return [...changes.map(({ path }) => path), ...(await this.#inSubmodules()).changed];
  }

  /** Where the agent committed all of its work on one branch and then switched back, that branch is checked out. */
  async #findWork(): Promise<{ snapshot: Snapshot; branches: string[]; leftTheBranch: boolean }> {
    const snapshot = await this.#snapshots.take();
    const { aside, leftTheBranch } = await this.#agentGit.findCommits();
    const commit = aside.length === 1 && aside[0].commit;
    const hasWorkHere = snapshot.tree !== this.#start.bytes && !leftTheBranch;
    if (!commit || hasWorkHere) return { snapshot, branches: aside.map(({ name }) => name), leftTheBranch };
    const index = await this.#converting(snapshot.tree);
    await index.git(["read-tree", "--reset", "-u", commit], undefined, this.#agentGit.objects);
    await this.#agentGit.switchTo(commit, index);
    return { snapshot: await this.#snapshots.take(), branches: [], leftTheBranch: false };
  }

  /** Everything that differs from the start, whether or not the agent committed it. */
  async collect(secrets: readonly string[]): Promise<Collected> {
    const { snapshot, branches, leftTheBranch } = await this.#findWork();
    const touched = await this.#changes(this.#start.bytes, snapshot.tree);
    const submodules = await this.#inSubmodules();
    const { index, unconverted } = await this.#store([...submodules.removed, ...touched]);
    await index.set(await stagedChanges(index, snapshot, this.#committed));
    const result = await this.#ontoCommit(await this.#changes(this.#start.stored, await index.write()), snapshot);
    const editedAfterSetup = touched.filter(({ mode, path }) => mode !== DELETED && this.#madeBySetup.has(path));
    return {
      tree: snapshot.tree,
      ...await makePatch(result, this.#patchBase, secrets),
      omitted: {
        ignored: readable(snapshot.ignored),
        repository: readable([...snapshot.repositories, ...submodules.changed]),
        setup: readable(editedAfterSetup.map(({ path }) => path)),
        unstorable: readable(snapshot.unstorable),
        unconverted: readable(unconverted),
        branches,
        leftTheBranch,
        ...await this.#agentGit.stateOfMerge(snapshot.tree, touched.map(({ path }) => path)),
      },
    };
  }
}
