/** The log of what an agent does, as it does it. `Host.log` redacts each entry and makes it inert. */

import type { Host, ToolCall } from "./agent.ts";

/** Lines that are kept from each end of a longer text. */
const LINES_AT_EACH_END = 20;
/** A longer line is left out whole: a secret that was cut in two would not be recognized. */
const MAX_LINE_CHARS = 4000;
const MAX_PRINTED_LINES = 10_000;

type Activity = "says" | "runs" | "uses" | "edits" | "gets" | "prints";

export function logActivity({ log }: Pick<Host, "log">, activity: Activity, text: string | undefined): void {
  if (!text?.trim()) return;
  const lines = shortened(text.trim().split("\n"))
    .map((line) => line.length > MAX_LINE_CHARS ? `(a line of ${line.length} characters)` : line);
  log(`agent ${activity}: ${lines.join("\n  ")}`);
}

export function logToolCall(host: Pick<Host, "log">, { tool, nativeTool, input, command, paths }: ToolCall): void {
  if (tool === "shell") return logActivity(host, "runs", command);
  if (tool === "edit" && paths.length > 0) return logActivity(host, "edits", paths.join(", "));
  logActivity(host, "uses", `${nativeTool} ${JSON.stringify(input)}`);
}

function shortened(lines: string[]): string[] {
  const omitted = lines.length - 2 * LINES_AT_EACH_END;
  if (omitted < 2) return lines;
  return [...lines.slice(0, LINES_AT_EACH_END), `(${omitted} more lines)`, ...lines.slice(-LINES_AT_EACH_END)];
}

/** For a stream that costs its program nothing to fill. */
export function limitedPrinter(host: Pick<Host, "log">): (line: string) => void {
  let count = 0;
  return (line) => {
    count++;
    if (count <= MAX_PRINTED_LINES) logActivity(host, "prints", line);
    if (count === MAX_PRINTED_LINES + 1) {
      host.log(`The agent has printed ${MAX_PRINTED_LINES} lines. No more are shown.`);
    }
  };
}
