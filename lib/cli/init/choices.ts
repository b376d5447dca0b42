/** What `init` must know: from the options, then the repository, then the user, then the defaults. */
import { runsCode } from "../../config/agents_in_use.ts";
import { type Backend, BACKENDS, type Config } from "../../config/config.ts";
import type { Variables } from "../../system/process.ts";
import { unknown } from "../arguments.ts";
import { UsageError } from "../command.ts";
import type { Installed } from "../install/installed.ts";
import { checkedAction, type ChoiceValues, NEEDS_ACTION, ownAction, withOptions } from "../install/options.ts";
import { type Choices, DEFAULT_CHOICES } from "../install/setup.ts";
import { sourceFolder } from "../install/source.ts";
import { oneLine } from "../show_problems.ts";
import type { Terminal } from "../terminal.ts";
import type { OnGitHub } from "./github.ts";
import { type LabelMapping, proposeMapping } from "./labels.ts";

/** What `init` puts in a config. An existing config keeps whatever is absent here. */
export interface Settings {
  readonly backend?: Backend;
  readonly model?: string;
  readonly enforce?: Config["enforce"]["mode"];
  readonly fixAttempts?: number;
  readonly labels: LabelMapping;
}

type SettingValues = Pick<Settings, "backend" | "model" | "enforce"> & { readonly "fix-attempts"?: string };

const OFFERED_ATTEMPTS = 2;

/** @param asked absent where nobody is to be asked */
export function chooseSettings(
  values: SettingValues,
  asked: Terminal | undefined,
  labels: readonly string[],
): Settings {
  const attempts = values["fix-attempts"];
  if (attempts !== undefined && !/^(\d|10)$/.test(attempts)) {
    throw new UsageError(`--fix-attempts is "${attempts}". Give a number from 0 to 10.`);
  }
  const { model, enforce } = values;
  const proposed = proposeMapping(labels);
  const given = {
    backend: values.backend,
    model,
    enforce,
    labels: proposed,
    fixAttempts: attempts ? +attempts : undefined,
  };
  if (!asked) return given;

  const backend = given.backend ?? askBackend(asked);
  const wantsWarnings = (): boolean =>
    confirm(asked, "Warn a pull request that names no issue marked as ready?", false);
  const wantsRepairs = (): boolean =>
    confirm(asked, `Try, up to ${OFFERED_ATTEMPTS} times, to fix failing checks on Ozma's own pull requests?`, false);
  return {
    backend,
    model: model ?? (backend === "openai" ? askModel(asked) : undefined),
    labels: confirmMapping(asked, proposed),
    enforce: enforce ?? (wantsWarnings() ? "warn" : "off"),
    fixAttempts: given.fixAttempts ?? (runsCode(backend) && wantsRepairs() ? OFFERED_ATTEMPTS : undefined),
  };
}

interface Known {
  readonly installed?: Installed;
  readonly github?: OnGitHub;
  readonly variable: Variables;
  readonly asked?: Terminal;
}

export async function chooseFiles(
  values: ChoiceValues,
  { installed, github, variable, asked }: Known,
): Promise<Choices> {
  const start = installed?.choices ?? {
    ...DEFAULT_CHOICES,
    private: github?.isPrivate ?? false,
    // Enterprise Server does not run actions from github.com unless it is connected to it.
    action: values["enterprise-server"] ? undefined : await ownAction(variable),
  };
  let choices = withOptions(start, values);
  if (!choices.action && !sourceFolder()) {
    if (!asked) throw new UsageError(`${NEEDS_ACTION} Add --action OWNER/REPO@REF, or install Ozma with npm.`);
    asked.err.print(NEEDS_ACTION);
    choices = { ...choices, action: askUntilValid(asked, "Published Ozma to run (OWNER/REPO@REF):", checkedAction) };
  }
  if (!asked || installed || values["fork-events"]) return choices;
  asked.err.print("Pull requests from forks wait for a scheduled sweep, unless Ozma listens to pull_request_target.");
  const forkEvents = confirm(asked, "Listen to it? In a public repository, an admin must then allow it.", false);
  return { ...choices, forkEvents };
}

const MENU: Record<Backend, string> = {
  builtin: "no model or key; triages and enforces only",
  command: "your own program",
  codex: "OpenAI's Codex, with a key",
  claude: "Claude Code, with a key",
  acp: "Gemini CLI, OpenCode or another agent that speaks the Agent Client Protocol",
  openai: "any Chat Completions server; writes no specs or code",
  oz: "Warp's cloud agents, with a key",
};

function askBackend(terminal: Terminal): Backend {
  const { err } = terminal;
  err.print(err.paint("bold", "Which agent should do the thinking?"));
  for (const name of BACKENDS) err.print(`  ${err.paint("cyan", name.padEnd(8))} ${MENU[name]}`);
  return askUntilValid(terminal, "Back end [builtin]:", (answer) => {
    const backend = BACKENDS.find((name) => name === (answer.toLowerCase() || "builtin"));
    if (!backend) throw unknown("back end", answer, BACKENDS);
    return backend;
  });
}

function askModel(terminal: Terminal): string {
  return askUntilValid(terminal, "The model's name, as its provider spells it:", (answer) => {
    if (!answer) throw new UsageError("This back end needs a model.");
    return answer;
  });
}

function confirmMapping(terminal: Terminal, mapping: LabelMapping): LabelMapping {
  const roles = Object.entries(mapping);
  if (!roles.length) return mapping;
  terminal.err.print(terminal.err.paint("bold", "These labels of yours seem to mean what Ozma's do:"));
  for (const [role, names] of roles) terminal.err.print(`  ${role.padEnd(18)} ${oneLine(names.join(", "))}`);
  return confirm(terminal, "Use them?", true) ? mapping : {};
}

export function confirm(terminal: Terminal, question: string, byDefault: boolean): boolean {
  return askUntilValid(terminal, `${question} ${byDefault ? "[Y/n]" : "[y/N]"}`, (answer) => {
    if (!/^(y|yes|n|no|)$/i.test(answer)) throw new UsageError("Answer y or n.");
    return answer ? /^y/i.test(answer) : byDefault;
  });
}

function askUntilValid<Answer>({ ask, err }: Terminal, question: string, read: (answer: string) => Answer): Answer {
  while (true) {
    const answer = ask!(question);
    if (answer === undefined) {
      err.print();
      throw new Error("No answer was given, so nothing was written.");
    }
    try {
      return read(answer);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      err.print(error.message);
    }
  }
}
