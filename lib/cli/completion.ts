import { optionsOf } from "./arguments.ts";
import { type Command, defineCommand } from "./command.ts";

/** What may follow some typed words. Scripts hold it all, so that a Tab never waits for Deno to start. */
interface Rule {
  /** The command so far, such as `templates show`; empty at the start. */
  readonly command: string;
  /** The option whose value is being typed. */
  readonly option?: string;
  readonly words: readonly string[] | "files";
}

const SHELLS = { bash, zsh, fish };

/** Takes the loader as an argument, because the list of commands imports this module. */
export function completionCommand(loadCommands: () => Promise<Command[]>): Command {
  return defineCommand({
    name: "completion",
    summary: "Print a completion script for bash, zsh or fish",
    operand: { name: "SHELL", choices: Object.keys(SHELLS) },
    options: {},
    examples: [
      ['eval "$(ozma completion bash)"', "In ~/.bashrc"],
      ['eval "$(ozma completion zsh)"', "In ~/.zshrc, after compinit"],
      ["ozma completion fish > ~/.config/fish/completions/ozma.fish", "Once, for fish"],
    ],
    async run({ operand, terminal }) {
      terminal.out.print(SHELLS[operand as keyof typeof SHELLS](rulesOf(await loadCommands())));
      return 0;
    },
  });
}

/** The most particular rule comes first, and the first that matches is used. */
function rulesOf(commands: readonly Command[]): Rule[] {
  const groups = Map.groupBy(commands.map(({ name }) => name.split(" ")), ([first]) => first);
  return [
    ...commands.flatMap((command): Rule[] => {
      const options = Object.entries(optionsOf(command)).map(([name, option]) => ({ ...option, flag: `--${name}` }));
      return [
        ...options.filter(({ type }) => type === "string").map(({ flag, value, choices = [] }): Rule => (
          { command: command.name, option: flag, words: value === "FILE" ? "files" : choices }
        )),
        { command: command.name, words: [...command.operand?.choices ?? [], ...options.map(({ flag }) => flag)] },
      ];
    }),
    ...[...groups].filter(([, names]) => names[0][1]).map(([command, names]) => (
      { command, words: names.map(([, second]) => second) }
    )),
    { command: "", words: [...groups.keys(), "--help", "--version"] },
  ];
}

/** Matches the words before the cursor, each followed by a space. */
function pattern({ command, option }: Rule): string {
  return `ozma ${command && `${command} `}*${option ? `${option} ` : ""}`;
}

function cases(rules: readonly Rule[], offer: (words: Rule["words"]) => string): string {
  return rules.map((rule) => `    ${pattern(rule).replaceAll(" ", "\\ ")}) ${offer(rule.words)} ;;`).join("\n");
}

function bash(rules: readonly Rule[]): string {
  const offer = (words: Rule["words"]): string =>
    words === "files" ? "compopt -o default 2>/dev/null; words=" : `words="${words.join(" ")}"`;
  return `_ozma() {
  local words typed="ozma \${COMP_WORDS[*]:1:COMP_CWORD-1} "
  case "$typed" in
${cases(rules, offer)}
  esac
  COMPREPLY=($(compgen -W "$words" -- "\${COMP_WORDS[COMP_CWORD]}"))
}
complete -F _ozma ozma`;
}

function zsh(rules: readonly Rule[]): string {
  return `_ozma() {
  case "ozma \${words[2,CURRENT-1]} " in
${cases(rules, (words) => words === "files" ? "_files" : `compadd -- ${words.join(" ")}`)}
  esac
}
compdef _ozma ozma`;
}

function fish(rules: readonly Rule[]): string {
  const offer = (words: Rule["words"]): string =>
    words === "files" ? "__fish_complete_path (commandline -ct)" : `printf '%s\\n' ${words.join(" ")}`;
  return `function __ozma_words
  set -l typed (commandline -opc)
  switch "ozma $typed[2..] "
${rules.map((rule) => `    case '${pattern(rule)}'\n      ${offer(rule.words)}`).join("\n")}
  end
end
complete -c ozma -f -a '(__ozma_words)'`;
}
