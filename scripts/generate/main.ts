/** `deno task generate` writes the files that are made from the source. With `--check` it names those out of date. */

import { workflowFiles } from "./workflows.ts";

const ROOT = new URL("../..", import.meta.url);

/** As `deno fmt` would leave it. */
async function formattedJson(data: unknown): Promise<string> {
  const args = ["fmt", "--ext=json", "-"];
  const child = new Deno.Command(Deno.execPath(), { args, cwd: ROOT, stdin: "piped", stdout: "piped" }).spawn();
  await new Blob([JSON.stringify(data, null, 2)]).stream().pipeTo(child.stdin);
  const { success, stdout } = await child.output();
  if (!success) throw new Error("deno fmt failed.");
  return new TextDecoder().decode(stdout);
}

async function write(files: Record<string, string>): Promise<boolean> {
  let changed = false;
  for (const [path, text] of Object.entries(files)) {
    const file = new URL(path, ROOT);
    if (await Deno.readTextFile(file).catch(() => undefined) === text) continue;
    changed = true;
    if (Deno.args.includes("--check")) {
      console.error(`${path} is out of date. Run: deno task generate`);
      Deno.exitCode = 1;
    } else {
      await Deno.writeTextFile(file, text);
      console.log(`Wrote ${path}`);
    }
  }
  return changed;
}

// The rest is made from the list of workflows, and this process has loaded the old one.
if (await write(await workflowFiles()) && !Deno.exitCode) {
  Deno.exit((await new Deno.Command(Deno.execPath(), { args: ["run", "-A", import.meta.url] }).spawn().status).code);
}

const { exampleFiles } = await import("../../lib/cli/install/examples.ts");
const { configJsonSchema } = await import("../../lib/config/json_schema.ts");
const { commandsPage, configKeysPage } = await import("./reference.ts");
const { SURFACE_FILE, surfaceRecord } = await import("./surface.ts");
const { defaultComments, templatesManual } = await import("./templates.ts");
await write({
  "docs/templates.md": templatesManual(),
  "docs/config-keys.md": configKeysPage(),
  "docs/cli.md": await commandsPage(),
  "docs/config.schema.json": await formattedJson(configJsonSchema()),
  "docs/ozma.yml": exampleFiles(false).events,
  "docs/ozma-schedule.yml": exampleFiles(false).schedule,
  "docs/ozma-jobs.yml": exampleFiles(false).jobs,
  "docs/ozma-three-jobs.yml": exampleFiles(true).jobs,
  "tests/default_comments.txt": defaultComments(),
  [SURFACE_FILE]: await surfaceRecord(),
});
