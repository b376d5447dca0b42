/** The arguments in `agent.args` that would undo the sandbox, or load the work tree's settings. */

import type { AgentSettings } from "./config.ts";

export interface Option {
  readonly name: string;
  readonly values: string[];
}

/** Reads `--name=value`, `-xvalue` and `--name value...` alike. */
export function optionsIn(args: readonly string[] = []): Option[] {
  const options: Option[] = [];
  for (const argument of args) {
    const [, name, value] = /^(--[^=]*|-\w)=?(.*)$/s.exec(argument) ?? [];
    if (name) options.push({ name, values: value ? [value] : [] });
    else options.at(-1)?.values.push(argument);
  }
  return options;
}

/** The dotted keys of Codex's settings that these options set. */
export function codexKeysIn(options: readonly Option[]): string[] {
  return options.flatMap(({ name, values: [value = ""] }) => {
    if (name === "--enable" || name === "--disable") return [`features.${value}`];
    return name === "-c" || name === "--config" ? [value.split("=")[0].replace(/["'\s]/g, "")] : [];
  });
}

const CODEX_OPTIONS = /^(-[sap]|--(dangerously.*|yolo|full-auto|sandbox|ask-for-approval|profile|add-dir|listen))$/;
const CODEX_SETTINGS =
  /^(sandbox|approval|(default_)?permissions|project|profile|skills|hooks|shell_environment|model_provider|features($|\.(network_proxy|hooks|plugins|unified_exec_tty|shell_snapshot)))/;
const CLAUDE_OPTIONS =
  /^--((allow-)?dangerously.*|permission-.*|settings?(-sources)?|add-dir|tools|bare|safe-mode|plugin-.*|agents?)$/;
const ACP_OPTIONS =
  /^(-y|--(yolo|approval-mode|allow-(all.*|tool)|allowed-tools|no-sandbox|dangerously.*|skip-trust|trust.*|include-directories|add-dir))$/;

function isUnsafe(backend: AgentSettings["backend"], option: Option): boolean {
  const { name, values } = option;
  switch (backend) {
    case "codex":
      return CODEX_OPTIONS.test(name) || codexKeysIn([option]).some((key) => CODEX_SETTINGS.test(key));
    case "claude": {
      const approved = /^--allowed(Tools|-tools)$/.test(name) ? values.flatMap((list) => list.split(/[\s,]+/)) : [];
      return CLAUDE_OPTIONS.test(name) || approved.some((tool) => !tool.startsWith("mcp__"));
    }
    case "acp":
      return ACP_OPTIONS.test(name);
    default:
      return false;
  }
}

/** Their names, without values, which may be secret. */
export function unsafeArguments({ backend, args }: Pick<AgentSettings, "backend" | "args">): string[] {
  return optionsIn(args).filter((option) => isUnsafe(backend, option))
    .map((option) => [option.name, ...backend === "codex" ? codexKeysIn([option]) : []].join(" "));
}
