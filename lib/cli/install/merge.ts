/** A three-way merge of workflow files, key by key and step by step, that keeps the user's comments. */
import { isDeepStrictEqual } from "node:util";
import { Document, isAlias, isMap, isNode, isScalar, isSeq, type Node, Pair, visit, YAMLSeq } from "yaml";

/** What Ozma wrote last time, what the user made of it, and what Ozma would write now. */
export interface Sides<Side> {
  readonly base: Side;
  readonly yours: Side;
  readonly next: Side;
}

/** A place that both sides changed. Each side is YAML, or nothing where it has no such key. */
export interface Conflict extends Sides<string | undefined> {
  readonly place: string;
}

export interface Merged {
  readonly text: string;
  /** At each of these, the text has Ozma's side. */
  readonly conflicts: readonly Conflict[];
}

type Nodes = Sides<Node | undefined>;

/** Keys at which the user's edit is no conflict. Nor is their edit to a step that Ozma no longer needs. */
const PREFERENCES = ["uses", "runs-on", "timeout-minutes"];

/** @param yoursAlwaysWins for a file that holds nothing but preferences */
export function mergeDocuments({ base, yours, next }: Sides<Document>, yoursAlwaysWins = false): Merged {
  const conflicts: Conflict[] = [];
  const settle = (nodes: Nodes, path: readonly string[]): Node | undefined => {
    const isDroppedFromStep = path.includes("steps") && !nodes.next;
    if (yoursAlwaysWins || PREFERENCES.includes(path.at(-1) ?? "") || isDroppedFromStep) return nodes.yours;
    conflicts.push({ place: path.join(" > "), ...mapSides(nodes, (node) => node && print(new Document(node))) });
    return nodes.next;
  };
  const contents = mapSides({ base, yours, next }, (document) => document.contents?.clone() as Node | undefined);
  const merged = next.clone();
  merged.contents = mergeNodes(contents, [], settle) ?? null;
  keepComments(merged, base, yours);
  return { text: print(merged), conflicts };
}

export function mapSides<From, To>(sides: Sides<From>, convert: (side: From) => To): Sides<To> {
  return { base: convert(sides.base), yours: convert(sides.yours), next: convert(sides.next) };
}

type Settle = (nodes: Nodes, path: readonly string[]) => Node | undefined;

function mergeNodes(nodes: Nodes, path: readonly string[], settle: Settle): Node | undefined {
  const { base, yours, next } = nodes;
  const areAlike = (isMap(yours) && isMap(next)) || (isSeq(yours) && isSeq(next));
  const merged = areAlike ? mergeCollections(nodes, path, settle) : mergeValues(nodes, path, settle);
  if (merged && yours) keepComments(merged, base, yours);
  if (merged && yours?.anchor) merged.anchor = yours.anchor;
  return merged;
}

function mergeValues(nodes: Nodes, path: readonly string[], settle: Settle): Node | undefined {
  const { base, yours, next } = mapSides(nodes, valueOf);
  if (isDeepStrictEqual(yours, base)) return nodes.next;
  if (isDeepStrictEqual(next, base) || isDeepStrictEqual(next, yours)) return nodes.yours;
  return settle(nodes, path);
}

function mergeCollections(nodes: Nodes, path: readonly string[], settle: Settle): Node | undefined {
  const entries = mapSides(nodes, entriesOf);
  const order = mapSides(
    entries,
    (side) => [...side.keys()].filter((id) => entries.base.has(id) && entries.yours.has(id)),
  );
  const wasReordered = path.at(-1) === "steps" && !isDeepStrictEqual(order.base, order.yours);
  if (wasReordered) return mergeValues(nodes, path, settle);

  const pairs = mergedOrder(entries).flatMap((id) => {
    const { base, yours, next } = mapSides(entries, (side) => side.get(id));
    const value = mergeNodes({ base: base?.value, yours: yours?.value, next: next?.value }, [...path, id], settle);
    const key = next?.key ?? yours?.key;
    if (key && yours?.key) keepComments(key, base?.key, yours.key);
    return value ? [new Pair(key, value)] : [];
  });
  const merged = nodes.next;
  if (isMap(merged)) merged.items = pairs;
  if (isSeq(merged)) merged.items = pairs.map(({ value }) => value);
  return merged;
}

/** Ozma's order, with each entry that only the user has placed after the one that it followed. */
function mergedOrder({ yours, next }: Sides<Map<string, Entry>>): string[] {
  const order = [...next.keys()];
  let position = 0;
  for (const id of yours.keys()) {
    if (!next.has(id)) order.splice(position, 0, id);
    position = order.indexOf(id) + 1;
  }
  return order;
}

interface Entry {
  readonly key?: Node;
  readonly value?: Node;
}

function entriesOf(node: Node | undefined): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  if (isMap(node)) {
    for (const { key, value } of node.items) entries.set(String(key), { key: key as Node, value: value as Node });
  }
  for (const item of isSeq(node) ? node.items : []) {
    let id = identityOf(item as Node);
    while (entries.has(id)) id += " (again)";
    entries.set(id, { value: item as Node });
  }
  return entries;
}

/** A step is known by its name or its action, and any other item by its value. */
function identityOf(item: Node): string {
  const name = isMap(item) && (item.get("name") ?? item.get("uses")?.toString().split("@")[0]);
  return name ? String(name) : JSON.stringify(valueOf(item));
}

function valueOf(node: unknown): unknown {
  if (isAlias(node)) return `*${node.source}`;
  if (isMap(node)) return Object.fromEntries(node.items.map(({ key, value }) => [String(key), valueOf(value)]));
  if (isSeq(node)) return node.items.map(valueOf);
  return isScalar(node) ? node.value : node ?? undefined;
}

type Commented = Pick<Node, "comment" | "commentBefore">;

function keepComments(merged: Commented, base: Commented | undefined, yours: Commented): void {
  for (const kind of ["comment", "commentBefore"] as const) {
    if ((yours[kind] ?? "") !== (base?.[kind] ?? "")) merged[kind] = yours[kind];
  }
}

/** As Prettier writes it, with spaces inside braces and none inside brackets. The library has one setting for both. */
export function print(document: Document): string {
  visit(document, (_key, node) => {
    if (!isNode(node) || !isSeq(node)) return;
    node.toString = (context, ...rest) =>
      YAMLSeq.prototype.toString.call(node, context && { ...context, flowCollectionPadding: "" }, ...rest);
  });
  return document.toString({ lineWidth: 0, verifyAliasOrder: false });
}
