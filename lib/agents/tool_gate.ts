/** Puts the tool events of Codex and Claude Code, which share a format, before a `ToolGate`. */

import { relative, resolve } from "node:path";
import type { ToolCall, ToolGate, ToolName } from "./agent.ts";
import { within } from "./lifetime.ts";
import { type Json, textAt, valueAt } from "./streams.ts";

const TOOL_NAMES: readonly [ToolName, RegExp][] = [
  ["shell", /^(Bash|exec_command|shell|shell_command|write_stdin)$/],
  ["read", /^(Read|view_image)$/],
  ["edit", /^(Edit|Write|NotebookEdit|apply_patch)$/],
  ["search", /^(Glob|Grep)$/],
  ["web", /^(WebFetch|WebSearch|web_search)$/],
];
const PATCH_PATH = /^\s*\*\*\* (?:(?:Add|Update|Delete) File|Move to): (.+)$/gm;
const MARGIN_MS = 1000;

/** An agent lets a call run when its own wait for a hook ends, so that wait must be the longer one. */
export function hookTimeoutSeconds(gate: ToolGate): number {
  return Math.ceil((gate.timeoutMs + MARGIN_MS) / 1000) + 10;
}

export interface Verdict {
  readonly deny?: string;
  /** What to print, or send back, for the agent. */
  readonly output: Json;
}

/** Never rejects: before a call, a gate that fails or is late denies it. */
export async function consult(gate: ToolGate, event: unknown, workTree: string): Promise<Verdict> {
  const isAfter = textAt(event, "hook_event_name")?.startsWith("PostToolUse");
  const ask = async (): Promise<{ deny?: string; note?: string }> => {
    const call = toolCallOf(event, workTree);
    // Handing in the answer is not a tool call, and a hook that matches every tool must not stop it.
    if (call.nativeTool === "StructuredOutput") return {};
    if (!isAfter) return await gate.before(call);
    return await gate.after(call, valueAt(event, "tool_response") ?? valueAt(event, "error"));
  };
  const failed = (): { deny?: string; note?: string } =>
    isAfter ? {} : { deny: "The repository's check of this call did not finish." };
  const { deny, note } = await within(gate.timeoutMs + MARGIN_MS, ask().catch(failed), failed);

  const hookEventName = textAt(event, "hook_event_name");
  if (deny === undefined) {
    return { output: note ? { hookSpecificOutput: { hookEventName, additionalContext: note } } : {} };
  }
  const reason = [deny.trim() || "The repository does not allow this call.", note].filter(Boolean).join("\n\n");
  return {
    deny: reason,
    output: { hookSpecificOutput: { hookEventName, permissionDecision: "deny", permissionDecisionReason: reason } },
  };
}

function toolCallOf(event: unknown, workTree: string): ToolCall {
  const nativeTool = textAt(event, "tool_name");
  if (!nativeTool) throw new Error("The event names no tool.");
  const tool = TOOL_NAMES.find(([, names]) => names.test(nativeTool))?.[0] ?? "other";
  const input = valueAt(event, "tool_input");
  const command = textAt(input, "command") ?? textAt(input, "cmd") ?? textAt(input, "chars");
  // Codex also takes a patch as a shell command.
  const named = [
    ...["file_path", "notebook_path", "path"].flatMap((field) => textAt(input, field) ?? []),
    ...[...(command ?? "").matchAll(PATCH_PATH)].map(([, path]) => path.trim()),
  ];
  const cwd = textAt(event, "cwd") ?? workTree;
  const paths = [...new Set(named.map((path) => relative(workTree, resolve(cwd, path))))].filter(Boolean);
  return { tool, nativeTool, input, paths, ...(tool === "shell" && { command }) };
}
