import { preview } from "../../lib/dry_run/samples.ts";
import { fenceFor } from "../../lib/markdown/parts.ts";
import { COMMON_PLACEHOLDERS, PLACEHOLDERS, TEMPLATE_IDS, type TemplateId, TEMPLATES } from "../../lib/templates.ts";
import { DEFAULT_WORDING } from "../../lib/wording.ts";
import { MANIFESTS } from "../../lib/workflows/index.ts";
import { page, table } from "./reference.ts";

const OTHER_NAMESPACES: Record<string, string> = {
  "own-workflow": "your own",
  "skipped": "any: why it did not start, or stopped",
  "errors": "any: why it failed",
  "agent-errors": "any: why the agent failed",
  "summary": "any: the run's step summary",
  "notify": "any: chat notices",
};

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
  const placeholders = Object.entries(PLACEHOLDERS).map(([name, { meaning }]) => [asCode([name]), meaning]);
  const owners = namespaces.map(([namespace]) => [
    `[\`${namespace}\`](#${namespace})`,
    MANIFESTS.find((manifest) => manifest.namespace === namespace)?.name ?? OTHER_NAMESPACES[namespace] ?? "any",
  ]);
  return page("lib/templates.ts", [
    "# Templates",
    "Everything that Ozma says, by id. [Wording](wording.md) explains how to reword or silence a text. Beside its own " +
    `[placeholders](#placeholders), every text may use ${asCode(COMMON_PLACEHOLDERS)}.`,
    table(["Namespace", "Workflow"], owners),
    ...namespaces.flatMap(([namespace, ids]) => [`## \`${namespace}\``, ...ids.map(entryOf)]),
    "## Placeholders",
    table(["Name", "Holds"], placeholders),
  ]);
}
