/** Finding Codex or Claude Code: `agent.command`, then `PATH`, then a pinned version from npm. */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { AgentSettings } from "../config/config.ts";
import { pickVariables, run } from "../system/process.ts";
import { AgentError, type Host } from "./agent.ts";
import { CHECKSUMS } from "./checksums.ts";
import { NETWORK_VARIABLES, NPM_VARIABLES } from "./endpoints.ts";
import { basicEnvironment, configuredProgram, findProgram } from "./workspace_command.ts";

export const PINNED = {
  codex: { name: "@openai/codex", version: "0.177.3" },
  claude: { name: "@anthropic-ai/claude-code", version: "2.1.353" },
} as const;

type Backend = keyof typeof PINNED;

/** Deno's --allow-run is fixed at start, before the program's path is known. */
export function viaShell(command: readonly string[]): string[] {
  return ["sh", "-c", 'exec "$@"', "sh", ...command];
}

/** The command, if the program is on this machine; undefined if the pinned one is needed. */
export async function installedBinary(settings: AgentSettings, host: Host): Promise<string[] | undefined> {
  if (settings.command) return await configuredProgram(settings, host);
  const path = await findProgram(settings.backend, host);
  return path ? [path] : undefined;
}

/** The native binary's path in Deno's npm cache. Only this platform's package is downloaded, and no script runs. */
export function pinnedBinary(backend: Backend, host: Host, signal: AbortSignal): Promise<string> {
  return programFromNpm(nativePackage(backend), host, signal);
}

export async function programFromNpm(native: NativePackage, host: Host, signal: AbortSignal): Promise<string> {
  const env = { ...basicEnvironment(host), ...denoEnvironment(host, NPM_VARIABLES) };
  // A look in the cache's usual place saves starting another Deno, which is most of what Ozma would add to the start.
  const look = `for path in "\${DENO_DIR:-\${XDG_CACHE_HOME:-$HOME/.cache}/deno}"/npm/*/"$0"; do
    case $path in /*) [ -x "$path" ] && printf %s "$path" && exit;; esac; done`;
  const command = ["sh", "-c", look, join(native.name, native.version, native.path)];
  const { stdout } = await run({ command, env, mayStartOthers: false });
  return new TextDecoder().decode(stdout) || await fetchPackage(native, env, host, signal);
}

interface NativePackage {
  readonly name: string;
  readonly version: string;
  /** Of the binary, inside the package. */
  readonly path: string;
}

async function fetchPackage(
  { name, version, path }: NativePackage,
  env: Record<string, string>,
  host: Host,
  signal: AbortSignal,
): Promise<string> {
  const id = `${name}@${version}`;
  const cwd = await Deno.makeTempDir({ dir: host.tempDir, prefix: "npm-" });
  try {
    const integrity = CHECKSUMS[id];
    const lock = integrity ? { specifiers: { [`npm:${id}`]: version }, npm: { [id]: { integrity } } } : {};
    await Deno.writeTextFile(join(cwd, "deno.lock"), JSON.stringify({ version: "5", ...lock }));
    const manifest = JSON.stringify(`npm:${id}/package.json`);
    const script = `import _ from ${manifest} with { type: "json" }; console.log(import.meta.resolve(${manifest}));`;
    const flags = ["--quiet", "--no-config", "--node-modules-dir=none", "--lock=deno.lock"];
    const { code, stdout, stderr } = await run({
      command: viaShell([Deno.execPath(), "eval", ...flags, script]),
      cwd,
      env,
      signal,
      mayStartOthers: false,
    });
    signal.throwIfAborted();
    if (code === 0) return fileURLToPath(new URL(path, new TextDecoder().decode(stdout).trim()));
    const said = new TextDecoder().decode(stderr).trim().slice(0, 1000);
    throw new AgentError("missing_program", `The agent is not on PATH, and ${id} could not be downloaded.\n${said}`);
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
}

/** For a child Deno that downloads something. */
export function denoEnvironment(host: Host, names: readonly string[]): Record<string, string> {
  return {
    ...pickVariables(host.variable, [...names, ...NETWORK_VARIABLES]),
    DENO_NO_PACKAGE_JSON: "1",
    DENO_NO_UPDATE_CHECK: "1",
    NO_COLOR: "1",
  };
}

function nativePackage(backend: Backend): NativePackage {
  const { name, version } = PINNED[backend];
  const { os, arch } = Deno.build;
  const platform = `${os}-${arch === "x86_64" ? "x64" : "arm64"}`;
  if (backend === "claude") return { name: `${name}-${platform}`, version, path: "claude" };
  const target = `${arch}-${os === "darwin" ? "apple-darwin" : "unknown-linux-musl"}`;
  return { name, version: `${version}-${platform}`, path: `vendor/${target}/bin/codex` };
}
