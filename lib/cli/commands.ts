/** Every command, loaded only when it is called for, so that none pays for another's libraries. */
import type { Command } from "./command.ts";

export const COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map([
  ["init", () => importLate<typeof import("./init.ts")>("init").then(commandOf)],
  ["upgrade", () => importLate<typeof import("./upgrade.ts")>("upgrade").then(commandOf)],
  ["check", () => import("./check.ts").then(commandOf)],
  ["templates list", () => import("./templates/list.ts").then(commandOf)],
  ["templates show", () => import("./templates/show.ts").then(commandOf)],
  ["templates edit", () => import("./templates/edit.ts").then(commandOf)],
  ["templates reset", () => import("./templates/reset.ts").then(commandOf)],
  ["templates render", () => import("./templates/render.ts").then(commandOf)],
  ["dry-run", () => importLate<typeof import("./dry_run.ts")>("dry_run").then(commandOf)],
  ["backtest", () => importLate<typeof import("./backtest.ts")>("backtest").then(commandOf)],
  ["doctor", () => importLate<typeof import("./doctor.ts")>("doctor").then(commandOf)],
  ["completion", () => import("./completion.ts").then(({ completionCommand }) => completionCommand(loadCommands))],
]);

/**
 * Deno reads every module behind a literal `import()` before it starts, which would slow `check` by a sixth. The type
 * argument keeps the module in the graph that `deno check`, `deno install` and `deno pack` follow.
 */
function importLate<Module>(name: string): Promise<Module> {
  return import(import.meta.url.replace(/commands(?=\.[jt]s$)/, name));
}

function commandOf(module: { command: Command }): Command {
  return module.command;
}

export function loadCommands(names: Iterable<string> = COMMANDS.keys()): Promise<Command[]> {
  return Promise.all(Array.from(names, (name) => COMMANDS.get(name)!()));
}
