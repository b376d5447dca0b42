/** Asking git about the user's own checkout, under the user's own git config. It is only ever read. */

import { BASIC_VARIABLES, pickVariables, run, type Variables } from "../system/process.ts";

export interface Checkout {
  readonly root: string;
  readonly variable: Variables;
}

export interface Remote {
  readonly url: string;
  /** Absent for a remote on this disk. */
  readonly host?: string;
  /** `owner/name`, if the URL has that form. */
  readonly repository?: string;
}

/** What git prints, or nothing if it fails, as it does outside a repository. */
export async function askCheckout({ root, variable }: Checkout, ...args: string[]): Promise<string | undefined> {
  const env = pickVariables(variable, [...BASIC_VARIABLES, "XDG_CONFIG_HOME"]);
  const result = await run({ command: ["git", ...args], cwd: root, env, mayStartOthers: false }).catch(() => {});
  return result?.code === 0 ? new TextDecoder().decode(result.stdout).trim() : undefined;
}

export async function readOrigin(checkout: Checkout): Promise<Remote | undefined> {
  const url = await askCheckout(checkout, "remote", "get-url", "origin");
  return url ? parseRemote(url) : undefined;
}

/** From a URL or the `user@host:path` form. */
export function parseRemote(url: string): Remote {
  const parsed = URL.parse(url.includes("://") ? url : `ssh://${url.replace(":", "/")}`);
  if (!url.includes(":") || !parsed?.hostname) return { url };
  const repository = /^\/+([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(parsed.pathname)?.[1];
  return { url, host: parsed.hostname.toLowerCase().replace(/^(www|ssh)\.(?=github\.com$)/, ""), repository };
}
