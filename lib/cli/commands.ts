/** Every command, loaded only when it is called for, so that none pays for another's libraries. */
import type { Command } from "./command.ts";

export const COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map([
  ["init", () => import("./init.ts").then(commandOf)],
  ["check", () => import("./check.ts").then(commandOf)],
  ["templates list", () => import("./templates/list.ts").then(commandOf)],
  ["templates show", () => import("./templates/show.ts").then(commandOf)],
  ["templates edit", () => import("./templates/edit.ts").then(commandOf)],
  ["templates reset", () => import("./templates/reset.ts").then(commandOf)],
  ["templates render", () => import("./templates/render.ts").then(commandOf)],
  ["dry-run", () => import("./dry_run.ts").then(commandOf)],
  ["doctor", () => import("./doctor.ts").then(commandOf)],
  ["completion", () => import("./completion.ts").then(({ completionCommand }) => completionCommand(loadCommands))],
]);

function commandOf(module: { command: Command }): Command {
  return module.command;
}

export function loadCommands(names: Iterable<string> = COMMANDS.keys()): Promise<Command[]> {
  return Promise.all(Array.from(names, (name) => COMMANDS.get(name)!()));
}
