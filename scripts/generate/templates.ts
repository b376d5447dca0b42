import { preview } from "../../lib/dry_run/samples.ts";
import { fenceFor } from "../../lib/markdown/parts.ts";
import { COMMON_PLACEHOLDERS, PLACEHOLDERS, TEMPLATE_IDS, type TemplateId, TEMPLATES } from "../../lib/templates.ts";
import { DEFAULT_WORDING } from "../../lib/wording.ts";

/** Every default text with sample values, so that a change of wording shows in a diff as people would read it. */
export function defaultComments(): string {
  return TEMPLATE_IDS.map((id) => `=== ${id}\n${preview(id, DEFAULT_WORDING)}\n`).join("\n");
}

function asCode(names: readonly string[]): string {
  return names.map((name) => `\`\${${name}}\``).join(", ");
}

/** The text stands in a code block, where it can be searched for and copied as it is. */
function entryOf(id: TemplateId): string {
  const { purpose, placeholders, text } = TEMPLATES[id];
  const takes = placeholders.length ? ` Takes ${asCode(placeholders)}.` : "";
  const fence = fenceFor(text);
  return `### \`${id}\`\n\n${purpose}${takes}\n\n${fence}text\n${text}\n${fence}`;
}

export function templatesManual(): string {
  const namespaces = [...Map.groupBy(TEMPLATE_IDS, (id) => id.split(".")[0])];
  const placeholders = Object.entries(PLACEHOLDERS).map(([name, { meaning }]) => `| ${asCode([name])} | ${meaning} |`);
  const sections = [
    "<!-- deno-fmt-ignore-file -->\n<!-- Generated from lib/templates.ts by `deno task generate`. -->",
    "# Templates",
    "Everything that Ozma says, by id. [Wording](config.md#wording) explains how to reword or silence a text, and " +
    `which workflow uses which namespace. Every text may also use ${asCode(COMMON_PLACEHOLDERS)}.`,
    [...namespaces.map(([namespace]) => `[${namespace}](#${namespace})`), "[Placeholders](#placeholders)"].join(" · "),
    ...namespaces.flatMap(([namespace, ids]) => [`## \`${namespace}\``, ...ids.map(entryOf)]),
    "## Placeholders",
    ["| Name | Holds |", "| --- | --- |", ...placeholders].join("\n"),
  ];
  return `${sections.join("\n\n")}\n`;
}
