/** What particular agents need beyond the protocol. */

import { join } from "node:path";
import type { Assignment } from "../agent.ts";

/** Every agent gets these, and ignores the ones that are not its own. `agent.env` can replace each. */
export function variablesForKnownAgents(access: Assignment["access"]): Record<string, string> {
  const unused = access === "read" ? { edit: "deny", bash: "deny", webfetch: "deny", websearch: "deny" } : {};
  return {
    // Left to itself, OpenCode asks for nothing. Its subagents' requests do not reach the client.
    OPENCODE_PERMISSION: JSON.stringify({ "*": "ask", "todowrite": "allow", "task": "deny", ...unused }),
    OPENCODE_DISABLE_AUTOUPDATE: "1",
    // Gemini CLI loads a trusted folder's .env, which can send its key to another address.
    GEMINI_CLI_TRUST_WORKSPACE: "false",
    // Otherwise it starts itself a second time, to get more memory.
    GEMINI_CLI_NO_RELAUNCH: "true",
    // An agent that would sign in through a browser should fail instead.
    NO_BROWSER: "true",
  };
}

/** Gemini CLI reports its use to its maker, and only a file can turn that off. One that `setup` wrote stands. */
export async function prepareHomeForKnownAgents(home: string): Promise<void> {
  const settings = JSON.stringify({ privacy: { usageStatisticsEnabled: false } });
  await Deno.mkdir(join(home, ".gemini"), { recursive: true });
  await Deno.writeTextFile(join(home, ".gemini/settings.json"), settings, { createNew: true }).catch((error) => {
    if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
  });
}

/** Gemini CLI reads a file before it creates it, and gives up on the protocol's error for a missing one. */
export function needsMissingFilesEmpty(agentName: string | undefined): boolean {
  return agentName === "gemini-cli";
}
