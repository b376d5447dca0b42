/** `workflow_comments` and `silenced_comments`, checked against the registry. */
import type { Scalar } from "yaml";
import { isTemplateId, TEMPLATE_IDS, type TemplateId, TEMPLATES, type Wording } from "../../templates.ts";
import { parsePlaceholders } from "../../markdown/placeholders.ts";
import { placeholdersOf } from "../../wording.ts";
import { checkLookalikes, checkPlaceholders } from "./placeholders.ts";
import { nearest } from "../../system/nearest.ts";
import { likelyIds } from "./likely_ids.ts";
import { kindOf } from "../yaml/schema_issues.ts";
import { suggestion } from "./suggestion.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";

const SECTION = "workflow_comments";
const LIST_THEM = "`ozma templates list` shows every id.";
/** The placeholders that carry a text's content. A link to the run and a tool's report are extras. */
const PAYLOAD = /^(?!session_link|detail_)\w+_markdown$|^(section|items|paths)$/;

export function readWording(yaml: YamlFile): Wording {
  const overrides: Wording["overrides"] = {};
  const byNamespace = Map.groupBy(TEMPLATE_IDS, namespaceOf);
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
  return yaml.hasMaxErrors ? [] : yaml.keysAt(path).slice(0, TEMPLATE_IDS.length);
}

function howToNest(id: string): string {
  const [namespace, key] = id.split(".");
  return `Write "${key}:" on an indented line under "${namespace}:".`;
}

function fixForKey(key: string, ids: readonly TemplateId[]): string {
  const keys = ids.map((id) => id.split(".")[1]);
  const elsewhere = TEMPLATE_IDS.find((id) => id.endsWith(`.${key}`));
  return `${suggestion(key, keys)}${elsewhere ? ` The key as written belongs under ${namespaceOf(elsewhere)}.` : ""}`;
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
  if (!yaml.hasMaxErrors && value.trim()) checkText(yaml, path, id, scalar, value);
  return isBlock(scalar) ? value.trimEnd() : value;
}

function checkText(yaml: YamlFile, path: string[], id: TemplateId, scalar: Scalar.Parsed, value: string): void {
  const allowed = placeholdersOf(id);
  const findings = [...checkPlaceholders(value, allowed), ...checkLookalikes(value, allowed)];
  const places = findings.length ? placesOfSigns(yaml.text, scalar, value) : undefined;
  for (const { offset, ...finding } of findings) yaml.reportAt(places?.get(offset) ?? scalar.range[0], path, finding);
  // A misspelt placeholder is most likely the one that seems to be left out.
  if (findings.length) return;
  const used = namesIn(value);
  for (const name of namesIn(TEMPLATES[id].text).filter((name) => PAYLOAD.test(name) && !used.includes(name))) {
    yaml.reportKey(path, {
      severity: "warning",
      message: `the text leaves out \${${name}}, so its reader never sees what it is there to say`,
      fix: `Add \${${name}}. To say nothing at all, list ${id} under silenced_comments.`,
    });
  }
}

function namesIn(text: string): string[] {
  return [...new Set(parsePlaceholders(text).tokens.flatMap((token) => "name" in token ? [token.name] : []))];
}

/** Indentation, folding and quoting move characters about, but the value's nth `$` or `{` is still the file's nth. */
function placesOfSigns(text: string, scalar: Scalar.Parsed, value: string): Map<number, number> | undefined {
  const start = isBlock(scalar) ? text.indexOf("\n", scalar.range[0]) : scalar.range[0];
  const signs = (within: string): number[] => Array.from(within.matchAll(/[${]/g), (match) => match.index);
  const [inValue, inFile] = [signs(value), signs(text.slice(start, scalar.range[1]))];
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
    const named = TEMPLATE_IDS.filter((known) => known === id || `${namespaceOf(known)}.*` === id);
    for (const known of named) silenced.add(known);
    if (named.length || !id || yaml.hasMaxErrors) continue;
    const message = `unknown template id "${id.slice(0, 100)}"`;
    yaml.report(["silenced_comments", index], { message, fix: fixForSilenced(id) });
  }
  return [...silenced];
}

function fixForSilenced(id: string): string {
  const namespaces = [...new Set(TEMPLATE_IDS.map(namespaceOf))];
  const meansAll = id.includes("*") || namespaces.includes(id);
  const namespace = meansAll ? nearest(namespaceOf(id).replaceAll("*", ""), namespaces) : undefined;
  const near = (namespace ? [`${namespace}.*`] : likelyIds(id)).map((known) => `"${known}"`).join(" or ");
  return near ? `Did you mean ${near}?` : `Write namespace.key or namespace.*; ${LIST_THEM}`;
}

function namespaceOf(id: string): string {
  return id.split(".")[0];
}
