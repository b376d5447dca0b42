/** What the config alone says of a back end: where its service is, and how it gets its key. */
import type { AgentSettings, Backend } from "./config.ts";

export const OPENAI = "https://api.openai.com/v1";

const DEFAULT_URLS: Partial<Record<Backend, string>> = {
  codex: OPENAI,
  openai: OPENAI,
  claude: "https://api.anthropic.com",
  oz: "https://app.warp.dev/api/v1",
};

/** Null for a back end that has no service, and for an address that cannot be read. */
export function serviceUrl({ backend, url, base_url }: AgentSettings): URL | null {
  const fallback = DEFAULT_URLS[backend];
  return fallback ? URL.parse((backend === "codex" ? url : undefined) ?? base_url ?? fallback) : null;
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|\[::1\]|127(\.\d+){3})$/.test(hostname);
}

/** Whether the agent runs commands beside Ozma, so that `agent.env` can reach them. */
export function takesVariables(backend: Backend): boolean {
  return hasSandbox(backend) || holdsItsKey(backend);
}

export function hasSandbox(backend: Backend): boolean {
  return backend === "codex" || backend === "claude";
}

/** Whether the agent's program is given the real key, as no key proxy stands between it and its model. */
export function holdsItsKey(backend: Backend): boolean {
  return backend === "command" || backend === "acp";
}

export const KEY_VARIABLE = "OZMA_AGENT_API_KEY";

/** The variables that may hold a back end's key. The first that is set counts. */
export function keyVariablesOf({ backend, key_env }: Pick<AgentSettings, "backend" | "key_env">): string[] {
  if (key_env) return [key_env];
  // Warp's own variable comes first, as the shared one may hold another back end's key.
  return backend === "oz" ? ["WARP_API_KEY", KEY_VARIABLE] : [KEY_VARIABLE];
}
