/** Codex's own settings, as dotted keys. */

import type { Json } from "../streams.ts";

export const PROXY_KEY_VARIABLE = "OZMA_PROXY_KEY";

const FEATURES_OFF = [
  "api_key_model_discovery",
  "apps",
  "daemon_auto_start",
  "daemon_updates",
  "goals",
  "image_generation",
  "plugins",
  "remote_plugin",
  "shell_snapshot",
  "skill_mcp_dependency_install",
  "unbounded_connection_retries",
];

/** Keeps the work tree's own settings out, and commands away from the server's environment and from the rest of /tmp. */
export function threadSettings(workTree: string): Json {
  return {
    // A writable thread would otherwise trust the work tree, load its .codex folder and run its MCP commands.
    "projects": { [workTree]: { trust_level: "untrusted" } },
    "project_doc_max_bytes": 0,
    "skills.include_instructions": false,
    "shell_environment_policy.inherit": "core",
    // A login shell may replace the PATH that the job's earlier steps set up.
    "allow_login_shell": false,
    "sandbox_workspace_write.exclude_slash_tmp": true,
    "web_search": "disabled",
    "features.unbounded_connection_retries": false,
  };
}

/** On the command line rather than in a file, because each fork keeps its file somewhere else. */
export function serverArguments(
  workTree: string,
  { proxyOrigin, gated, onAzure }: { proxyOrigin: string; gated: boolean; onAzure: boolean },
): string[] {
  const settings = {
    ...threadSettings(workTree),
    ...Object.fromEntries(FEATURES_OFF.map((feature) => [`features.${feature}`, false])),
    // What is typed into a running terminal would not pass the gate.
    ...(gated && { "features.unified_exec_tty": false }),
    "check_for_update_on_startup": false,
    "analytics.enabled": false,
    "feedback.enabled": false,
    "model_provider": "ozma",
    "model_providers.ozma": {
      // Behind the proxy, the name is how Codex knows to send what Azure needs.
      name: onAzure ? "Azure" : "Ozma",
      base_url: `${proxyOrigin}/v1`,
      env_key: PROXY_KEY_VARIABLE,
      wire_api: "responses",
      request_max_retries: 0,
      stream_max_retries: 3,
    },
  };
  return Object.entries(settings).flatMap(([key, value]) => ["-c", `${key}=${toml(value)}`]);
}

function toml(value: unknown): string {
  if (typeof value !== "object") return JSON.stringify(value);
  return `{${Object.entries(value as Json).map(([key, field]) => `${JSON.stringify(key)}=${toml(field)}`).join(",")}}`;
}
