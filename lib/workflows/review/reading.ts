/** Which of the diff this round reads, and in which of its prompts. */

import { looksGenerated } from "../../engine/prompt/material.ts";
import { annotate, type FileDiff, parseDiff } from "../../git/diff.ts";
import { Comparison, hidesContent } from "../../git/read_diff.ts";
import type { Store } from "../../git/store.ts";
import { WHOLE } from "../../lifecycle/coverage.ts";
import type { Change } from "./change.ts";
import { groupRelated, type Limits, Parts, type Unread } from "./parts.ts";
import { numberedFromBase } from "./since.ts";

export interface Scope {
  /** What has been read already is read again, as far as there is room. */
  readonly isWhole: boolean;
  /** The files that go first, ignored or not. */
  readonly named: readonly string[];
}

export interface Reading {
  readonly parts: Parts["parts"];
  /** Of each file that is shown, its whole patch in the pull request. */
  readonly patches: ReadonlyMap<string, string>;
  /** The files that are shown only as far as they changed since the last round. */
  readonly onlyEdits: readonly string[];
  /** Binary files, and those too large for git to hand over. */
  readonly unreadable: readonly string[];
  /** The files that were wanted, and for which there was no room to the end. */
  readonly leftOut: readonly string[];
}

/** Some files, and whether what was read of them earlier is left out. */
interface Batch {
  readonly paths: readonly string[];
  readonly resumes: boolean;
}

/** About how many characters of patches are kept for the sake of placing comments alone. */
const MAX_UNSHOWN_LENGTH = 1_000_000;

/** Patches are read only until the prompts are full. */
const GROUPS_AT_A_TIME = 100;

class Reader {
  readonly #parts: Parts;
  readonly #patches = new Map<string, string>();
  readonly #onlyEdits: string[] = [];
  readonly #unreadable: string[] = [];

  constructor(private readonly store: Store, private readonly change: Change, limits: Limits) {
    this.#parts = new Parts(limits);
  }

  async read(batches: readonly Batch[]): Promise<Reading> {
    for (const { paths, resumes } of batches) {
      const groups = groupRelated(paths);
      while (groups.length && !this.#parts.isFull) await this.#add(groups.splice(0, GROUPS_AT_A_TIME), resumes);
    }
    const { parts } = this.#parts;
    const ended = parts.flat().filter(({ to, total }) => to === total).map(({ path }) => path);
    const done = new Set([...ended, ...this.#unreadable]);
    return {
      parts,
      patches: this.#patches,
      onlyEdits: this.#onlyEdits,
      unreadable: this.#unreadable,
      leftOut: batches.flatMap(({ paths }) => paths).filter((path) => !done.has(path)),
    };
  }

  async #add(groups: readonly string[][], resumes: boolean): Promise<void> {
    const paths = groups.flat();
    const patches = await this.change.present.patches(paths);
    const editOf = await this.#edits(resumes ? paths.filter((path) => this.change.edited.has(path)) : []);
    const toRead = (path: string): Unread[] => {
      const [file] = parseDiff(patches.get(path) ?? "");
      if (!file || hidesContent(file)) this.#unreadable.push(path);
      if (!file) return [];
      this.#patches.set(path, patches.get(path)!);
      const edit = file.status === "deleted" ? undefined : editOf(path);
      if (!edit) return [{ ...annotate(file), path, from: resumes ? this.change.progress.get(path) ?? 0 : 0 }];
      this.#onlyEdits.push(path);
      const { heading, rows } = annotate(edit);
      return [{ heading: `Only what changed since the last review:\n${heading}`, rows, path, from: 0 }];
    };
    for (const group of groups) if (!this.#parts.isFull) this.#parts.add(group.flatMap(toRead));
  }

  async #edits(paths: readonly string[]): Promise<(path: string) => FileDiff | undefined> {
    const { earlier, present } = this.change;
    if (!earlier || !paths.length) return () => undefined;
    const since = await (await Comparison.of(this.store, earlier.to, present.to)).patches(paths);
    const before = await earlier.patches(paths);
    return (path) => {
      const [[edit], [first]] = [since, before].map((patches) => parseDiff(patches.get(path) ?? ""));
      // No line of a binary file has been read, so an edit that makes text of it cannot be shown alone.
      const isPlainEdit = edit?.status === "modified" && !edit.binary && first?.binary === false;
      return isPlainEdit ? numberedFromBase(edit, first) : undefined;
    };
  }
}

/** The agent may also fault a file that this round does not show, and that comment too should go on its line. */
export async function patchesToPlaceOn({ present, ignored }: Change, shown: Reading): Promise<Map<string, string>> {
  const patches = new Map(shown.patches);
  if (shown.leftOut.length) return patches;
  const others = present.files.map(({ path }) => path).filter((path) => !patches.has(path) && !ignored.has(path));
  return new Map([...patches, ...await present.patches(others, MAX_UNSHOWN_LENGTH)]);
}

export async function planReading(store: Store, change: Change, scope: Scope, limits: Limits): Promise<Reading> {
  const { present, ignored, selfMarked, progress, edited } = change;
  const read = (...batches: Batch[]): Promise<Reading> => new Reader(store, change, limits).read(batches);
  const batchesOf = (paths: readonly string[], resumes: boolean): Batch[] => {
    const isLast = (path: string): boolean => selfMarked.has(path) || looksGenerated(path);
    return [paths.filter((path) => !isLast(path)), paths.filter(isLast)].map((paths) => ({ paths, resumes }));
  };
  if (!scope.isWhole) return await read(...batchesOf(change.unread, true));

  const others = present.files.map(({ path }) => path).filter((path) =>
    !ignored.has(path) && !scope.named.includes(path)
  );
  const whole = await read({ paths: scope.named, resumes: false }, ...batchesOf(others, false));
  if (!whole.leftOut.length || (!progress.size && !edited.size)) return whole;
  // There is no room for everything, so what has never been read comes first, and asking again gets further.
  const isRead = (path: string): boolean => progress.get(path) === WHOLE;
  return await read(
    { paths: scope.named.filter(isRead), resumes: false },
    { paths: scope.named.filter((path) => !isRead(path)), resumes: true },
    ...batchesOf(others.filter((path) => !isRead(path)), true),
    ...batchesOf(others.filter(isRead), false),
  );
}
