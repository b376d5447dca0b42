/** The labels that triage may apply, and creates when they are missing. */
import * as z from "zod";
import { nearest } from "../../system/nearest.ts";
import { ConfigError, type Finding, type Problem, throwOnErrors } from "../problems.ts";
import { explained, YamlFile } from "../yaml/yaml_file.ts";
import type { KeyPath } from "../yaml/yaml_tree.ts";

export const TAXONOMY_FILE = ".github/issue-triage/config.json";

export interface TaxonomyLabel {
  name: string;
  /** Six hexadecimal digits, with no `#`. */
  color?: string;
  description?: string;
}

/** GitHub refuses a label that passes either. */
export const MAX_LABEL_NAME = 50;
const MAX_DESCRIPTION = 100;

const label = z.object({
  color: z.string().trim().regex(
    /^(#?[0-9a-f]{6}|#[0-9a-f]{3}|)$/i,
    explained("this is not a colour", 'Write six hexadecimal digits, like "d73a4a".'),
  ).optional(),
  description: z.string().trim().optional(),
}, { error: explained("expected an object for this label", 'Write {"color": "d73a4a"}, or {} for the name alone.') });

const schema = z.object({ labels: z.record(z.string(), label.nullable()) });

const NOT_OURS: Finding = {
  severity: "warning",
  message: "this is not an object of labels by name, so Ozma takes the file for another tool's and ignores it",
  fix: 'If it is meant for Ozma, write {"labels": {"bug": {"color": "d73a4a"}}}.',
};

/** JSON is YAML, and read that way it has places, and a colour such as 5319e7 keeps its digits. */
export function parseTaxonomy(text: string, file: string): { labels: TaxonomyLabel[]; warnings: Problem[] } {
  const yaml = readJson(text, file);
  refuseBareKeys(yaml, []);
  refuseBareKeys(yaml, ["labels"]);
  if (!isTaxonomy(yaml)) {
    yaml.reportKey(["labels"], NOT_OURS);
    return { labels: [], warnings: yaml.problems.filter(({ severity }) => severity === "warning") };
  }
  const values = yaml.validate(schema);
  yaml.warnOfUnknownKeys([], ["labels", "$schema"]);
  const labels = new Map<string, TaxonomyLabel>();
  for (const key of yaml.keysAt(["labels"])) {
    if (yaml.hasMaxErrors) break;
    const path = ["labels", key];
    const name = key.replaceAll("\u00a0", " ").trim();
    const { color, description = "" } = values?.labels[key] ?? {};
    yaml.warnOfUnknownKeys(path, Object.keys(label.shape));
    if (!name || [...name].length > MAX_LABEL_NAME) {
      yaml.reportKey(path, { message: `a label's name has 1 to ${MAX_LABEL_NAME} characters`, fix: "Rename it." });
    } else if (labels.has(name.toLowerCase())) {
      yaml.reportKey(path, {
        message: "duplicate label: GitHub ignores case in their names",
        fix: "Keep one of the two.",
      });
    }
    if ([...description].length > MAX_DESCRIPTION) {
      const message = `GitHub keeps ${MAX_DESCRIPTION} characters of a description, so this one is cut`;
      yaml.report([...path, "description"], { severity: "warning", message, fix: "Shorten it." });
    }
    labels.set(name.toLowerCase(), {
      name,
      ...(color && { color: sixDigits(color) }),
      ...(description && { description: [...description].slice(0, MAX_DESCRIPTION).join("") }),
    });
  }
  return { labels: [...labels.values()], warnings: throwOnErrors(yaml.problems) };
}

function sixDigits(color: string): string {
  const digits = color.replace("#", "");
  return digits.length === 3 ? digits.replace(/./g, "$&$&") : digits;
}

function readJson(text: string, file: string): YamlFile {
  try {
    return new YamlFile(withoutComments(text), file);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const inJsonTerms = (problem: Problem): Problem =>
      problem.message.startsWith("invalid syntax")
        ? {
          ...problem,
          message: "invalid JSON syntax",
          fix: "Check the commas, brackets and quotes here and just above.",
        }
        : problem;
    throw new ConfigError(error.problems.map(inJsonTerms));
  }
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Other tools keep their settings under the same name, with lists or a single group of rules under `labels`. */
function isTaxonomy(yaml: YamlFile): boolean {
  const labels = yaml.valueAt(["labels"]);
  if (!isObject(labels)) return false;
  const entries = Object.values(labels).map((entry) => entry ?? {});
  const objects = entries.filter(isObject);
  const keys = objects.flatMap((entry) => Object.keys(entry));
  if (objects.some((entry) => label.safeParse(entry).data?.color)) return true;
  if (keys.some((key) => nearest(key, Object.keys(label.shape)))) return !entries.some(Array.isArray);
  const isFlat = objects.flatMap((entry) => Object.values(entry)).every((value) => typeof value !== "object");
  const isTable = objects.length === entries.length && isFlat;
  return isTable && (entries.length > 1 || keys.length === 0);
}

/** Editors allow comments in JSON. They become spaces, so that all else keeps its place. */
function withoutComments(text: string): string {
  return text.replace(
    /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g,
    (found) => found[0] === '"' ? found : found.replace(/[^\n]/g, " "),
  );
}

/** YAML would take stray text, or curly quotes, as part of a name. */
function refuseBareKeys(yaml: YamlFile, path: KeyPath): void {
  const bare = yaml.keysAt(path).find((key) => /["“”]/.test(key) && !yaml.text.includes(JSON.stringify(key)));
  if (bare === undefined) return;
  yaml.reportKey([...path, bare], {
    message: "invalid syntax: this key has curly quotes, or stray text beside it",
    fix: 'Write "name": with straight double quotes and nothing else.',
  });
  throw new ConfigError(yaml.problems);
}
