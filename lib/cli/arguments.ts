/** Reads a command's options and operand. Each mistake is a `UsageError` with the nearest valid spelling. */
import { parseArgs } from "node:util";
import { nearest } from "../system/nearest.ts";
import { type Command, type Invocation, type Option, type Options, UsageError } from "./command.ts";

export function optionsOf(command: Command): Options {
  return {
    ...command.options,
    debug: { type: "boolean", description: "Show the stack trace of an error" },
    help: { type: "boolean", short: "h", description: "Show this help" },
  };
}

export function unknown(kind: string, word: string, known: readonly string[]): UsageError {
  const guess = nearest(word, known);
  return new UsageError(
    `Unknown ${kind} "${word}". ${guess ? `Did you mean "${guess}"?` : `Choose from: ${known.join(", ")}.`}`,
  );
}

export function readArguments(command: Command, args: string[]): Pick<Invocation, "values" | "operand"> {
  const options = optionsOf(command);
  // Not strict, because its messages suggest nothing.
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true });
  if (values.help) return { values: { help: true } };
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(options, token.name)) {
      const typed = args[token.index].split("=")[0];
      throw unknown("option", typed, Object.keys(options).map((name) => `--${name}`));
    }
    checkValue(`--${token.name}`, options[token.name], token.value, token.inlineValue);
  }

  const { operand } = command;
  if (operand && !operand.choices) return { values: values as Invocation["values"], operand: positionals.join(" ") };
  const extra = positionals[operand ? 1 : 0];
  if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}".${meantOption(extra, options)}`);
  if (operand && !positionals.length) {
    throw new UsageError(`${operand.name} is missing. For example: ${command.examples[0][0]}`);
  }
  if (operand?.choices && !operand.choices.includes(positionals[0])) {
    if (operand.refuse) throw new UsageError(operand.refuse(positionals[0]));
    throw unknown(operand.name.toLowerCase(), positionals[0], operand.choices);
  }
  return { values: values as Invocation["values"], operand: positionals[0] };
}

function checkValue(name: string, option: Option, value?: string, inline?: boolean): void {
  if (option.type === "boolean") {
    if (value !== undefined) throw new UsageError(`${name} takes no value.`);
    return;
  }
  const isNextOption = !inline && /^-./.test(value ?? "");
  if (!value || isNextOption) {
    throw new UsageError(`${name} needs a value: ${name} ${option.choices?.join("|") ?? option.value ?? "VALUE"}`);
  }
  if (option.choices && !option.choices.includes(value)) throw unknown(`value for ${name}`, value, option.choices);
}

function meantOption(word: string, options: Options): string {
  const named = nearest(word, Object.keys(options));
  if (named) return ` Did you mean "--${named}"?`;
  const [only, ...others] = Object.keys(options).filter((name) => options[name].value === "FILE");
  return only && !others.length ? ` Did you mean "--${only} ${word}"?` : "";
}
