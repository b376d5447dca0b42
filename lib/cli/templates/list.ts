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
    const worded = await loadWording(root, err);
    const entries = TEMPLATE_IDS.map((id) => entryOf(id, worded));
    if (values.json) printJson(out, entries);
    else out.print(entries.map((entry) => row(out, entry)).join("\n"));
    return 0;
  },
});

const ID_WIDTH = Math.max(...TEMPLATE_IDS.map((id) => id.length));
const STATUS_WIDTH = "overridden".length;

/** On a terminal a row is cut to one line; `templates show` has the rest. */
function row(out: Stream, { id, status, purpose }: Entry): string {
  const room = (out.columns ?? Infinity) - ID_WIDTH - STATUS_WIDTH - 4;
  const start = `${id.padEnd(ID_WIDTH)}  ${out.paint(STATUS_STYLES[status], status)}`;
  if (room < 12) return start;
  const shown = purpose.length > room ? `${purpose.slice(0, room - 1)}…` : purpose;
  return `${start}${" ".repeat(STATUS_WIDTH - status.length)}  ${shown}`;
}
