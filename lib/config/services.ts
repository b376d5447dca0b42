/** Where each back end's service is, as far as the config alone says. */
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
