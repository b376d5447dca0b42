/** Running git so that nothing but Ozma's own settings applies: no user or system config, no hooks, no prompts. */

import { Failure } from "../stops.ts";
import { type Finished, pickVariables, run, type Variables } from "../system/process.ts";
import { detail, message } from "../wording.ts";

/** What git needs to reach the origin through a company's proxy and certificates. */
export const GIT_VARIABLES: readonly string[] = [
  "PATH",
  "HTTPS_PROXY",
  "https_proxy",
  "HTTP_PROXY",
  "http_proxy",
  "NO_PROXY",
  "no_proxy",
  "GIT_SSL_CAINFO",
  "SSL_CERT_FILE",
  "SSL_CERT_DIR",
];

const SETTINGS: Record<string, string> = {
  "core.hooksPath": "/dev/null",
  "core.fsmonitor": "false",
  "core.quotePath": "false",
  "gc.auto": "0",
  "maintenance.auto": "false",
  "protocol.ext.allow": "never",
};

export interface GitOptions {
  readonly cwd?: string;
  readonly input?: string | Uint8Array;
  readonly env?: Record<string, string>;
  /** Passed in the environment, so that a credential is never in a file or an argument. */
  readonly settings?: Record<string, string>;
  readonly maxBytes?: number;
  readonly timeoutMs?: number;
  /** Whether an exit code other than 0 is an answer, and no failure. */
  readonly isAnswer?: (finished: Finished) => boolean;
}

export class GitError extends Failure {
  override readonly name = "GitError";

  constructor(readonly report: string) {
    super(message("errors.git", { detail_markdown: detail(report) }));
  }
}

/** The settings that give one command the token, if there is one. */
export function tokenSettings(token: string | undefined): Record<string, string> {
  return token ? { "http.extraHeader": `Authorization: Basic ${btoa(`x-access-token:${token}`)}` } : {};
}

export function decode(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

function configVariables(settings: Record<string, string>): Record<string, string> {
  const entries = Object.entries(settings);
  const variables: Record<string, string> = { GIT_CONFIG_COUNT: String(entries.length) };
  for (const [index, [key, value]] of entries.entries()) {
    variables[`GIT_CONFIG_KEY_${index}`] = key;
    variables[`GIT_CONFIG_VALUE_${index}`] = value;
  }
  return variables;
}

/** Resolves when git succeeds, or when its output passed `maxBytes`. */
export async function runGit(
  variable: Variables,
  args: readonly string[],
  options: GitOptions = {},
): Promise<Finished> {
  const deadline = new AbortController();
  const timer = options.timeoutMs && setTimeout(() => deadline.abort(), options.timeoutMs);
  const finished = await run({
    command: ["git", ...args],
    cwd: options.cwd,
    input: options.input,
    maxBytes: options.maxBytes,
    overflow: "stop",
    signal: timer ? deadline.signal : undefined,
    mayStartOthers: false,
    env: {
      ...pickVariables(variable, GIT_VARIABLES),
      LC_ALL: "C",
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_CONFIG_GLOBAL: "/dev/null",
      GIT_TERMINAL_PROMPT: "0",
      ...configVariables({ ...SETTINGS, ...options.settings }),
      ...options.env,
    },
  }).catch((error) => {
    throw new GitError(`git could not be started: ${error.message}`);
  }).finally(() => timer && clearTimeout(timer));
  if (finished.code === 0 || finished.overflowed || options.isAnswer?.(finished)) return finished;
  throw new GitError(`git ${args[0]}: ${finished.aborted ? "timed out" : decode(finished.stderr)}`);
}
