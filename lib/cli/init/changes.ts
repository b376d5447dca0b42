/** Works out what `init` would change before it writes anything. */
import { join } from "node:path";
import { listFolder, readTextFile, updateTextFile } from "../../config/files/text_file.ts";
import { ACTION_FOLDER } from "./action_copy.ts";

export interface Change {
  readonly path: string;
  /** `differs`: it is not what `init` would write, and stays as it is. */
  readonly outcome: "created" | "replaced" | "unchanged" | "differs" | "kept";
  /** New texts by file; nothing for a file that goes. */
  readonly writes?: ReadonlyMap<string, string | undefined>;
}

export async function fileChange(root: string, path: string, text: string, force: boolean): Promise<Change> {
  const existing = await readTextFile(root, path);
  if (existing === text) return { path, outcome: "unchanged" };
  if (existing !== undefined && !force) return { path, outcome: "differs" };
  return { path, outcome: existing === undefined ? "created" : "replaced", writes: new Map([[path, text]]) };
}

/** The copy changes as a whole, because a mixture of two versions would not run. */
export async function copyChange(root: string, files: ReadonlyMap<string, string>, force: boolean): Promise<Change> {
  const path = `${ACTION_FOLDER}/`;
  const each = await Promise.all([...files].map(([file, text]) => fileChange(root, path + file, text, true)));
  const present = [...await filesUnder(root, `${path}lib`), ...await filesUnder(root, `${path}scripts`)];
  const stale = present.filter((file) => !files.has(file.slice(path.length)));
  const differs = each.some(({ outcome }) => outcome === "replaced");
  if (differs && !force) return { path, outcome: "differs" };
  const writes = new Map([
    ...each.flatMap((change) => [...change.writes ?? []]),
    ...force ? stale.map((file) => [file, undefined] as const) : [],
  ]);
  return {
    path,
    outcome: !writes.size ? "unchanged" : differs || (force && stale.length) ? "replaced" : "created",
    writes,
  };
}

async function filesUnder(root: string, folder: string): Promise<string[]> {
  const entries = await listFolder(root, folder);
  const lists = entries.map(({ name, isDirectory }) =>
    isDirectory ? filesUnder(root, `${folder}/${name}`) : [`${folder}/${name}`]
  );
  return (await Promise.all(lists)).flat();
}

export async function applyChange(root: string, { writes }: Change): Promise<void> {
  for (const [file, text] of writes ?? []) {
    if (text === undefined) await Deno.remove(join(root, file));
    else await updateTextFile(root, file, () => text);
  }
}
