/** Labels and patterns that are valid one by one, and could not do what they seem to. */
import { DEFAULT_LABELS, type LabelRole } from "../config.ts";
import { MAX_LABEL_NAME } from "../files/taxonomy.ts";
import { validFields } from "../yaml/valid_fields.ts";
import type { Finding } from "../problems.ts";
import { configSchema } from "../schema.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";
import type { KeyPath } from "../yaml/yaml_tree.ts";

const MEANS_NONE = /^(false|no|none|off|null|~)$/i;

export function checkLabels(yaml: YamlFile): void {
  const labels = validFields(yaml, ["labels"], configSchema.shape.labels.unwrap());
  const written = yaml.keysAt(["labels"]);
  // A clash is reported on a role that the file sets, so those come after the defaults.
  const roles = (Object.keys(DEFAULT_LABELS) as LabelRole[]).sort((a, b) => written.indexOf(a) - written.indexOf(b));
  const roleOf = new Map<string, LabelRole>();
  for (const role of roles) {
    const path = ["labels", role];
    const scalar = yaml.scalarAt(path);
    if (scalar?.type === "PLAIN" && MEANS_NONE.test(scalar.source)) {
      const fix = "Write [] for no label, or put a label's name in quotes.";
      yaml.report(path, { message: `${scalar.source} does not turn a label off`, fix });
      continue;
    }
    for (const [index, name] of (labels[role] ?? []).entries()) {
      const other = roleOf.get(name.toLowerCase()) ?? role;
      const finding = other === role ? faultOfName(name) : clash(name, other, written.includes(other));
      if (finding) yaml.report(scalar ? path : [...path, index], finding);
      roleOf.set(name.toLowerCase(), role);
    }
  }
  for (const [path, name] of entriesAt(yaml, ["triage", "prior_triage_labels"])) {
    if (roleOf.get(name.toLowerCase()) !== "needs_triage") continue;
    const message = `"${name}" is also labels.needs_triage, so the issues that wait for triage would never get it`;
    yaml.report(path, { message, fix: "Remove it from this list." });
  }
  checkBounds(yaml);
}

function clash(name: string, other: LabelRole, isWritten: boolean): Finding {
  const owner = isWritten ? `labels.${other}` : `the default of labels.${other}`;
  return {
    message: `"${name}" is also ${owner}, and a label can have only one role`,
    fix: "Give each role its own label, or write [] for a role that you do not use.",
  };
}

function faultOfName(name: string): Finding | undefined {
  if ([...name].length > MAX_LABEL_NAME) {
    return { message: `a label's name has at most ${MAX_LABEL_NAME} characters`, fix: "Write it as GitHub shows it." };
  }
  if (name.includes(",")) {
    return { severity: "warning", message: "this is read as one label", fix: "For several, write [first, second]." };
  }
  if (name.includes("*")) {
    return {
      severity: "warning",
      message: "a role takes whole names, so * is no wildcard here",
      fix: "List each one.",
    };
  }
}

function checkBounds(yaml: YamlFile): void {
  const denied = new Set(entriesAt(yaml, ["triage", "labels", "deny"]).map(([, name]) => name.toLowerCase()));
  for (const [path, name] of entriesAt(yaml, ["triage", "labels", "allow"])) {
    if (!denied.has(name.toLowerCase()) && !denied.has("*")) continue;
    const fix = "Remove it from one of the lists. What allow does not name is denied already.";
    yaml.report(path, { severity: "warning", message: `"${name}" is also denied, and deny wins`, fix });
  }
}

/** Gitignore patterns that select nothing, though a shell would take them. */
export function checkPathPatterns(yaml: YamlFile): void {
  const patterns = [["enforce", "exempt", "paths"], ["review", "ignore", "paths"]].flatMap((at) => entriesAt(yaml, at));
  for (const [path, pattern] of patterns) {
    const fix = fixForPattern(pattern);
    if (fix) yaml.report(path, { severity: "warning", message: "this gitignore pattern can never match", fix });
  }
}

function fixForPattern(pattern: string): string | undefined {
  if (/^!?\.\.?\//.test(pattern)) return "Start it at the repository's root, with no ./ before it.";
  if (/\w\\[\w*]/.test(pattern)) return "Separate folders with /.";
  if (/\{[^{}]*,[^{}]*\}/.test(pattern)) return "Braces are not expanded: write one pattern for each choice.";
}

function entriesAt(yaml: YamlFile, path: KeyPath): [KeyPath, string][] {
  const list = yaml.valueAt(path);
  if (!Array.isArray(list)) return [];
  return list.flatMap((entry, index) => typeof entry === "string" ? [[[...path, index], entry.trim()]] : []);
}
