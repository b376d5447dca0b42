/** The copy of Ozma that a repository runs when it names no published one. */
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { exists } from "../root.ts";

export const ACTION_FOLDER = ".github/actions/ozma";

/** The clone that this code runs from. A package has no deno.json, and its modules are compiled. */
export function ownSource(): string | undefined {
  if (!import.meta.url.startsWith("file:") || !import.meta.url.endsWith(".ts")) return undefined;
  const folder = fileURLToPath(new URL("../../..", import.meta.url));
  return ["action.yml", "deno.json", "deno.lock"].every((file) => exists(join(folder, file))) ? folder : undefined;
}

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*"(\.\.?\/[^"]+)"/g;

/** What the action needs, by path within its folder: the entrypoints, all that they import, and what runs them. */
export async function actionFiles(source: string): Promise<Map<string, string>> {
  const read = async (file: string): Promise<string> =>
    (await Deno.readTextFile(join(source, file))).replaceAll("\r\n", "\n");
  const scripts = (await Array.fromAsync(Deno.readDir(join(source, "scripts"))))
    .filter(({ name }) => name.endsWith(".ts") && name !== "cli.ts").map(({ name }) => `scripts/${name}`);

  const files = new Map<string, string>();
  const wanted = new Set(["action.yml", "deno.lock", "LICENSE", ...scripts]);
  for (const file of wanted) {
    const text = await read(file);
    files.set(file, text);
    if (!file.endsWith(".ts")) continue;
    for (const [, path] of text.matchAll(RELATIVE_IMPORT)) wanted.add(posix.join(posix.dirname(file), path));
  }

  // `--frozen` wants every import that the lock file has. An empty workspace keeps the copy out of the repository's own.
  const { version, imports, nodeModulesDir, unstable } = JSON.parse(await read("deno.json"));
  const manifest = { version, imports, nodeModulesDir, unstable, workspace: [] };
  return files
    .set("deno.json", `${JSON.stringify(manifest, null, 2)}\n`)
    .set(".gitignore", "# Many repositories ignore lib/ or *.lock, and the action needs both.\n!*\n.DS_Store\n")
    .set(".gitattributes", "* linguist-vendored\n");
}
