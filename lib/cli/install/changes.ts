/** What `init` and `upgrade` would change, worked out before anything is written. */
import { join } from "node:path";
import { readTextFile, updateTextFile } from "../../config/files/text_file.ts";
import type { Stream, Style } from "../terminal.ts";

export interface Change {
  readonly path: string;
  /** `differs`: it is not what Ozma would write, and stays as it is. */
  readonly outcome: "created" | "updated" | "replaced" | "removed" | "unchanged" | "differs" | "kept";
  /** Files and folders that go, before anything is written. */
  readonly removes?: readonly string[];
  /** New texts by file. */
  readonly writes?: ReadonlyMap<string, string>;
}

export async function fileChange(root: string, path: string, text: string, replace: boolean): Promise<Change> {
  const existing = await readTextFile(root, path);
  if (existing === text) return { path, outcome: "unchanged" };
  if (existing !== undefined && !replace) return { path, outcome: "differs" };
  return { path, outcome: existing === undefined ? "created" : "updated", writes: new Map([[path, text]]) };
}

export function removal(path: string): Change {
  return { path, outcome: "removed", removes: [path] };
}

export async function applyChanges(root: string, changes: readonly Change[], err: Stream): Promise<void> {
  for (const change of changes) {
    await applyChange(root, change);
    showChange(err, change);
  }
}

async function applyChange(root: string, { removes = [], writes }: Change): Promise<void> {
  for (const path of removes) {
    await Deno.remove(join(root, path), { recursive: true }).catch((error) => {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    });
  }
  for (const [file, text] of writes ?? []) await updateTextFile(root, file, () => text);
}

const STYLES: Partial<Record<Change["outcome"], Style>> = { differs: "yellow", unchanged: "dim", kept: "dim" };

function showChange(err: Stream, { path, outcome }: Change): void {
  const note = outcome === "differs" ? " (left alone: `ozma upgrade` keeps your edits, and --force replaces them)" : "";
  err.print(`${err.paint(STYLES[outcome] ?? "green", outcome.padEnd(9))}  ${path}${note}`);
}
