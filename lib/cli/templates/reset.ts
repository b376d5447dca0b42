import { loadConfig } from "../../config/load.ts";
import { collect } from "../../config/problems.ts";
import type { TemplateId } from "../../templates.ts";
import { defineCommand } from "../command.ts";
import { noteSilence } from "./entries.ts";
import { dropOverride } from "./override_file.ts";
import { TEMPLATE_ID } from "./template_id.ts";

export const command = defineCommand({
  name: "templates reset",
  summary: "Remove one template's override, and leave the rest of the config as it is",
  operand: TEMPLATE_ID,
  options: {},
  examples: [["ozma templates reset triage-new-issues.disclaimer", "Go back to Ozma's wording"]],
  async run({ operand, root, terminal: { err } }) {
    const id = operand as TemplateId;
    err.print(await dropOverride(root, id) ? `${id} has its default text again.` : `${id} has no override to remove.`);
    const loaded = await collect([], () => loadConfig(root));
    if (loaded) noteSilence(err, id, loaded.config.wording);
    else err.print("The config has other problems: `ozma check` shows them.");
    return 0;
  },
});
