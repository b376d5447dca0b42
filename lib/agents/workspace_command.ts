/** The agent's program comes from the default branch, never from the work tree, which may be a pull request's. */

import { delimiter, isAbsolute, resolve } from "node:path";
import type { AgentSettings } from "../config/config.ts";
import { BASIC_VARIABLES, pickVariables, run } from "../system/process.ts";
import { AgentError, type Host } from "./agent.ts";

/** A bare name is left for `PATH`. */
export function programPath(program: string, workspace: string): string {
  return program.includes("/") ? resolve(workspace, program) : program;
}

/** Makes the program, and each argument (or `--flag=value`) that names a file of the workspace, absolute. */
export async function workspaceCommand(command: readonly string[], workspace: string): Promise<string[]> {
  return [programPath(command[0], workspace), ...await withAbsoluteFiles(command.slice(1), workspace)];
}

function withAbsoluteFiles(args: readonly string[], workspace: string): Promise<string[]> {
  return Promise.all(args.map(async (argument) => {
    const flag = /^--[\w-]+=/.exec(argument)?.[0] ?? "";
    const value = argument.slice(flag.length);
    if (isAbsolute(value)) return argument;
    const path = resolve(workspace, value);
    return await Deno.stat(path).then((info) => info.isFile, () => false) ? flag + path : argument;
  }));
}

/** `agent.command`, with its program's absolute path. */
export async function configuredProgram({ command }: Pick<AgentSettings, "command">, host: Host): Promise<string[]> {
  if (!command?.[0]) throw new AgentError("misconfigured", "agent.command must name the program to run.");
  const path = await findProgram(command[0], host);
  if (!path) throw new AgentError("missing_program", `${command[0]} was not found, or is not executable.`);
  return [path, ...await withAbsoluteFiles(command.slice(1), host.workspace)];
}

/** `agent.args`, in which `${workspace}` is the default branch's checkout. */
export function extraArguments({ args = [] }: Pick<AgentSettings, "args">, { workspace }: Host): Promise<string[]> {
  return withAbsoluteFiles(args.map((argument) => argument.replaceAll("${workspace}", () => workspace)), workspace);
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
    mayStartOthers: false,
  });
  return new TextDecoder().decode(stdout) || undefined;
}
