import { join } from "node:path";
import { findConfigFile } from "../../config/files/config_file.ts";
import { loadConfig } from "../../config/load.ts";
import { collect, ConfigError, type Problem } from "../../config/problems.ts";
import { readTextFile } from "../../config/files/text_file.ts";
import type { TemplateId } from "../../templates.ts";
import { defineCommand, UsageError } from "../command.ts";
import { showProblems } from "../show_problems.ts";
import type { Stream } from "../terminal.ts";
import { chosenEditor, openEditor } from "./editor.ts";
import { noteSilence } from "./entries.ts";
import { addOverride, dropOverride, lineOfOverride } from "./override_file.ts";
import { TEMPLATE_ID } from "./template_id.ts";

export const command = defineCommand({
  name: "templates edit",
  summary: "Reword one template in your editor",
  details: "Copies the default text into the config, opens that file with $VISUAL or $EDITOR, and validates it\n" +
    "afterwards. An edit with a mistake stays in the file. If the editor aborts, the config is as it was.\n" +
    "`ozma templates reset` removes the override.",
  operand: TEMPLATE_ID,
  options: {},
  examples: [
    ["ozma templates edit triage-new-issues.disclaimer", "Reword a comment"],
    ["VISUAL='code --wait' ozma templates edit triage-new-issues.disclaimer", "With another editor"],
  ],
  async run(invocation) {
    const { root, cwd, terminal: { err } } = invocation;
    const id = invocation.operand as TemplateId;
    const editor = chosenEditor(invocation);
    if (!editor) throw new UsageError(`No editor is set. Set VISUAL or EDITOR: EDITOR=nano ozma templates edit ${id}`);

    // A file that cannot take the override, perhaps after an earlier edit, is opened at its problem to be mended.
    const obstacles: Problem[] = [];
    const added = await collect(obstacles, () => addOverride(root, id));
    const found = await findConfigFile(root);
    if (!found) throw new ConfigError(obstacles);
    const { file, text } = found;
    showProblems(err, obstacles);
    const code = await openEditor(editor, join(root, file), obstacles[0]?.line ?? lineOfOverride(text, id, file), cwd);
    if (code === 0) return await validate(err, root, id, file, added === undefined);

    const untouched = await readTextFile(root, file) === text;
    if (untouched && added) await dropOverride(root, id);
    if (!untouched) await validate(err, root, id, file, false);
    const outcome = untouched ? "Nothing was changed" : `What it saved is still in ${file}`;
    throw new Error(`The editor (${editor}) exited with ${code}. ${outcome}.`);
  },
});

async function validate(err: Stream, root: string, id: TemplateId, file: string, blocked: boolean): Promise<number> {
  const problems: Problem[] = [];
  const loaded = await collect(problems, () => loadConfig(root));
  showProblems(err, loaded?.warnings ?? problems);
  if (!loaded) {
    err.print(`Your edit is kept in ${file}, but Ozma will not run with it. To mend it:\n  ozma templates edit ${id}`);
    return 1;
  }
  if (loaded.config.wording.overrides[id] === undefined) {
    err.print(`${file} is valid, and does not override ${id}.`);
    return blocked ? 1 : 0;
  }
  err.print(`${err.paint("green", "Saved")} in ${file}. To see it:\n  ozma templates render ${id}`);
  noteSilence(err, id, loaded.config.wording);
  return 0;
}
