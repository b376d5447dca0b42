import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The nearest folder that holds `.git`; in a tree without git, the nearest that holds `.github`; else `cwd`. */
export function findRoot(cwd: string): string {
  const folders = [cwd];
  while (dirname(folders.at(-1)!) !== folders.at(-1)) folders.push(dirname(folders.at(-1)!));
  const holding = (name: string): string | undefined => folders.find((folder) => existsSync(join(folder, name)));
  return holding(".git") ?? holding(".github") ?? cwd;
}
