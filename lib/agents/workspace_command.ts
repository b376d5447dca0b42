/** The agent's program comes from the default branch, never from the work tree, which may be a pull request's. */

import { delimiter, isAbsolute, resolve } from "node:path";
import { BASIC_VARIABLES, pickVariables, run } from "../system/process.ts";
import type { Host } from "./agent.ts";

/** A bare name is left for `PATH`. */
export function programPath(program: string, workspace: string): string {
  return program.includes("/") ? resolve(workspace, program) : program;
}

/** Makes the program, and each argument (or `--flag=value`) that names a file of the workspace, absolute. */
export async function workspaceCommand(command: readonly string[], workspace: string): Promise<string[]> {
  const args = await Promise.all(
    command.slice(1).map(async (argument) => {
      const flag = /^--[\w-]+=/.exec(argument)?.[0] ?? "";
      const value = argument.slice(flag.length);
      if (isAbsolute(value)) return argument;
      const path = resolve(workspace, value);
      return await Deno.stat(path).then((info) => info.isFile, () => false) ? flag + path : argument;
    }),
  );
  return [programPath(command[0], workspace), ...args];
}

/** The basic variables. A relative entry of `PATH` would be searched in the work tree, so it is made absolute. */
export function basicEnvironment(host: Host): Record<string, string> {
  const env = pickVariables(host.variable, BASIC_VARIABLES);
  if (env.PATH === undefined) return env;
  const folders = env.PATH.split(delimiter).map((path) => isAbsolute(path) ? path : resolve(host.workspace, path));
  return { ...env, PATH: folders.join(delimiter) };
}

/** The program's absolute path. The shell looks, because Deno may not read the folders on `PATH`. */
export async function findProgram(program: string, host: Host): Promise<string | undefined> {
  const script = `try() { [ -f "$1" ] && [ -x "$1" ] && printf %s "$1" && exit; }
    case $0 in /*) try "$0";; *) set -f; IFS=:; for folder in $PATH; do try "$folder/$0"; done;; esac`;
  const { stdout } = await run({
    command: ["sh", "-c", script, programPath(program, host.workspace)],
    env: basicEnvironment(host),
    endStragglers: false,
  });
  return new TextDecoder().decode(stdout) || undefined;
}
