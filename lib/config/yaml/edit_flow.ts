/**
 * Edits between braces. So that removing an entry can undo inserting it, an insertion leaves traces that mean nothing
 * to YAML: a final comma in braces that were there before, and an anchor that names the `null` which braces replaced.
 */
import { isMap, isScalar } from "yaml";
import { type Entry, splice } from "./edit_entries.ts";

const WAS = /&was_(\w*) \{\}$/;

/** A double-quoted scalar on one line. */
export function quoted(value: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escape);
}

export function insertFlow(text: string, { value: parent }: Entry, keys: readonly string[], value: string): string {
  const entry = keys.slice(0, -1).reduceRight((inner, key) => `${key}: {${inner}}`, `${keys.at(-1)}: ${value}`);
  if (isMap(parent)) return splice(text, parent.range[0] + 1, parent.range[0] + 1, `${entry}, `);
  if (!isScalar(parent) || parent.value !== null) return text;
  const [start, end] = parent.range;
  return splice(text, start, end, `&was_${text.slice(start, end).replace("~", "tilde")} {${entry}, }`);
}

export function replaceFlow(text: string, { value: old }: Entry, value: string): string {
  return old ? splice(text, old.range[0], old.range[1], value) : text;
}

export function removeFlow(text: string, entry: Entry): string {
  const start = entry.key!.range[0];
  const after = commaAfter(text, entry);
  const before = !after && text.slice(0, start).endsWith(", ") ? 2 : 0;
  return splice(text, start - before, (entry.value ?? entry.key!).range[1] + after);
}

/** The length of the comma that follows the entry, with its spacing. */
export function commaAfter(text: string, { key, value }: Entry): number {
  return /^\s*, ?/.exec(text.slice((value ?? key!).range[1]))?.[0].length ?? 0;
}

/** The text with the emptied parent as it once was, or nothing if the parent should go too. */
export function tidyFlow(text: string, { value: parent }: Entry, wasThere: boolean): string | undefined {
  const end = parent!.range[1];
  const was = WAS.exec(text.slice(Math.max(0, end - 20), end));
  if (was) return splice(text, end - was[0].length, end, was[1].replace("tilde", "~"));
  return wasThere ? text : undefined;
}
