/** The secrets that a run knows, so that none is posted, logged, stored or pushed. */

import type { Config } from "./config.ts";
import { SECRET_NAME } from "./secret_name.ts";
import type { Variables } from "../system/process.ts";

/** The GitHub token and the model's key, which no hook may be handed under any name. */
export const GUARDED_VARIABLES: readonly string[] = ["GITHUB_TOKEN", "OZMA_AGENT_API_KEY", "WARP_API_KEY"];

/** Those, and the variables that `agent.key_env` names. */
export function guardedVariables({ agent }: Pick<Config, "agent">): string[] {
  return [...GUARDED_VARIABLES, ...[agent, ...Object.values(agent.workflows)].flatMap((own) => own?.key_env ?? [])];
}

/** The variables that the config passes to agents and hooks. */
export function passedVariables({ agent, hooks }: Config): string[] {
  return [
    ...[agent, ...Object.values(agent.workflows)].flatMap(({ env = [], key_env }) => key_env ? [...env, key_env] : env),
    ...hooks.flatMap(({ env }) => env),
  ];
}

function noticeVariables({ notify }: Config): string[] {
  return notify.flatMap(({ url_env, secret_env, app_secret_env }) =>
    [url_env, secret_env, app_secret_env].flatMap((name) => name ?? [])
  );
}

/** A passed variable may be a plain setting, and redacting `production` from every comment would help nobody. */
function looksSecret(name: string, value: string): boolean {
  return SECRET_NAME.test(name) || /^(?=.*\d)(?=.*[a-z])[\w+=.-]{20,}$/i.test(value) ||
    /:\/\/[^/\s]*@/.test(value);
}

export function knownSecrets(config: Config, variable: Variables): string[] {
  const passed = passedVariables(config).filter((name) => looksSecret(name, variable(name) ?? ""));
  return [
    ...new Set(
      [...guardedVariables(config), ...noticeVariables(config), ...passed].flatMap((name) => variable(name) ?? []),
    ),
  ];
}
