/** Every command, loaded only when it is called for, so that none pays for another's libraries. */
import type { Command } from "./command.ts";

export const COMMANDS: ReadonlyMap<string, () => Promise<{ command: Command }>> = new Map([
  ["dry-run", () => import("./dry_run.ts")],
]);

export function loadCommands(names: Iterable<string> = COMMANDS.keys()): Promise<Command[]> {
  return Promise.all(Array.from(names, async (name) => (await COMMANDS.get(name)!()).command));
}
