import { dirname, join } from "node:path";

/** The nearest folder that holds `.git`; in a tree without git, the nearest that holds `.github`; else `cwd`. */
export function findRoot(cwd: string): string {
  const folders = [cwd];
  while (dirname(folders.at(-1)!) !== folders.at(-1)) folders.push(dirname(folders.at(-1)!));
  const holding = (name: string): string | undefined => folders.find((folder) => exists(join(folder, name)));
  return holding(".git") ?? holding(".github") ?? cwd;
}

/** Not `existsSync`: loading node:fs would slow every start. */
export function exists(path: string): boolean {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}
