/** Where each back end's service is, and which variables lead to it. */

import type { AgentSettings } from "../config/config.ts";
import { isLoopback, keyVariablesOf, OPENAI, serviceUrl } from "../config/services.ts";
import type { Variables } from "../system/process.ts";
import { AgentError } from "./agent.ts";

export { KEY_VARIABLE } from "../config/services.ts";

export const OZ_VARIABLES = [
  "WARP_ENVIRONMENT_ID",
  "WARP_AGENT_MODEL",
  "WARP_API_BASE_URL",
  "WARP_SESSION_SHARING_PUBLIC_ACCESS",
];
/** What a child Deno needs to find its npm cache and registry. */
export const NPM_VARIABLES = ["DENO_DIR", "XDG_CACHE_HOME", "NPM_CONFIG_REGISTRY"];
/** What a child Deno needs to download from behind a company's proxy. */
export const NETWORK_VARIABLES = [
  ...["HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"].flatMap((name) => [name, name.toLowerCase()]),
  "DENO_CERT",
  "DENO_TLS_CA_STORE",
  "NODE_EXTRA_CA_CERTS",
  "SSL_CERT_FILE",
];

/** Null for a back end that has no service, and for an address that cannot be read. */
export function endpointOf(settings: AgentSettings, variable: Variables): URL | null {
  const fromVariable = settings.backend === "oz" && variable("WARP_API_BASE_URL")?.trim();
  return serviceUrl({ ...settings, base_url: settings.base_url ?? (fromVariable || undefined) });
}

export interface Service {
  readonly url: URL;
  readonly key?: string;
}

/** The address and key of a back end's service. Throws if either is unusable. */
export function serviceOf(settings: AgentSettings, variable: Variables): Service {
  const isSocket = settings.backend === "codex" && settings.url !== undefined;
  const url = endpointOf(settings, variable);
  if (!url || !(isSocket ? /^wss?:$/ : /^https?:$/).test(url.protocol)) {
    const name = settings.backend === "oz" && !settings.base_url ? "WARP_API_BASE_URL" : "agent.base_url";
    const expected = isSocket ? "agent.url must start with wss:// or ws://" : `${name} must be an http(s) URL`;
    throw new AgentError("misconfigured", `${expected}.`);
  }
  const names = keyVariablesOf(settings);
  // An unset secret reaches a job as an empty string, and a pasted one often ends in a line break.
  const key = names.map((name) => variable(name)?.trim()).find(Boolean);
  const mayNeedNone = isSocket || (settings.backend === "openai" && url.origin !== new URL(OPENAI).origin);
  if (!key && (settings.key_env || !mayNeedNone)) throw missingKey(settings);
  if (key && key === variable("GITHUB_TOKEN")?.trim()) {
    throw new AgentError("misconfigured", `${names.join(" or ")} holds Ozma's GitHub token, which no agent gets.`);
  }
  if (key && /[^ -~]/.test(key)) {
    throw new AgentError("misconfigured", "The key holds a line break or another character that no key has.");
  }
  if (isSocket && url.protocol === "ws:" && (key || url.searchParams.has("token")) && !isLoopback(url)) {
    throw new AgentError("misconfigured", `The token would reach ${url.host} unencrypted. Use wss:// in agent.url.`);
  }
  return { url, key };
}

export function missingKey(settings: AgentSettings): AgentError {
  const advice = settings.key_env
    ? " agent.key_env names it, so set it under env: on the step that runs the agent."
    : "";
  return new AgentError("missing_key", `${keyVariablesOf(settings).join(" or ")} is not set.${advice}`);
}

/** `route` below `base`, keeping the query that Azure's addresses carry. */
export function routeUrl(base: URL, route: string): URL {
  const url = new URL(base);
  const path = url.pathname.replace(/\/$/, "");
  url.pathname = path.endsWith(route) ? path : path + route;
  return url;
}

export function isAzure({ searchParams, hostname }: URL): boolean {
  return searchParams.has("api-version") || /\.azure\.(com|us|cn)$/.test(hostname);
}

/** OpenAI and its imitators take a bearer token; Azure reads a key from a header of its own. */
export function openaiHeaders({ url, key }: Service): Record<string, string> {
  if (!key) return {};
  return isAzure(url) ? { "api-key": key } : { authorization: `Bearer ${key}` };
}
