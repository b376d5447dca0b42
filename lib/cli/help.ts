import { optionsOf } from "./arguments.ts";
import type { Command } from "./command.ts";
import type { Stream } from "./terminal.ts";

const FIRST_STEPS = ["init", "check", "templates list", "templates edit", "dry-run"];

export function commandHelp(stream: Stream, command: Command): string {
  const options = Object.entries(optionsOf(command)).map(([name, { short, value, choices, description }]) => [
    `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value}` : ""}`,
    choices ? `${description} (${choices.join(", ")})` : description,
  ]);
  return [
    command.summary,
    ...command.details ? [command.details] : [],
    `${stream.paint("bold", "Usage:")} ozma ${synopsis(command)} [options]`,
    table(stream, "Options:", options),
    examples(stream, command.examples),
  ].join("\n\n");
}

export function overview(stream: Stream, commands: readonly Command[]): string {
  return [
    "Ozma triages, specifies, implements and reviews a repository's issues from one GitHub workflow.",
    `${stream.paint("bold", "Usage:")} ozma <command> [options]`,
    table(stream, "Commands:", commands.map((command) => [synopsis(command), command.summary])),
    table(stream, "Options:", [
      ["-h, --help", "Show help, also after a command"],
      ["-V, --version", "Show the version"],
    ]),
    examples(stream, commands.filter(({ name }) => FIRST_STEPS.includes(name)).map(({ examples }) => examples[0])),
  ].join("\n\n");
}

function synopsis({ name, operand }: Command): string {
  return operand ? `${name} ${operand.name}` : name;
}

function table(stream: Stream, heading: string, rows: readonly string[][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  const lines = rows.map(([left, right]) => `  ${stream.paint("cyan", left.padEnd(width))}  ${right}`);
  return [stream.paint("bold", heading), ...lines].join("\n");
}

function examples(stream: Stream, pairs: Command["examples"]): string {
  const lines = pairs.map(([commandLine, purpose]) => `  ${stream.paint("dim", `# ${purpose}`)}\n  ${commandLine}`);
  return [stream.paint("bold", "Examples:"), ...lines].join("\n");
}
