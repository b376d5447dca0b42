/** The hook events of Codex and Claude Code, which share a format. */

import type { ToolGate } from "../agent.ts";
import { type Json, textAt, valueAt } from "../streams.ts";
import { toolCallOf } from "./calls.ts";
import { askAfter, askBefore, UNCHECKED, type Verdict } from "./gate.ts";

export interface HookAnswer {
  readonly deny?: string;
  /** What to print, or send back, for the agent. */
  readonly output: Json;
}

/** Never rejects. */
export async function answerHookEvent(gate: ToolGate, event: unknown, workTree: string): Promise<HookAnswer> {
  const { deny, note } = await verdictOn(gate, event, workTree);
  const hookEventName = textAt(event, "hook_event_name");
  if (deny === undefined) {
    return { output: note ? { hookSpecificOutput: { hookEventName, additionalContext: note } } : {} };
  }
  return {
    deny,
    output: { hookSpecificOutput: { hookEventName, permissionDecision: "deny", permissionDecisionReason: deny } },
  };
}

async function verdictOn(gate: ToolGate, event: unknown, workTree: string): Promise<Verdict> {
  const isAfter = textAt(event, "hook_event_name")?.startsWith("PostToolUse");
  const name = textAt(event, "tool_name");
  if (!name) return isAfter ? {} : UNCHECKED;
  // Handing in the answer is not a tool call, and a hook that matches every tool must not stop it.
  if (name === "StructuredOutput") return {};
  const call = toolCallOf({ name, input: valueAt(event, "tool_input"), cwd: textAt(event, "cwd") }, workTree);
  if (!isAfter) return await askBefore(gate, call);
  return await askAfter(gate, call, valueAt(event, "tool_response") ?? valueAt(event, "error"));
}
