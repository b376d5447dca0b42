/** The config file as `edit` and `reset` change it. */
import { join } from "node:path";
import { CONFIG_FILE, findConfigFile } from "../../config/files/config_file.ts";
import { pathOf, removeOverride, setOverride } from "../../config/yaml/edit_config.ts";
import { entriesOnPath } from "../../config/yaml/edit_entries.ts";
import { readTextFile, updateTextFile } from "../../config/files/text_file.ts";
import { type TemplateId, TEMPLATES } from "../../templates.ts";

/** A config that `edit` had to create. It means what the bundled one means, and goes when nothing else is left in it. */
const STARTER = "# Ozma's settings, started by `ozma templates edit`. `ozma check` validates this file.\nversion: 1\n";

/** Copies the default text in, unless there is an override already. Returns whether it did. */
export async function addOverride(root: string, id: TemplateId): Promise<boolean> {
  const found = await findConfigFile(root);
  if (found && removeOverride(found.text, id, found.file) !== found.text) return false;
  const file = found?.file ?? CONFIG_FILE;
  await updateTextFile(root, file, (text) => setOverride(found ? text : STARTER, id, TEMPLATES[id].text, file));
  return true;
}

/** Returns whether there was an override. */
export async function dropOverride(root: string, id: TemplateId): Promise<boolean> {
  const found = await findConfigFile(root);
  if (!found || removeOverride(found.text, id, found.file) === found.text) return false;
  await updateTextFile(root, found.file, (text) => removeOverride(text, id, found.file));
  if (await readTextFile(root, found.file) === STARTER) {
    await Deno.remove(join(root, found.file));
    // Only an empty folder can be removed this way. A link to a folder could be too, so it is left alone.
    for (const folder of [".github/oz", ".github"].map((name) => join(root, name))) {
      if ((await Deno.lstat(folder)).isDirectory) await Deno.remove(folder).catch(() => {});
    }
  }
  return true;
}

/** The line on which the override's text starts. */
export function lineOfOverride(text: string, id: TemplateId, file: string): number {
  const { key, value } = entriesOnPath(text, pathOf(id), file).at(-1)!;
  const line = text.slice(0, key?.range[0] ?? 0).split("\n").length;
  return value?.srcToken?.type === "block-scalar" ? line + 1 : line;
}
