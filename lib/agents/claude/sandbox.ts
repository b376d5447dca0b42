/** Claude Code's sandbox for `Bash`. */

import { join } from "node:path";
import { run } from "../../system/process.ts";
import { AgentError, type Host } from "../agent.ts";
import type { Lifetime } from "../lifetime.ts";
import type { Json } from "../streams.ts";
import { basicEnvironment } from "../workspace_command.ts";

/** Claude Code looks only for the two programs, and where they cannot work, every command fails. */
const PROBE =
  `for name in bwrap socat; do command -v $name >/dev/null || { echo "$name is not installed." >&2; exit 1; }; done
  bwrap --ro-bind / / --dev /dev --unshare-user --unshare-pid --unshare-net --proc /proc sh -c :`;

/** Why the sandbox does not start on this machine, or undefined if it does. macOS needs nothing installed. */
export async function sandboxProblem(host: Host): Promise<string | undefined> {
  if (Deno.build.os === "darwin") return undefined;
  const { code, stderr } = await run({
    command: ["sh", "-c", PROBE],
    env: basicEnvironment(host),
    mayStartOthers: false,
  });
  if (code === 0) return undefined;
  return `Claude Code's commands run without a sandbox, and agent.network does not hold them: ` +
    `${new TextDecoder().decode(stderr).trim().slice(0, 300)} ` +
    "Install bubblewrap and socat, and allow unprivileged user namespaces.";
}

/**
 * The sandbox keeps sockets in Claude Code's temp folder, and a socket's path may have only about 100 bytes: fewer than
 * it would under a runner's temp folder. The shell makes and removes this one, as Deno may not write there.
 */
export async function shortTempFolder(host: Host, lifetime: Lifetime): Promise<string> {
  const shell = (...args: string[]): ReturnType<typeof run> =>
    run({ command: ["sh", "-c", ...args], env: basicEnvironment(host), mayStartOthers: false });
  const { code, stdout } = await shell("mktemp -d /tmp/ozma-XXXXXXXX");
  if (code !== 0) {
    throw new AgentError("sandbox", "Claude Code's sandbox needs a folder in /tmp, which is not writable.");
  }
  const folder = new TextDecoder().decode(stdout).trim();
  lifetime.defer(async () => void await shell('rm -rf -- "$0"', folder));
  return folder;
}

/** No host is allowed beforehand, so Claude Code asks for each, and `agent.network` gives the answer. */
export function sandboxSettings(writable: readonly string[]): Json {
  return {
    enabled: true,
    failIfUnavailable: true,
    allowUnsandboxedCommands: false,
    filesystem: { allowWrite: writable },
    network: { allowLocalBinding: true, allowedDomains: [] },
  };
}

/**
 * While a command runs, the sandbox covers names such as `.bashrc` with empty, read-only files. They stay if Claude Code
 * is ended in the meantime. Returns a function that removes those that have appeared since this call.
 */
export function placeholderRemover(workTree: string): () => void {
  const before = new Set(emptyReadOnlyFiles(workTree));
  return () =>
    emptyReadOnlyFiles(workTree).filter((path) => !before.has(path)).forEach((path) => Deno.removeSync(path));
}

function emptyReadOnlyFiles(workTree: string): string[] {
  const entries = [...Deno.readDirSync(workTree)];
  const settings = join(workTree, ".claude");
  const hasSettings = entries.some(({ name, isDirectory }) => name === ".claude" && isDirectory);
  return [
    ...entries.filter(({ name }) => name.startsWith(".")).map(({ name }) => join(workTree, name)),
    ...hasSettings ? [...Deno.readDirSync(settings)].map(({ name }) => join(settings, name)) : [],
  ].filter((path) => {
    const { isFile, size, mode } = Deno.lstatSync(path);
    return isFile && size === 0 && ((mode ?? 0) & 0o222) === 0;
  });
}
