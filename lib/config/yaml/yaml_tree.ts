/** A YAML document as values that remember their place, with aliases and merge keys resolved. */
import { type Alias, type Document, isAlias, isMap, isScalar, type ParsedNode, type YAMLMap } from "yaml";
import { ConfigError, type Finding, type Locate, locator, MAX_PROBLEMS, type Problem } from "../problems.ts";
import { parseDocument, QUOTE_IT } from "./yaml_syntax.ts";

export type KeyPath = readonly PropertyKey[];

export interface Tree {
  readonly node: ParsedNode | null;
  /** Where its key is written, for an entry of a mapping. */
  readonly keyOffset?: number;
  /** The value, when there are no children. */
  readonly scalar?: unknown;
  /** A mapping's entries by key, or a list's by index. */
  readonly children?: ReadonlyMap<PropertyKey, Tree>;
  /** Roughly the bytes that it would take with every alias written out. */
  readonly weight: number;
}

const VALUE_WEIGHT = 32;
const MAX_WEIGHT = 4 * 1024 * 1024;

interface Walk {
  readonly anchors: Map<string, Tree>;
  readonly problems: Problem[];
  readonly locate: Locate;
  /** The weight of every alias met so far. */
  expanded: number;
}

/** Throws what leaves the file unreadable, and returns the problems that reading can go on after. */
export function parseYamlTree(
  text: string,
  file: string,
): { document: Document.Parsed; tree: Tree; problems: Problem[]; locate: Locate } {
  const walk: Walk = { anchors: new Map(), problems: [], locate: locator(file, text), expanded: 0 };
  const document = parseDocument(text, walk.locate);
  return { document, tree: build(document.contents, [], walk), problems: walk.problems, locate: walk.locate };
}

export function plainData({ node, scalar, children }: Tree): unknown {
  if (!children) return scalar;
  const entries = [...children].map(([key, child]) => [key, plainData(child)] as const);
  return isMap(node) ? Object.fromEntries(entries) : entries.map(([, value]) => value);
}

/** As in `hooks[0].event`. */
export function fullKey(path: KeyPath): string {
  const parts = path.map((part) => typeof part === "number" ? `[${part}]` : `.${String(part)}`);
  return parts.join("").replace(/^\./, "");
}

function build(node: ParsedNode | null, path: KeyPath, walk: Walk): Tree {
  if (node === null) return { node, scalar: null, weight: VALUE_WEIGHT };
  if (isAlias(node)) return resolve(node, path, walk);
  let tree: Tree;
  if (isScalar(node)) {
    tree = { node, scalar: node.value, weight: VALUE_WEIGHT + node.source.length };
  } else {
    const children = isMap(node)
      ? entriesOf(node, path, walk)
      : new Map(node.items.map((item, index) => [index, build(item, [...path, index], walk)]));
    tree = { node, children, weight: [...children.values()].reduce((sum, { weight }) => sum + weight, VALUE_WEIGHT) };
  }
  if (node.anchor) walk.anchors.set(node.anchor, tree);
  return tree;
}

function entriesOf(map: YAMLMap.Parsed, path: KeyPath, walk: Walk): Map<PropertyKey, Tree> {
  const entries = new Map<PropertyKey, Tree>();
  const merged: Tree[] = [];
  for (const { key, value } of map.items) {
    if (!isScalar(key)) refuse(key ?? map, path, walk, { message: "a key must be a plain name", fix: QUOTE_IT });
    const name = key.source;
    if (key.anchor) walk.anchors.set(key.anchor, build(key, path, walk));
    const child = { ...build(value, [...path, name], walk), keyOffset: key.range[0] };
    if (name === "<<" && key.type === "PLAIN") {
      for (const source of isMap(child.node) || !child.children ? [child] : child.children.values()) {
        merged.push(source);
      }
      continue;
    }
    const finding = keyFault(name, key.type === "PLAIN", entries.get(name), walk);
    if (!finding) entries.set(name, child);
    else if (walk.problems.length < MAX_PROBLEMS) {
      walk.problems.push(walk.locate(key.range[0], { key: fullKey([...path, name]), ...finding }));
    }
  }
  for (const source of merged) {
    if (!isMap(source.node)) {
      refuse(map, path, walk, {
        message: "<< can only merge a mapping",
        fix: "Give it the alias of one, as in <<: *name.",
      });
    }
    for (const [name, child] of source.children ?? []) if (!entries.has(name)) entries.set(name, child);
  }
  return entries;
}

function keyFault(name: string, plain: boolean, earlier: Tree | undefined, walk: Walk): Finding | undefined {
  if (earlier) {
    const { line } = walk.locate(earlier.keyOffset ?? 0, { message: "", fix: "" });
    return { message: `duplicate key: it is already set on line ${line}`, fix: "Keep one of the two, or join them." };
  }
  // Pasted from a web page, such a character looks like indentation and quietly moves the key to another section.
  const [odd] = plain && /^[\s\p{Cf}]|[\s\p{Cf}]$/u.exec(name) || [];
  if (!odd) return undefined;
  const point = odd.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  return { message: `the key has a no-break space or invisible character (U+${point})`, fix: "Use ordinary spaces." };
}

function resolve(alias: Alias.Parsed, path: KeyPath, walk: Walk): Tree {
  const tree = walk.anchors.get(alias.source) ??
    refuse(alias, path, walk, {
      message: `the alias *${alias.source} has no complete anchor before it`,
      fix: QUOTE_IT,
    });
  walk.expanded += tree.weight;
  if (walk.expanded <= MAX_WEIGHT) return tree;
  const message = `the aliases expand too far: over the limit of ${MAX_WEIGHT / 2 ** 20} MiB`;
  return refuse(alias, path, walk, { message, fix: "Use fewer aliases of aliases." });
}

function refuse(node: ParsedNode, path: KeyPath, walk: Walk, finding: Finding): never {
  throw new ConfigError([walk.locate(node.range[0], { ...(path.length && { key: fullKey(path) }), ...finding })]);
}
