/** What `init` must know: from the options, then the repository, then the user, then the defaults. */
import { type Backend, BACKENDS } from "../../config/config.ts";
import { unknown } from "../arguments.ts";
import { UsageError } from "../command.ts";
import type { Terminal } from "../terminal.ts";

const ACTION_FORM = /^[\w.-]+\/[\w.-]+(?:\/[\w.-]+)*@\w[\w./+-]*$/;

export function checkedAction(action: string): string {
  if (ACTION_FORM.test(action)) return action;
  throw new UsageError(`"${action}" does not name an action. Write OWNER/REPO@REF, with a commit or tag as REF.`);
}

export const NEEDS_ACTION = "This Ozma was installed from a package, so it cannot be copied into the repository.";

const MENU: Record<Backend, string> = {
  builtin: "no model or key; triages and enforces only",
  command: "your own program",
  codex: "OpenAI's Codex, with a key",
  claude: "Claude Code, with a key",
  acp: "Gemini CLI, OpenCode or another agent that speaks the Agent Client Protocol",
  openai: "any Chat Completions server; writes no specs or code",
  oz: "Warp's cloud agents, with a key",
};

export function askBackend(terminal: Terminal): Backend {
  const { err } = terminal;
  err.print(err.paint("bold", "Which agent should do the thinking?"));
  for (const name of BACKENDS) err.print(`  ${err.paint("cyan", name.padEnd(8))} ${MENU[name]}`);
  return askUntilValid(terminal, "Back end [builtin]:", (answer) => {
    const backend = BACKENDS.find((name) => name === (answer.toLowerCase() || "builtin"));
    if (!backend) throw unknown("back end", answer, BACKENDS);
    return backend;
  });
}

export function askAction(terminal: Terminal): string {
  terminal.err.print(NEEDS_ACTION);
  return askUntilValid(terminal, "Published Ozma to run (OWNER/REPO@REF):", checkedAction);
}

export function confirm(terminal: Terminal, question: string): boolean {
  return askUntilValid(terminal, `${question} [Y/n]`, (answer) => {
    if (!/^(y|yes|n|no|)$/i.test(answer)) throw new UsageError("Answer y or n.");
    return !/^n/i.test(answer);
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
