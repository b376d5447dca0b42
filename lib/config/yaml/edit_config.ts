/** Adds and removes one override in a config's text, and leaves every other byte as it is. */
import { isDeepStrictEqual } from "node:util";
import { isMap } from "yaml";
import type { TemplateId } from "../../templates.ts";
import { CONFIG_FILE } from "../files/config_file.ts";
import { entriesOnPath, type Entry } from "./edit_entries.ts";
import { blankBlock, type Form, insertBlock, removeBlock, replaceBlock, tidyBlock } from "./edit_block.ts";
import { commaAfter, insertFlow, quoted, removeFlow, replaceFlow, tidyFlow } from "./edit_flow.ts";
import { ConfigError, locator, throwOnErrors } from "../problems.ts";
import { parseYamlTree, type Tree } from "./yaml_tree.ts";

/**
 * The text with `value`, less its final line ends, as the override of `id`. The value is not validated. Throws a
 * `ConfigError` on `file` if the text is not YAML, or has a shape (shared through an alias, say) that cannot be edited.
 */
export function setOverride(text: string, id: TemplateId, value: string, file = CONFIG_FILE): string {
  const path = pathOf(id);
  const wanted = value.replaceAll("\r\n", "\n").replace(/(?<!\n)\n+$/, "");
  const expected = settingsOf(text, file).set(JSON.stringify(path), wanted);
  const entries = entriesOnPath(text, path, file);
  const last = entries.at(-1)!;
  const missing = path.slice(entries.length - 1);

  const write = (form: Form): string => {
    if (missing.length === 0) {
      return last.inFlow ? replaceFlow(text, last, quoted(wanted)) : replaceBlock(text, last, form);
    }
    return takesFlow(last) ? insertFlow(text, last, missing, quoted(wanted)) : insertBlock(text, last, missing, form);
  };

  // A block scalar is the easiest to read, but cannot hold every value, nor stand before every line.
  const plain = !/^\s|\s$|[^\P{C}\n\t\u200d]|[\u2028\u2029]/u.test(wanted);
  for (const form of [...plain ? [wanted.split("\n")] : [], quoted(wanted)]) {
    const edited = write(form);
    if (hasSettings(edited, expected, file)) return edited;
  }
  throw cannotEdit(text, id, file);
}

/** The text without the override of `id`. After `setOverride` added one, this gives back the original. */
export function removeOverride(text: string, id: TemplateId, file = CONFIG_FILE): string {
  const path = pathOf(id);
  const expected = settingsOf(text, file);
  if (!expected.delete(JSON.stringify(path)) && entriesOnPath(text, path, file).length <= path.length) return text;

  let edited = text;
  for (let depth = path.length; depth > 0; depth--) {
    const entry = entriesOnPath(edited, path, file)[depth];
    if (!entry) break;
    const hadComma = entry.inFlow && commaAfter(edited, entry) > 0;
    const ways = entry.inFlow ? [removeFlow(edited, entry)] : [removeBlock(edited, entry), blankBlock(edited, entry)];
    const without = ways.find((way) => hasSettings(way, expected, file));
    if (without === undefined) throw cannotEdit(text, id, file);
    edited = without;
    if (!entry.alone || (depth === 1 && !entry.inFlow)) break;
    // The parent is now empty. It goes too, unless it was there before.
    const parent = entriesOnPath(edited, path, file)[depth - 1];
    const kept = entry.inFlow ? tidyFlow(edited, parent, hadComma) : tidyBlock(edited, parent);
    if (kept !== undefined) return kept;
  }
  if (!hasSettings(edited, expected, file)) throw cannotEdit(text, id, file);
  return edited;
}

export function pathOf(id: TemplateId): string[] {
  return ["workflow_comments", ...id.split(".")];
}

/** An entry written as `null` or `~` gets braces, which can stand where that word stood. */
function takesFlow({ inFlow, value }: Entry): boolean {
  return isMap(value) ? Boolean(value.flow) : inFlow || Boolean(value && value.range[1] > value.range[0]);
}

/** Every value that the text sets, by its path. */
function settingsOf(text: string, file: string): Map<string, unknown> {
  const { tree, problems } = parseYamlTree(text.replace(/\r(?!\n)/g, "\n"), file);
  throwOnErrors(problems);
  const settings = new Map<string, unknown>();
  const visit = ({ node, scalar, children }: Tree, path: PropertyKey[]): void => {
    const inBlock = typeof scalar === "string" && node?.srcToken?.type === "block-scalar";
    if (!children && scalar !== null) settings.set(JSON.stringify(path), inBlock ? scalar.trimEnd() : scalar);
    for (const [key, child] of children ?? []) visit(child, [...path, key]);
  };
  visit(tree, []);
  return settings;
}

/** Each edit is read back, so that an odd file is refused and never damaged. */
function hasSettings(text: string, expected: Map<string, unknown>, file: string): boolean {
  try {
    return isDeepStrictEqual(settingsOf(text, file), expected);
  } catch (error) {
    if (error instanceof ConfigError) return false;
    throw error;
  }
}

function cannotEdit(text: string, id: TemplateId, file: string): ConfigError {
  const message = `${id} cannot be changed alone: its section is shared through an alias, or is not a plain mapping`;
  const offset = entriesOnPath(text, pathOf(id), file).at(-1)!.key?.range[0] ?? 0;
  return new ConfigError([locator(file, text)(offset, { message, fix: "Edit the file by hand." })]);
}
