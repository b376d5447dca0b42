/** What Ozma has read of a pull request and which of its findings are open: one record, from which its verdict follows. */

import * as z from "zod";
import type { ChangedFile } from "../git/read_diff.ts";
import { digest } from "../system/digest.ts";

const OPEN_FINDING = z.object({
  id: z.string(),
  critical: z.boolean(),
  /** Absent where the objection is to the change as a whole. */
  path: z.string().optional(),
  /** The start of the head's id, and the file's `versionOf`, when the finding was last raised. */
  commit: z.string(),
  version: z.string().optional(),
});
/** A finding that stands between the pull request and an approval. */
export type OpenFinding = z.infer<typeof OPEN_FINDING>;

/** The id of an objection that names no line. */
export const WHOLE_CHANGE = "whole";

/** Names a file's content, so it stays the same when the file is only moved. A deleted file's blob is all zeros. */
export function versionOf(path: string, blob: string): string {
  return (/^0+$/.test(blob) ? digest(path) : blob).slice(0, 10);
}

/** It is kept in a marker, so files are named by their place in git's list of those between `base` and `head`. */
export const COVERAGE = z.object({
  branch: z.string(),
  /** The merge base. */
  base: z.string(),
  head: z.string(),
  /** A digest of that list, as another version of git may pair renamed files differently. */
  list: z.string(),
  /** The first and last place of each run of files that were read to the end. */
  read: z.array(z.tuple([z.number(), z.number()])),
  /** The place of each file that was begun, and how many of its rows were read. */
  begun: z.array(z.tuple([z.number(), z.number()])),
  open: z.array(OPEN_FINDING),
  /** The findings that a maintainer set aside. */
  waived: z.array(z.string()),
});
export type Coverage = z.infer<typeof COVERAGE>;

/** How many rows of each path's diff have been read. A path that is absent has not been begun. */
export type Progress = ReadonlyMap<string, number>;
export const WHOLE = Number.MAX_SAFE_INTEGER;

/** Keeps the marker small. What does not fit is read again. */
const MAX_RUNS = 500;

export function recordProgress(
  paths: readonly string[],
  progress: Progress,
): Pick<Coverage, "list" | "read" | "begun"> {
  const read: [number, number][] = [];
  const begun: [number, number][] = [];
  for (const [place, path] of paths.entries()) {
    const rows = progress.get(path);
    const run = read.at(-1);
    if (!rows) continue;
    if (rows !== WHOLE) begun.push([place, rows]);
    else if (run?.[1] === place - 1) run[1] = place;
    else read.push([place, place]);
  }
  return { list: digest(paths), read: read.slice(0, MAX_RUNS), begun: begun.slice(0, MAX_RUNS) };
}

const MAX_OPEN = 50;
const MAX_WAIVED = 200;
const MAX_PATH_LENGTH = 200;

/** Of two entries for one finding, the later counts. Those past the limit are kept as one, so none is forgotten. */
export function recordFindings(
  findings: readonly OpenFinding[],
  waived: readonly string[],
): Pick<Coverage, "open" | "waived"> {
  const entries = findings.map(({ id, critical, commit, version, path }) => (
    { id, critical, commit, version, path: path?.slice(0, MAX_PATH_LENGTH) }
  ));
  const all = [...new Map(entries.map((entry) => [entry.id, entry])).values()]
    .sort((a, b) => Number(b.critical) - Number(a.critical));
  const [first] = all.slice(MAX_OPEN);
  const rest = first ? [{ id: `more:${first.id}`, critical: first.critical, commit: first.commit }] : [];
  return { open: [...all.slice(0, MAX_OPEN), ...rest], waived: waived.slice(-MAX_WAIVED) };
}

export interface CarriedOver {
  /** Of the files whose diff is exactly what it was. */
  readonly progress: Progress;
  /** The files that were read to the end and have been edited since, on the same version of the base's file. */
  readonly edited: ReadonlySet<string>;
}

/**
 * What an earlier record still says about the present diff.
 * @param earlier the files between the record's `base` and `head`
 */
export function carryOver(
  record: Coverage | undefined,
  earlier: readonly ChangedFile[],
  present: readonly ChangedFile[],
): CarriedOver {
  const progress = new Map<string, number>();
  const edited = new Set<string>();
  if (record?.list !== digest(earlier.map(({ path }) => path))) return { progress, edited };
  const begun = new Map(record.begun);
  const now = new Map(present.map((file) => [file.path, file]));
  for (const [place, old] of earlier.entries()) {
    const rows = record.read.some(([first, last]) => first <= place && place <= last) ? WHOLE : begun.get(place);
    const file = now.get(old.path);
    if (!rows || file?.before !== old.before || file.oldPath !== old.oldPath) continue;
    if (file.after === old.after) progress.set(file.path, rows);
    else if (rows === WHOLE) edited.add(file.path);
  }
  return { progress, edited };
}

export type Verdict = "APPROVE" | "REQUEST_CHANGES" | "COMMENT";

export interface Grounds {
  readonly open: readonly OpenFinding[];
  /** Every line of the pull request's present diff has been read, apart from the files that the repository ignores. */
  readonly isAllRead: boolean;
  /** The agent's own verdict was APPROVE. That is needed, and never enough. */
  readonly isRecommended: boolean;
}

export function verdictOn({ open, isAllRead, isRecommended }: Grounds): Verdict {
  if (open.length) return "REQUEST_CHANGES";
  return isAllRead && isRecommended ? "APPROVE" : "COMMENT";
}
