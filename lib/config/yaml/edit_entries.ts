/** Where a key and its value stand in a config's text. */
import { isMap, isScalar, type ParsedNode } from "yaml";
import { locator } from "../problems.ts";
import { parseDocument } from "./yaml_syntax.ts";

export interface Entry {
  /** Absent for the document itself. */
  readonly key?: ParsedNode;
  readonly value: ParsedNode | null;
  /** It stands between braces. */
  readonly inFlow: boolean;
  /** It is the only entry of its mapping. */
  readonly alone: boolean;
}

/** The document, then the entries of as much of `path` as is written out. */
export function entriesOnPath(text: string, path: readonly string[], file: string): Entry[] {
  const { contents } = parseDocument(text.replace(/\r(?!\n)/g, "\n"), locator(file, text));
  const entries: Entry[] = [{ value: contents, inFlow: false, alone: true }];
  for (const name of path) {
    const map = entries.at(-1)!.value;
    if (!isMap(map)) break;
    const pair = map.items.find(({ key }) => isScalar(key) && key.source === name);
    if (!pair) break;
    entries.push({ key: pair.key, value: pair.value, inFlow: Boolean(map.flow), alone: map.items.length === 1 });
  }
  return entries;
}

export function splice(text: string, start: number, end: number, inserted = ""): string {
  return text.slice(0, start) + inserted + text.slice(end);
}
