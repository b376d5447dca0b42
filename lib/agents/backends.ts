/** Choosing a back end, and what each needs. Only the chosen one is ever loaded. */

import type { AgentSettings } from "../config/config.ts";
import { keyVariablesOf } from "../config/services.ts";
import { BASIC_VARIABLES, type Variables } from "../system/process.ts";
import { PROJECT_VARIABLES } from "../system/project_environment.ts";
import { type Agent, AgentError, type Host } from "./agent.ts";
import { endpointOf, NETWORK_VARIABLES, NPM_VARIABLES, OZ_VARIABLES } from "./endpoints.ts";
import { hidingLinesOfValues, WITHHELD } from "./passed_variables.ts";
import { programPath } from "./workspace_command.ts";

export { canServe } from "./capabilities.ts";

/** Throws an `AgentError` for what is plainly missing, before anything is spent. */
export async function loadAgent(settings: AgentSettings, machine: Host): Promise<Agent> {
  const host = hidingLinesOfValues(settings, machine);
  switch (settings.backend) {
    case "command":
      return (await import("./command.ts")).commandAgent(settings, host);
    case "codex":
      return (await import("./codex/codex.ts")).codexAgent(settings, host);
    case "claude":
      return (await import("./claude/claude.ts")).claudeAgent(settings, host);
    case "openai":
      return (await import("./openai.ts")).openaiAgent(settings, host);
    case "oz":
      return (await import("./oz/oz.ts")).ozAgent(settings, host);
    case "acp":
      return (await import("./acp/acp.ts")).acpAgent(settings, host);
    case "builtin":
      throw new AgentError("misconfigured", "The builtin back end has no agent. Set agent.backend.");
  }
}

export interface Needs {
  readonly hosts: string[];
  readonly variables: string[];
  readonly programs: string[];
}

/**
 * What Deno must allow for this back end, besides `git`, `sh`, reading the workspace and Ozma's own folder, and reading
 * and writing `Host.tempDir`. Programs whose place is known only later (npm's cache) are started through `sh`.
 */
export function needsOf(settings: AgentSettings, variable: Variables): Needs {
  const endpoint = endpointOf(settings, variable);
  const hosts = endpoint ? [hostAndPort(endpoint)] : [];
  const keys = [...Object.keys(WITHHELD), ...keyVariablesOf(settings)];
  const forCommands = [...BASIC_VARIABLES, ...PROJECT_VARIABLES, ...keys, ...settings.env];
  switch (settings.backend) {
    case "builtin":
      return { hosts, variables: [], programs: [] };
    case "command": {
      const workspace = variable("GITHUB_WORKSPACE") ?? ".";
      return {
        hosts,
        variables: forCommands,
        programs: (settings.command ?? []).slice(0, 1).map((program) => programPath(program, workspace)),
      };
    }
    case "openai":
      return { hosts, variables: keys, programs: [] };
    case "oz":
      return { hosts, variables: [...keys, ...OZ_VARIABLES, "PATH", ...NETWORK_VARIABLES], programs: [] };
    case "acp":
      return { hosts, variables: forCommands, programs: [] };
    case "codex":
    case "claude":
      if (settings.backend === "codex" && settings.url) {
        return { hosts, variables: forCommands, programs: [] };
      }
      return {
        // The key proxy and the tool gate listen on ports that the system picks.
        hosts: [...hosts, "127.0.0.1"],
        variables: [...forCommands, ...NPM_VARIABLES, ...NETWORK_VARIABLES],
        programs: [],
      };
  }
}

function hostAndPort({ hostname, port, protocol }: URL): string {
  return `${hostname}:${port || (protocol === "https:" || protocol === "wss:" ? 443 : 80)}`;
}
