/** What Claude Code's messages say about its work. */

import { logActivity, logToolCall } from "../activity.ts";
import type { Host } from "../agent.ts";
import { type Json, listAt, textAt, valueAt } from "../streams.ts";
import { toolCallOf } from "../tools/calls.ts";

export function logMessage(host: Pick<Host, "log">, message: Json, workTree: string): void {
  for (const block of listAt(message, "message.content")) {
    const type = textAt(block, "type");
    if (type === "text" && message.type === "assistant") logActivity(host, "says", textAt(block, "text"));
    if (type === "tool_use") logToolUse(host, block, workTree);
    // The files that it reads would bury the rest.
    const isWorthShowing = valueAt(block, "is_error") || valueAt(message, "tool_use_result.stdout") !== undefined;
    if (type === "tool_result" && isWorthShowing) logActivity(host, "gets", textAt(block, "content"));
  }
}

function logToolUse(host: Pick<Host, "log">, block: unknown, workTree: string): void {
  const [name, input] = [textAt(block, "name") ?? "", valueAt(block, "input")];
  if (name === "StructuredOutput") logActivity(host, "says", JSON.stringify(input));
  else logToolCall(host, toolCallOf({ name, input }, workTree));
}
