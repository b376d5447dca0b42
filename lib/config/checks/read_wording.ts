/** `workflow_comments` and `silenced_comments`, checked against the registry. */
import type { Scalar } from "yaml";
import { isTemplateId, TEMPLATE_IDS, type TemplateId, TEMPLATES, type Wording } from "../../templates.ts";
import { checkPlaceholders } from "./placeholders.ts";
import { likelyIds } from "./likely_ids.ts";
import { kindOf } from "../yaml/schema_issues.ts";
import { suggestion } from "./suggestion.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";

const SECTION = "workflow_comments";
const LIST_THEM = "`ozma templates list` shows every id.";

export function readWording(yaml: YamlFile): Wording {
  const overrides: Wording["overrides"] = {};
  const byNamespace = Map.groupBy(TEMPLATE_IDS, (id) => id.split(".")[0]);
  for (const namespace of keysOfMapping(yaml, [SECTION], "namespace")) {
    const ids = byNamespace.get(namespace);
    if (!ids) {
      const fix = isTemplateId(namespace) ? howToNest(namespace) : suggestion(namespace, [...byNamespace.keys()]);
      yaml.reportKey([SECTION, namespace], { message: "unknown namespace", fix });
      continue;
    }
    for (const key of keysOfMapping(yaml, [SECTION, namespace], "key")) {
      const id = `${namespace}.${key}`;
      const path = [SECTION, namespace, key];
      if (isTemplateId(id)) overrides[id] = readOverride(yaml, path, id);
      else yaml.reportKey(path, { message: "unknown key", fix: fixForKey(key, ids) });
    }
  }
  return { overrides, silenced: readSilenced(yaml) };
}

function keysOfMapping(yaml: YamlFile, path: string[], entry: string): string[] {
  const value = yaml.valueAt(path) ?? {};
  if (typeof value !== "object" || Array.isArray(value)) {
    const fix = `Put each ${entry} on an indented line of its own, followed by a colon and with no "- " before it.`;
    yaml.report(path, { message: `expected a mapping, found ${kindOf(value)}`, fix });
  }
  return yaml.saturated ? [] : yaml.keysAt(path).slice(0, TEMPLATE_IDS.length);
}

function howToNest(id: string): string {
  const [namespace, key] = id.split(".");
  return `Write "${key}:" on an indented line under "${namespace}:".`;
}

function fixForKey(key: string, ids: readonly TemplateId[]): string {
  const keys = ids.map((id) => id.split(".")[1]);
  const elsewhere = TEMPLATE_IDS.find((id) => id.endsWith(`.${key}`));
  return `${suggestion(key, keys)}${elsewhere ? ` The key as written belongs under ${elsewhere.split(".")[0]}.` : ""}`;
}

function readOverride(yaml: YamlFile, path: string[], id: TemplateId): string {
  const value = yaml.valueAt(path);
  const scalar = yaml.scalarAt(path);
  const silence = `To say nothing, remove the key and list ${id} under silenced_comments.`;
  if (typeof value !== "string" || !scalar) {
    const fix = `Put the text in quotes, or on indented lines after a |.${value === null ? ` ${silence}` : ""}`;
    yaml.report(path, { message: `expected a string, found ${kindOf(value)}`, fix });
    return "";
  }
  if (!value.trim()) yaml.report(path, { message: "the text is blank", fix: silence });
  if (scalar.type === "PLAIN" && /^ +#\S/.test(yaml.text.slice(scalar.range[1], scalar.range[2]))) {
    yaml.reportAt(yaml.text.indexOf("#", scalar.range[1]), path, {
      severity: "warning",
      message: "the text ends here, because # starts a YAML comment",
      fix: "Put the text in quotes, or a space after the # if a comment is meant.",
    });
  }
  const findings = yaml.saturated ? [] : checkPlaceholders(value, TEMPLATES[id].placeholders);
  const places = findings.length ? dollarPlaces(yaml.text, scalar, value) : undefined;
  for (const { offset, ...finding } of findings) yaml.reportAt(places?.get(offset) ?? scalar.range[0], path, finding);
  return isBlock(scalar) ? value.trimEnd() : value;
}

/** Indentation, folding and quoting move characters about, but the value's nth dollar sign is still the file's nth. */
function dollarPlaces(text: string, scalar: Scalar.Parsed, value: string): Map<number, number> | undefined {
  const start = isBlock(scalar) ? text.indexOf("\n", scalar.range[0]) : scalar.range[0];
  const dollars = (within: string): number[] => Array.from(within.matchAll(/\$/g), (match) => match.index);
  const [inValue, inFile] = [dollars(value), dollars(text.slice(start, scalar.range[1]))];
  if (inValue.length !== inFile.length) return undefined;
  return new Map(inValue.map((offset, index) => [offset, start + inFile[index]]));
}

function isBlock({ type }: Scalar.Parsed): boolean {
  return type === "BLOCK_LITERAL" || type === "BLOCK_FOLDED";
}

function readSilenced(yaml: YamlFile): TemplateId[] {
  const listed = yaml.valueAt(["silenced_comments"]);
  const silenced = new Set<TemplateId>();
  for (const [index, entry] of Array.isArray(listed) ? listed.entries() : []) {
    const id = typeof entry === "string" ? entry.trim() : "";
    if (isTemplateId(id)) silenced.add(id);
    else if (id && !yaml.saturated) {
      const near = likelyIds(id).map((known) => `"${known}"`).join(" or ");
      const fix = near ? `Did you mean ${near}?` : `Write namespace.key; ${LIST_THEM}`;
      yaml.report(["silenced_comments", index], { message: `unknown template id "${id.slice(0, 100)}"`, fix });
    }
  }
  return [...silenced];
}
