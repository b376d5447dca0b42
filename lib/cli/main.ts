/** Finds the command, runs it, and turns whatever it throws into a message and an exit code. */
import { ConfigError } from "../config/problems.ts";
import { readArguments, unknown } from "./arguments.ts";
import { type ProcessContext, UsageError } from "./command.ts";
import { COMMANDS, loadCommands } from "./commands.ts";
import { commandHelp, overview } from "./help.ts";
import { findRoot } from "./root.ts";
import { showProblems } from "./show_problems.ts";
import type { Stream } from "./terminal.ts";
import { VERSION } from "./version.ts";

export async function main(commandLine: readonly string[], context: ProcessContext): Promise<number> {
  const { out, err } = context.terminal;
  const given = commandLine.filter((word) => word !== "--debug");
  const args = given[0] === "help" ? [...given.slice(1), "--help"] : given;
  const name = [...COMMANDS.keys()].find((name) => name.split(" ").every((word, at) => word === args[at]));
  try {
    if (name === undefined) return await withoutCommand(args, context);
    const [command] = await loadCommands([name]);
    const parsed = readArguments(command, args.slice(name.split(" ").length));
    if (!parsed.values.help) return await command.run({ ...context, ...parsed, root: findRoot(context.cwd) });
    out.print(commandHelp(out, command));
    return 0;
  } catch (error) {
    report(err, error, name);
    if (given.length < commandLine.length) err.print(Deno.inspect(error));
    return error instanceof UsageError ? 2 : 1;
  }
}

async function withoutCommand(args: readonly string[], { terminal: { out, err } }: ProcessContext): Promise<number> {
  if (["--version", "-V"].includes(args[0])) {
    out.print(`ozma ${VERSION}`);
    return 0;
  }
  const all = [...COMMANDS.keys()];
  const group = all.filter((name) => name.startsWith(`${args[0]} `));
  const word = args.at(group.length ? 1 : 0);
  const names = group.length ? group : all;
  if (word === undefined || word === "--help" || word === "-h") {
    const stream = word ? out : err;
    stream.print(overview(stream, await loadCommands(names)));
    return word ? 0 : 2;
  }
  if (group.length) throw unknown("command", `${args[0]} ${word}`, group);
  if (word.startsWith("-")) throw unknown("option", word, ["--help", "--version"]);
  const grouped = all.find((name) => name.endsWith(` ${word}`));
  if (grouped) throw new UsageError(`Unknown command "${word}". Did you mean "${grouped}"?`);
  throw unknown("command", word, [...new Set(all.map((name) => name.split(" ")[0]))]);
}

function report(err: Stream, error: unknown, command?: string): void {
  if (error instanceof ConfigError) return showProblems(err, error.problems);
  err.print(`${err.paint("red", "error:")} ${error instanceof Error ? error.message : error}`);
  if (error instanceof UsageError) err.print(err.paint("dim", `See: ozma ${command ? `${command} ` : ""}--help`));
}
