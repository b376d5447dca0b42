/** The variables of `agent.env`. */

import type { AgentSettings } from "../config/config.ts";
import { holdsItsKey } from "../config/services.ts";
import { pickVariables } from "../system/process.ts";
import { redact } from "../system/secrets.ts";
import type { Host } from "./agent.ts";
import { KEY_VARIABLE, missingKey } from "./endpoints.ts";

/** The variables whose values Codex and Claude Code are never given, and what the log calls them. */
export const WITHHELD: Record<string, string> = {
  GITHUB_TOKEN: "the GitHub token",
  [KEY_VARIABLE]: "the model's key",
  WARP_API_KEY: "Warp's key",
};

/**
 * Leaves out any that holds the GitHub token, or a key that the agent is only meant to use through the key proxy. An
 * agent that has no proxy gets the variable of `agent.key_env` too.
 */
export function passedVariables(settings: AgentSettings, host: Host): Record<string, string> {
  const { backend, env, key_env } = settings;
  const ownKey = key_env ? [key_env] : [];
  if (!holdsItsKey(backend)) return withoutValuesOf([...Object.keys(WITHHELD), ...ownKey], env, host);
  requireOwnKey(settings, host);
  return withoutValuesOf(["GITHUB_TOKEN"], [...env, ...ownKey], host);
}

export function requireOwnKey(settings: AgentSettings, host: Host): void {
  if (settings.key_env && !host.variable(settings.key_env)?.trim()) throw missingKey(settings);
}

function withoutValuesOf(guarded: readonly string[], names: readonly string[], host: Host): Record<string, string> {
  const passed = pickVariables(host.variable, names);
  for (const [name, value] of Object.entries(passed)) {
    const held = guarded.find((source) => {
      const secret = host.variable(source)?.trim();
      return secret && value.includes(secret);
    });
    if (!held) continue;
    host.log(`agent.env: ${name} holds ${WITHHELD[held] ?? WITHHELD[KEY_VARIABLE]}, so the agent does not get it.`);
    delete passed[name];
  }
  return passed;
}

/** The log shows parts of a command's output, in which a value of several lines, such as a private key, is not whole. */
export function hidingLinesOfValues({ env }: AgentSettings, host: Host): Host {
  const values = Object.values(pickVariables(host.variable, env)).map((value) => value.trim());
  const lines = values.filter((value) => value.includes("\n")).flatMap((value) => value.split("\n"));
  return { ...host, log: (text) => host.log(redact(text, lines)) };
}
