/** A pull request's present diff, and how much of it earlier rounds have read. */

import type { Context } from "../../engine/workflow.ts";
import type { Base, Origin } from "../../git/origin.ts";
import { Comparison } from "../../git/read_diff.ts";
import type { Pull } from "../../github/model.ts";
import { type CarriedOver, carryOver, type Coverage, WHOLE } from "../../lifecycle/coverage.ts";
import { findIgnored, type Ignored } from "./ignored.ts";

export interface Change extends CarriedOver, Ignored {
  /** From the merge base to the head. */
  readonly present: Comparison;
  readonly target: Base;
  /** The diff as the last round had it. Absent if that is not known, or its commits are gone. */
  readonly earlier?: Comparison;
  /** The files that are neither ignored nor read to the end. */
  readonly unread: readonly string[];
  /** The files that the pull request changed at the last round, and no longer does. */
  readonly reverted: readonly string[];
}

async function diffAt(
  git: Origin,
  number: number,
  { base, head }: Coverage,
  present: Comparison,
): Promise<Comparison | undefined> {
  if (base === present.from && head === present.to) return present;
  const ref = `refs/pull/${number}/head`;
  const isFetched = await git.obtain(head, ref) && await git.obtain(base, ref);
  return isFetched ? await Comparison.of(git.store, base, head) : undefined;
}

export async function readChange(context: Context, pull: Pull, record: Coverage | undefined): Promise<Change> {
  const git = await context.git();
  const { head, base, target } = await git.pullRequest(pull.number, pull.baseBranch, pull.head);
  const present = await Comparison.of(git.store, base, head);
  const earlier = record && await diffAt(git, pull.number, record, present);
  const carried = carryOver(record, earlier?.files ?? [], present.files);
  const { ignored, selfMarked } = await findIgnored(git.store, present, context.config.review.ignore.paths);
  const paths = new Set(present.files.map(({ path }) => path));
  return {
    ...carried,
    present,
    target,
    earlier,
    ignored,
    selfMarked,
    unread: [...paths].filter((path) => !ignored.has(path) && carried.progress.get(path) !== WHOLE),
    reverted: (earlier?.files ?? []).map(({ path }) => path).filter((path) => !paths.has(path)),
  };
}

/** Whether an approval that the last round gave would be given for this diff too. */
export function isAsLastRead({ unread, reverted, selfMarked }: Change): boolean {
  return !unread.length && !reverted.length && !selfMarked.size;
}
