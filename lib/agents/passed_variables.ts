/** The variables of `agent.env`. */

import type { AgentSettings } from "../config/config.ts";
import { pickVariables } from "../system/process.ts";
import { redact } from "../system/secrets.ts";
import type { Host } from "./agent.ts";
import { KEY_VARIABLE } from "./endpoints.ts";

/** The variables whose values Codex and Claude Code are never given, and what the log calls them. */
export const WITHHELD: Record<string, string> = {
  GITHUB_TOKEN: "the GitHub token",
  [KEY_VARIABLE]: "the model's key",
  WARP_API_KEY: "Warp's key",
};

/** Leaves out any that holds the GitHub token, or a key that the agent is only meant to use through the key proxy. */
export function passedVariables({ backend, env }: AgentSettings, host: Host): Record<string, string> {
  const guarded = backend === "command" ? ["GITHUB_TOKEN"] : Object.keys(WITHHELD);
  return Object.fromEntries(
    Object.entries(pickVariables(host.variable, env)).filter(([name, value]) => {
      const held = guarded.find((source) => {
        const secret = host.variable(source)?.trim();
        return secret && value.includes(secret);
      });
      if (held) host.log(`agent.env: ${name} holds ${WITHHELD[held]}, so the agent does not get it.`);
      return !held;
    }),
  );
}

/** The log shows parts of a command's output, in which a value of several lines, such as a private key, is not whole. */
export function hidingLinesOfValues({ env }: AgentSettings, host: Host): Host {
  const values = Object.values(pickVariables(host.variable, env)).map((value) => value.trim());
  const lines = values.filter((value) => value.includes("\n")).flatMap((value) => value.split("\n"));
  return { ...host, log: (text) => host.log(redact(text, lines)) };
}
