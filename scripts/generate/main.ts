/** `deno task generate` writes the files that are made from the source. With `--check` it names those out of date. */

import { configJsonSchema } from "../../lib/config/json_schema.ts";
import { ROOT, SURFACE_FILE, surfaceRecord } from "./surface.ts";
import { defaultComments, templatesManual } from "./templates.ts";

/** As `deno fmt` would leave it. */
async function formattedJson(data: unknown): Promise<string> {
  const args = ["fmt", "--ext=json", "-"];
  const child = new Deno.Command(Deno.execPath(), { args, cwd: ROOT, stdin: "piped", stdout: "piped" }).spawn();
  await new Blob([JSON.stringify(data, null, 2)]).stream().pipeTo(child.stdin);
  const { success, stdout } = await child.output();
  if (!success) throw new Error("deno fmt failed.");
  return new TextDecoder().decode(stdout);
}

const files = {
  "docs/templates.md": templatesManual(),
  "docs/config.schema.json": await formattedJson(configJsonSchema()),
  "tests/default_comments.txt": defaultComments(),
  [SURFACE_FILE]: await surfaceRecord(),
};

for (const [path, text] of Object.entries(files)) {
  const file = new URL(path, ROOT);
  if (await Deno.readTextFile(file).catch(() => undefined) === text) continue;
  if (Deno.args.includes("--check")) {
    console.error(`${path} is out of date. Run: deno task generate`);
    Deno.exitCode = 1;
  } else {
    await Deno.writeTextFile(file, text);
    console.log(`Wrote ${path}`);
  }
}
