import type { TemplateId } from "../../templates.ts";
import { placeholdersOf } from "../../wording.ts";
import { unknown } from "../arguments.ts";
import { defineCommand, UsageError } from "../command.ts";
import { JSON_OPTION, printJson } from "../json.ts";
import { loadWording, noteSilence } from "./entries.ts";
import { preview } from "../../dry_run/samples.ts";
import { TEMPLATE_ID } from "./template_id.ts";

export const command = defineCommand({
  name: "templates render",
  summary: "Print one template's markdown, filled with sample values",
  operand: TEMPLATE_ID,
  options: {
    set: {
      type: "string",
      multiple: true,
      value: "NAME=VALUE",
      description: "Fill a placeholder yourself; repeatable",
    },
    json: { ...JSON_OPTION, description: "Print {id, text}" },
  },
  examples: [
    ["ozma templates render create-spec-from-issue.complete_created", "Read it as a contributor would"],
    ["ozma templates render shared.next_steps_section --set 'next_steps_markdown=- Merge it.'", "With your own value"],
  ],
  async run({ values, operand, root, terminal: { out, err } }) {
    const id = operand as TemplateId;
    const given = Object.fromEntries((values.set ?? []).map((pair) => assignment(id, pair)));
    const { wording } = await loadWording(root, err);
    const text = preview(id, wording, given);
    noteSilence(err, id, wording);
    if (values.json) printJson(out, { id, text });
    else if (text) out.print(text);
    return 0;
  },
});

function assignment(id: TemplateId, pair: string): [string, string] {
  const names: readonly string[] = placeholdersOf(id);
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (!name) throw new UsageError(`--set takes NAME=VALUE, as in --set ${names[0]}=text, but was given "${pair}".`);
  if (!names.includes(name)) throw unknown("placeholder", name, names);
  return [name, value];
}
