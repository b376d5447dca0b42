/** The hooks around an agent's task: setting up its work tree, and judging its tool calls. */

import type { ToolCall, ToolGate } from "../../agents/agent.ts";
import type { Config, Hook } from "../../config/config.ts";
import type { WorkTree } from "../../git/work_tree.ts";
import type { Runtime } from "../runtime.ts";
import type { Plan } from "../state_folder.ts";
import { HookFault } from "./result.ts";
import type { HookInput, HookResult } from "../../hooks/hooks.ts";

export type RunHooks = (input: Omit<HookInput, "request">) => Promise<HookResult>;

export function hookRunner(runtime: Runtime, { request, subject }: Plan, signal: AbortSignal): RunHooks {
  return async (input) => {
    const result = await runtime.hooks({ request, subject, signal, ...input });
    signal.throwIfAborted();
    return result;
  };
}

export function stopIfBlocked(event: HookInput["event"], { blocked }: HookResult): void {
  if (blocked) throw new HookFault({ type: "hook", event, name: blocked.name, detail: blocked.output });
}

export function hooksOf({ hooks }: Config, workflow: string): Hook[] {
  return hooks.filter(({ workflows }) => workflows?.includes(workflow) ?? true);
}

/** Runs the `setup` hooks and takes what they leave as the start of the work. Returns what to tell the agent. */
export async function setUp(hooks: readonly Hook[], tree: WorkTree, runHooks: RunHooks): Promise<string[]> {
  const result = await runHooks({ event: "setup", cwd: tree.path });
  // An install cannot pass while its manifest or lock file holds conflict markers, which the agent is there to settle.
  if (!tree.hasConflicts) stopIfBlocked("setup", result);
  const commands = hooks.filter(({ command }) => command);
  if (!commands.length) return [...result.notes];
  await tree.markBaseline();
  return [
    ...commands.map((hook) =>
      result.passed.includes(hook.name)
        ? withCommand("This has already run in your work tree:", hook)
        : withCommand("This ran in your work tree and failed, so dependencies may be missing:", hook)
    ),
    "Whatever that made or changed is no part of your change, even where `git status` lists it. Leave it in place.",
    ...result.notes,
  ];
}

/** Tells an agent that edits what its work will be checked with, so that it can run the same command first. */
export function describeChecks(hooks: readonly Hook[]): string[] {
  return hooks
    .filter(({ event, block, paths }) => event === "before_finish" && block && !paths)
    .map((hook) => withCommand("This runs in your work tree once you have answered, and must pass:", hook));
}

function withCommand(sentence: string, { command = "" }: Hook): string {
  return `${sentence}\n\n${command.trim().replace(/^/gm, "    ")}`;
}

export function toolGate(all: readonly Hook[], runHooks: RunHooks): ToolGate | undefined {
  const hooks = all.filter(({ event }) => event.endsWith("_tool"));
  if (!hooks.length) return undefined;
  const on = (
    event: "before_tool" | "after_tool",
    { tool, nativeTool, input, command, paths }: ToolCall,
    output?: unknown,
  ): Promise<HookResult> =>
    runHooks({
      event,
      names: [tool, nativeTool],
      paths,
      context: { tool, native_tool: nativeTool, input, command, output },
    });
  return {
    timeoutMs: hooks.reduce((sum, hook) => sum + hook.timeout_seconds * 1000, 2000),
    async before(call) {
      const { blocked, notes } = await on("before_tool", call);
      return blocked
        ? { deny: `The repository's hook "${blocked.name}" denied this call.\n\n${blocked.told}` }
        : { note: notes.join("\n\n") || undefined };
    },
    async after(call, output) {
      const { blocked, notes } = await on("after_tool", call, output);
      return { note: [...notes, ...blocked ? [blocked.told] : []].join("\n\n") || undefined };
    },
  };
}
