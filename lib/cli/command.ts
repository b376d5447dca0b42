/** What a command of `ozma` is, and what it is given. */
import type { Variables } from "../system/process.ts";
import type { Terminal } from "./terminal.ts";

export interface Option {
  readonly type: "boolean" | "string";
  readonly short?: string;
  readonly multiple?: boolean;
  /** What help calls a string option's value. Completion offers files for `FILE`. */
  readonly value?: string;
  /** The only values allowed. */
  readonly choices?: readonly string[];
  readonly description: string;
}

export interface Operand {
  readonly name: string;
  /** The only values allowed. Without them, the operand is any number of words, joined by spaces. */
  readonly choices?: readonly string[];
  /** What to say of a word that is not one of `choices`, in place of the nearest. */
  readonly refuse?: (word: string) => string;
}

export type Options = Readonly<Record<string, Option>>;

type Value<Given extends Option> = Option extends Given ? boolean | string | string[]
  : Given["type"] extends "boolean" ? boolean
  : Given extends { multiple: true } ? string[]
  : Given extends { choices: readonly (infer Choice)[] } ? Choice
  : string;

/** Where `ozma` runs. Nothing else of the process is read, so that tests can run commands side by side. */
export interface ProcessContext {
  readonly cwd: string;
  readonly variable: Variables;
  readonly terminal: Terminal;
}

export interface Invocation<Known extends Options = Options> extends ProcessContext {
  readonly values: { readonly [Name in keyof Known]?: Value<Known[Name]> };
  /** The word after the command, if it takes one. */
  readonly operand?: string;
  /** The top of the repository around `cwd`, or `cwd` itself outside any. */
  readonly root: string;
}

export interface Command<Known extends Options = Options> {
  /** As typed, such as `templates show`. */
  readonly name: string;
  readonly summary: string;
  /** More for `--help`. */
  readonly details?: string;
  readonly operand?: Operand;
  /** `--help` and `--debug` are added to every command. */
  readonly options: Known;
  readonly examples: readonly (readonly [commandLine: string, purpose: string])[];
  /**
   * Gives the exit code: 0, or 1 for a problem found. A thrown `UsageError` exits 2. A thrown `ConfigError` is shown
   * with each problem's place, line and fix, and any other error by its message alone; both exit 1.
   */
  run(invocation: Invocation<Known>): Promise<number>;
}

/** Types `run`'s values by the options. */
export function defineCommand<const Known extends Options>(command: Command<Known>): Command {
  return command as Command;
}

/** The command line is wrong. The message says what to type instead. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}
