import { join } from "node:path";
import { ROOT } from "./root.ts";

/** The source files under a folder, by their path from the top of the project. */
export function sourceFiles(folder) {
  return [...Deno.readDirSync(join(ROOT, folder))].flatMap(({ name, isDirectory }) => {
    const path = `${folder}/${name}`;
    if (isDirectory) return sourceFiles(path);
    return name.endsWith(".ts") ? [{ path, text: Deno.readTextFileSync(join(ROOT, path)) }] : [];
  });
}
