/** YAML and a zod schema in, a value or problems with their places out. */
import { isScalar, type Scalar } from "yaml";
import type * as z from "zod";
import { type Finding, type Locate, MAX_PROBLEMS, type Problem, throwOnErrors } from "../problems.ts";
import { findingsOf, flatten, type Issue, PARSE_OPTIONS } from "./schema_issues.ts";
import { suggestion } from "../checks/suggestion.ts";
import { fullKey, type KeyPath, parseYamlTree, plainData, type Tree } from "./yaml_tree.ts";

export { explained } from "./schema_issues.ts";

/** The value that the text describes. Throws a `ConfigError` with every problem. */
export function parseYaml<Schema extends z.ZodType>(text: string, file: string, schema: Schema): z.output<Schema> {
  const yaml = new YamlFile(text, file);
  const value = yaml.validate(schema);
  throwOnErrors(yaml.problems);
  return value as z.output<Schema>;
}

/** A parsed file and the problems found in it so far, for checks that go beyond a schema. */
export class YamlFile {
  readonly problems: Problem[];
  /** The file as plain values; an empty file is an empty mapping. */
  readonly data: unknown;
  readonly #tree: Tree;
  readonly #locate: Locate;
  readonly #counts = { error: 0, warning: 0 };

  /** Throws a `ConfigError` for bad syntax, or for runaway nesting or aliases. */
  constructor(readonly text: string, file: string) {
    const { tree, problems, locate } = parseYamlTree(text, file);
    this.problems = problems;
    this.#locate = locate;
    this.#tree = tree;
    this.data = plainData(tree) ?? {};
  }

  /** The schema's output, or nothing once its problems have been reported. */
  validate<Schema extends z.ZodType>(schema: Schema): z.output<Schema> | undefined {
    let result = schema.safeParse(this.data, PARSE_OPTIONS);
    if (result.error && flatten(result.error.issues).filter((issue) => this.#mend(issue)).length) {
      result = schema.safeParse(this.data, PARSE_OPTIONS);
    }
    for (const issue of flatten(result.error?.issues ?? []).slice(0, MAX_PROBLEMS)) {
      for (const { path, onKey, ...finding } of findingsOf(issue)) {
        if (onKey) this.reportKey(path, finding);
        else this.report(path, finding);
      }
    }
    return result.data;
  }

  /** No more errors will be listed, so a long check may stop. */
  get hasMaxErrors(): boolean {
    return this.#counts.error >= MAX_PROBLEMS;
  }

  valueAt(path: KeyPath): unknown {
    return path.reduce<unknown>(
      (value, key) =>
        value && typeof value === "object" && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
      this.data,
    );
  }

  /** The keys of the mapping at `path`; none for anything else. */
  keysAt(path: KeyPath): string[] {
    return [...this.#find(path).found?.children?.keys() ?? []].filter((key) => typeof key === "string");
  }

  /** A single value as it is written. */
  scalarAt(path: KeyPath): Scalar.Parsed | undefined {
    const node = this.#find(path).found?.node;
    return isScalar(node) ? node : undefined;
  }

  /** Points at the value; for a mapping or list at its key, and for a missing one at the nearest parent. */
  report(path: KeyPath, finding: Finding): void {
    const scalar = this.scalarAt(path);
    if (scalar && scalar.range[1] > scalar.range[0]) this.reportAt(scalar.range[0], path, finding);
    else this.reportKey(path, finding);
  }

  reportKey(path: KeyPath, finding: Finding): void {
    const { closest } = this.#find(path);
    this.reportAt(closest.keyOffset ?? closest.node?.range[0] ?? 0, path, finding);
  }

  reportAt(offset: number, path: KeyPath, finding: Finding): void {
    if (++this.#counts[finding.severity ?? "error"] > MAX_PROBLEMS) return;
    this.problems.push(this.#locate(offset, { ...(path.length && { key: fullKey(path) }), ...finding }));
  }

  /** For a mapping that may hold keys which mean something to other tools, or to later versions. */
  warnOfUnknownKeys(path: KeyPath, known: readonly string[], fix = (key: string) => suggestion(key, known)): void {
    for (const key of this.keysAt(path).filter((key) => !known.includes(key))) {
      if (this.#counts.warning >= MAX_PROBLEMS) return;
      const message = `unknown ${path.length ? "key" : "section"}, which is ignored`;
      this.reportKey([...path, key], { severity: "warning", message, fix: fix(key) });
    }
  }

  #find(path: KeyPath): { found?: Tree; closest: Tree } {
    let closest = this.#tree;
    for (const key of path) {
      const child = closest.children?.get(key);
      if (!child) return { closest };
      closest = child;
    }
    return { found: closest, closest };
  }

  /** YAML guesses a value's type from its looks. Where the schema wants another and the meaning is plain, it wins. */
  #mend(issue: Issue): boolean {
    const parent = this.valueAt(issue.path.slice(0, -1));
    const key = issue.path.at(-1);
    if (key === undefined || !parent || typeof parent !== "object") return false;
    // A key with nothing under it, or only comments, is as good as absent.
    if (issue.input === null) return !Array.isArray(parent) && Reflect.deleteProperty(parent, key);
    const scalar = this.scalarAt(issue.path);
    const value = scalar && reread(scalar, wantedType(issue));
    return value !== undefined && Reflect.set(parent, key, value);
  }
}

function wantedType(issue: Issue): string | undefined {
  if (issue.code === "invalid_type") return issue.expected;
  return issue.code === "invalid_value" ? typeof issue.values[0] : undefined;
}

function reread({ source, type }: Scalar.Parsed, wanted: string | undefined): unknown {
  if (wanted === "string") return source;
  if (wanted === "number") return /^\d+(\.\d+)?$/.test(source.trim()) ? Number(source) : undefined;
  // Unquoted, yes, no, on and off are what YAML 1.1 calls true and false.
  const truth = type === "PLAIN" ? /^(?:(yes|on)|no|off)$/i : /^(?:(true)|false)$/i;
  const match = wanted === "boolean" && truth.exec(source);
  return match ? match[1] !== undefined : undefined;
}
