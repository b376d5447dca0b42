import { TEMPLATE_IDS } from "../../templates.ts";
import { defineCommand } from "../command.ts";
import { JSON_OPTION, printJson } from "../json.ts";
import type { Stream } from "../terminal.ts";
import { type Entry, entryOf, loadWording, STATUS_STYLES } from "./entries.ts";

export const command = defineCommand({
  name: "templates list",
  summary: "List everything that Ozma says: default, overridden or silenced",
  options: { json: JSON_OPTION },
  examples: [
    ["ozma templates list | grep triage", "Find a comment's id"],
    ["ozma templates list --json", "With each one's text and placeholders"],
  ],
  async run({ values, root, terminal: { out, err } }) {
    const loaded = await loadWording(root, err);
    const entries = TEMPLATE_IDS.map((id) => entryOf(id, loaded));
    if (values.json) printJson(out, entries);
    else out.print(table(out, entries));
    return 0;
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
