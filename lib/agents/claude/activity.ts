/** What Claude Code's messages say about its work. */

import { logActivity } from "../activity.ts";
import type { Host } from "../agent.ts";
import { type Json, listAt, textAt, valueAt } from "../streams.ts";

export function logMessage(host: Pick<Host, "log">, message: Json): void {
  for (const block of listAt(message, "message.content")) {
    const type = textAt(block, "type");
    if (type === "text" && message.type === "assistant") logActivity(host, "says", textAt(block, "text"));
    if (type === "tool_use") logToolUse(host, textAt(block, "name"), valueAt(block, "input"));
    // The files that it reads would bury the rest.
    const isWorthShowing = valueAt(block, "is_error") || valueAt(message, "tool_use_result.stdout") !== undefined;
    if (type === "tool_result" && isWorthShowing) logActivity(host, "gets", textAt(block, "content"));
  }
}

function logToolUse(host: Pick<Host, "log">, tool: string | undefined, input: unknown): void {
  switch (tool) {
    case "Bash":
      return logActivity(host, "runs", textAt(input, "command"));
    case "Edit":
    case "Write":
      return logActivity(host, "edits", textAt(input, "file_path"));
    case "StructuredOutput":
      return logActivity(host, "says", JSON.stringify(input));
    default:
      return logActivity(host, "uses", `${tool} ${JSON.stringify(input)}`);
  }
}
