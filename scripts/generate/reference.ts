/** The reference pages, made from the config's schema and from the commands' own help. */

import type { Command } from "../../lib/cli/command.ts";
import { loadCommands } from "../../lib/cli/commands.ts";
import { DEFAULT_LABELS } from "../../lib/config/config.ts";
import { configJsonSchema } from "../../lib/config/json_schema.ts";

export function page(source: string, blocks: readonly string[]): string {
  const header = `<!-- deno-fmt-ignore-file -->\n<!-- Generated from ${source} by \`deno task generate\`. -->`;
  return `${[header, ...blocks.filter(Boolean)].join("\n\n")}\n`;
}

export function table(headings: readonly string[], rows: readonly string[][]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length ? [headings, headings.map(() => "---"), ...rows].map(line).join("\n") : "";
}

const asCode = (value: unknown): string => `\`${value}\``;

interface Option {
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly unknown[];
  readonly maximum?: number;
  readonly properties?: Record<string, Option>;
  readonly items?: Option;
}

/** Their keys are template ids and workflows' names. */
const OPEN_SECTIONS = ["workflow_comments", "agent.workflows"];
/** A longer list of values is one of workflows or of template ids, which have pages of their own. */
const MAX_VALUES = 10;

/** The JSON Schema has no default for a value that the config turns into a list. */
const LABEL_DEFAULTS = new Map(Object.entries(DEFAULT_LABELS).map(([role, names]) => [`labels.${role}`, names]));

function keyRows(key: string, option: Option): string[][] {
  const { items, description = "", maximum = Number.MAX_SAFE_INTEGER } = option;
  const inner = OPEN_SECTIONS.includes(key) ? undefined : (items ?? option).properties;
  if (inner) return Object.entries(inner).flatMap(([name, one]) => keyRows(`${key}${items ? "[]" : ""}.${name}`, one));

  const values = (items ?? option).enum ?? [];
  const meaning = [
    description,
    values.length && values.length <= MAX_VALUES ? `Values: ${values.map(asCode).join(", ")}.` : "",
    maximum < Number.MAX_SAFE_INTEGER ? `At most ${maximum}.` : "",
  ];
  const fallback = option.default ?? LABEL_DEFAULTS.get(key);
  const shown = Array.isArray(fallback) ? `[${fallback.join(", ")}]` : fallback;
  const hasDefault = shown !== undefined && typeof shown !== "object";
  return [[asCode(key), hasDefault ? asCode(shown) : "", meaning.filter(Boolean).join(" ")]];
}

const sections = Object.entries(configJsonSchema().properties as Record<string, Option>);

export function configKeys(): string[] {
  return sections.flatMap(([name, option]) => keyRows(name, option)).map(([key]) => key.replaceAll("`", ""));
}

export function configKeysPage(): string {
  const keys = sections.map(([name, option]) => ({ name, ...option, rows: keyRows(name, option) }));
  const { single = [], nested = [] } = Object.groupBy(
    keys,
    ({ rows, name }) => rows[0][0] === asCode(name) ? "single" : "nested",
  );
  const headings = ["Key", "Default", "Meaning"];
  return page("lib/config/schema.ts", [
    "# Config keys",
    "Every key of `.github/oz/config.yml`. All are optional. [Configuration](config.md) explains the file.",
    table(headings, single.flatMap(({ rows }) => rows)),
    ...nested.flatMap(({ name, description = "", rows }) => [`## \`${name}\``, description, table(headings, rows)]),
  ]);
}

function commandBlocks({ name, operand, summary, details = "", options, examples }: Command): string[] {
  const rows = Object.entries(options).map(([option, { value, choices, description }]) => [
    asCode(`--${option}${value ? ` ${value}` : ""}`),
    choices ? `${description}: ${choices.map(asCode).join(", ")}` : description,
  ]);
  return [
    `## \`ozma ${name}${operand ? ` ${operand.name}` : ""}\``,
    `${summary.replace(/\.$/, "")}. ${details}`.trim(),
    table(["Option", "Meaning"], rows),
    `\`\`\`sh\n${examples.map(([commandLine, purpose]) => `# ${purpose}\n${commandLine}`).join("\n")}\n\`\`\``,
  ];
}

export async function commandsPage(): Promise<string> {
  return page("lib/cli", [
    "# The `ozma` command",
    "`ozma` acts on the repository around the current folder. [Installing](install.md) says how to get it.",
    "The exit code is 0 for success, 1 for a problem found and 2 for wrong usage. Data goes to standard output, and " +
    "everything else to standard error. Colour is used only on a terminal, and never with `NO_COLOR`. Every command " +
    "takes `--help`, and `--debug`, which adds an error's stack trace. `ozma --version` prints the version.",
    ...(await loadCommands()).flatMap(commandBlocks),
  ]);
}
