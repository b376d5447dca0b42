/** One description of a tool call, whichever agent makes it. */

import { relative, resolve } from "node:path";
import type { ToolCall, ToolName } from "../agent.ts";
import { textAt } from "../streams.ts";

/** The tools of Codex and Claude Code, then the Agent Client Protocol's kinds of tool. */
const TOOL_NAMES: readonly [ToolName, RegExp][] = [
  ["shell", /^(Bash|exec_command|shell|shell_command|write_stdin|execute)$/],
  ["read", /^(Read|view_image|read)$/],
  ["edit", /^(Edit|Write|NotebookEdit|apply_patch|edit|delete|move)$/],
  ["search", /^(Glob|Grep|search)$/],
  ["web", /^(WebFetch|WebSearch|web_search|SandboxNetworkAccess|fetch)$/],
];
const PATH_FIELDS = ["file_path", "filePath", "filepath", "notebook_path", "path"];
const PATCH_PATH = /^\s*\*\*\* (?:(?:Add|Update|Delete) File|Move to): (.+)$/gm;

export interface NativeCall {
  readonly name: string;
  readonly input: unknown;
  /** For an agent that reports these beside the input. */
  readonly command?: string;
  readonly paths?: readonly string[];
  /** What its relative paths start from, if not the work tree. */
  readonly cwd?: string;
}

export function toolCallOf(native: NativeCall, workTree: string): ToolCall {
  const { name, input, cwd = workTree } = native;
  const tool = TOOL_NAMES.find(([, names]) => names.test(name))?.[0] ?? "other";
  const command = textAt(input, "command") ?? textAt(input, "cmd") ?? textAt(input, "chars") ?? native.command;
  // Codex also takes a patch as a shell command.
  const patch = textAt(input, "patchText") ?? command ?? "";
  const named = [
    ...native.paths ?? [],
    ...PATH_FIELDS.flatMap((field) => textAt(input, field) ?? []),
    ...[...patch.matchAll(PATCH_PATH)].map(([, path]) => path.trim()),
  ];
  const paths = [...new Set(named.map((path) => relative(workTree, resolve(cwd, path))))].filter(Boolean);
  return { tool, nativeTool: name, input, paths, ...(tool === "shell" && { command }) };
}
