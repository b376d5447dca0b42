import { PLACEHOLDERS, type TemplateId } from "../../templates.ts";
import { placeholdersOf } from "../../wording.ts";
import { defineCommand } from "../command.ts";
import { JSON_OPTION, printJson } from "../json.ts";
import { entryOf, loadWording, STATUS_STYLES } from "./entries.ts";
import { sampleValues } from "../../dry_run/samples.ts";
import { TEMPLATE_ID } from "./template_id.ts";

export const command = defineCommand({
  name: "templates show",
  summary: "Show one template: its text, when it is posted, and its placeholders",
  operand: TEMPLATE_ID,
  options: { json: { ...JSON_OPTION, description: "Print JSON: as list does, with examples" } },
  examples: [["ozma templates show create-spec-from-issue.complete_created", "See what a text may contain"]],
  async run({ values, operand, root, terminal: { out, err } }) {
    const loaded = await loadWording(root, err);
    const entry = entryOf(operand as TemplateId, loaded);
    const samples = sampleValues(entry.id, loaded.wording);
    if (values.json) {
      printJson(out, { ...entry, examples: samples });
      return 0;
    }
    const section = (heading: string, text: string): void =>
      out.print(`\n${out.paint("bold", heading)}\n${text.replace(/^(?=.)/gm, "  ")}`);
    out.print(`${out.paint("bold", entry.id)} (${out.paint(STATUS_STYLES[entry.status], entry.status)})`);
    section("Posted", entry.purpose);
    section(`Text (${entry.source === "default" ? "Ozma's default" : `from ${entry.source}`})`, entry.text);
    if (entry.source !== "default") section("Default text", entry.default_text);
    const placeholders = placeholdersOf(entry.id).map((name) =>
      `${out.paint("cyan", `\${${name}}`)}  ${PLACEHOLDERS[name].meaning}\n` +
      `  ${out.paint("dim", "example:")} ${samples[name].replace(/\n(?=.)/g, `\n${" ".repeat(11)}`)}`
    );
    section("Placeholders", placeholders.join("\n"));
    return 0;
  },
});
