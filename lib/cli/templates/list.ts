import { TEMPLATE_IDS } from "../../templates.ts";
import { defineCommand } from "../command.ts";
import { JSON_OPTION, printJson } from "../json.ts";
import type { Stream } from "../terminal.ts";
import { type Entry, entryOf, loadWording, STATUS_STYLES } from "./entries.ts";
import { findByWording } from "./search.ts";

export const command = defineCommand({
  name: "templates list",
  summary: "List everything that Ozma says: default, overridden or silenced",
  details: "With WORDS, only the texts that have them all. A sentence pasted from a comment finds its template.",
  operand: { name: "[WORDS]" },
  options: {
    json: { ...JSON_OPTION, description: "Print [{id, status, purpose, placeholders, text, source, default_text}]" },
  },
  examples: [
    ["ozma templates list automatic first look", "Find a comment's id by its wording"],
    ["ozma templates list --json", "With each one's text and placeholders"],
  ],
  async run({ values, operand = "", root, terminal: { out, err } }) {
    const loaded = await loadWording(root, err);
    const entries = findByWording(TEMPLATE_IDS.map((id) => entryOf(id, loaded)), operand);
    if (values.json) printJson(out, entries);
    else if (entries.length) out.print(table(out, entries));
    if (entries.length) return 0;
    err.print("No template has these words. Try fewer. What the agent wrote is in no template.");
    return 1;
  },
});

const STATUS_WIDTH = "overridden".length;

/** A few ids are very long, so on a terminal each namespace is aligned by itself. */
function table(out: Stream, entries: readonly Entry[]): string {
  const groups = Map.groupBy(entries, ({ id }) => out.columns ? id.split(".")[0] : "");
  return Array.from(groups.values(), (group) => {
    const width = Math.max(...group.map(({ id }) => id.length));
    return group.map((entry) => row(out, entry, width)).join("\n");
  }).join("\n\n");
}

/** On a terminal a row is cut to one line; `templates show` has the rest. */
function row(out: Stream, { id, status, purpose }: Entry, idWidth: number): string {
  const room = (out.columns ?? Infinity) - idWidth - STATUS_WIDTH - 4;
  const start = `${id.padEnd(idWidth)}  ${out.paint(STATUS_STYLES[status], status)}`;
  if (room < 12) return start;
  const shown = purpose.length > room ? `${purpose.slice(0, room - 1)}…` : purpose;
  return `${start}${" ".repeat(STATUS_WIDTH - status.length)}  ${shown}`;
}
