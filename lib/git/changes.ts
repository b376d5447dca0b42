/** The files in which two trees differ. */

import { Buffer } from "node:buffer";
import type { Entry, Store } from "./store.ts";

/** Modes. */
export const DELETED = "000000";
export const SUBMODULE = "160000";
export const ORDINARY = "100644";

/** Whether it is a file, executable or not, rather than a link or a submodule. */
export const isFileMode = (mode: string): boolean => mode.startsWith("100");

export const removal = ({ id, path }: Entry): Entry => ({ mode: DELETED, id, path });

export interface Changed extends Entry {
  readonly oldMode: string;
  /** The blob before the change, if there was one. */
  readonly oldId?: string;
}

export async function changesBetween(
  store: Store,
  from: string,
  to: string,
  encoding: "utf8" | "latin1" = "utf8",
): Promise<Changed[]> {
  const { stdout } = await store.raw(["diff-tree", "-r", "-z", "--no-renames", from, to]);
  const fields = Buffer.from(stdout).toString(encoding).split("\0");
  return Array.from({ length: Math.floor(fields.length / 2) }, (_, index) => {
    const [oldMode, mode, oldId, id] = fields[2 * index].slice(1).split(" ");
    return {
      mode,
      oldMode,
      id,
      path: fields[2 * index + 1],
      oldId: oldMode === DELETED || oldMode === SUBMODULE ? undefined : oldId,
    };
  });
}
