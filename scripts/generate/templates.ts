import { preview } from "../../lib/dry_run/samples.ts";
import { PLACEHOLDERS, TEMPLATE_IDS, type TemplateId, TEMPLATES } from "../../lib/templates.ts";
import { DEFAULT_WORDING } from "../../lib/wording.ts";

/** Every default text with sample values, so that a change of wording shows in a diff as people would read it. */
export function defaultComments(): string {
  return TEMPLATE_IDS.map((id) => `=== ${id}\n${preview(id, DEFAULT_WORDING)}\n`).join("\n");
}

function cell(text: string): string {
  return text.replace(/[&<>|*[\]`$]/g, (character) => `&#${character.charCodeAt(0)};`).replaceAll("\n", "<br>");
}

function table(heading: string, columns: string[], rows: string[][]): string {
  const lines = [columns, columns.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return `## ${heading}\n\n${lines.join("\n")}`;
}

function rowOf(id: TemplateId): string[] {
  const { purpose, placeholders, text } = TEMPLATES[id];
  return [`\`${id.split(".")[1]}\``, purpose, placeholders.map((name) => `\`${name}\``).join(", "), cell(text)];
}

export function templatesManual(): string {
  const namespaces = [...Map.groupBy(TEMPLATE_IDS, (id) => id.split(".")[0])].map(([namespace, ids]) =>
    table(`\`${namespace}\``, ["Key", "When", "Placeholders", "Default"], ids.map(rowOf))
  );
  const placeholders = Object.entries(PLACEHOLDERS).map(([name, { meaning }]) => [`\`${name}\``, meaning]);
  const sections = [
    "<!-- deno-fmt-ignore-file -->\n<!-- Generated from lib/templates.ts by `deno task generate`. -->",
    "# Templates",
    "Everything that Ozma says, by namespace and key. The [README](../README.md#reword-it) explains how to reword or silence one.",
    ...namespaces,
    table("Placeholders", ["Name", "Holds"], placeholders),
  ];
  return `${sections.join("\n\n")}\n`;
}
