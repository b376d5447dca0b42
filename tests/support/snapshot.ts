import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT } from "./root.ts";

export const UPDATING = Deno.args.includes("--update");

/** Compares with a committed file, or rewrites that file under `deno task generate`. */
export function assertCurrent(path, text) {
  if (UPDATING) Deno.writeTextFileSync(join(ROOT, path), text);
  assert.equal(Deno.readTextFileSync(join(ROOT, path)), text, `${path} is out of date. Run: deno task generate`);
}

/** The source files under a folder, by their path from the top of the project. */
export function sourceFiles(folder) {
  return [...Deno.readDirSync(join(ROOT, folder))].flatMap(({ name, isDirectory }) => {
    const path = `${folder}/${name}`;
    if (isDirectory) return sourceFiles(path);
    return name.endsWith(".ts") ? [{ path, text: Deno.readTextFileSync(join(ROOT, path)) }] : [];
  });
}
