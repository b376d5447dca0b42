import type { Host } from "../../lib/agents/agent.ts";
import { pinnedBinary, programFromNpm } from "../../lib/agents/binary.ts";

const PLATFORM = `${Deno.build.os}-${Deno.build.arch === "x86_64" ? "x64" : "arm64"}`;

/** The agents that the `acp` back end is tested with. */
const ACP_AGENTS = {
  gemini: { name: "@google/gemini-cli", version: "0.72.0", path: "bundle/gemini.js" },
  opencode: { name: `opencode-${PLATFORM}`, version: "1.19.5", path: "bin/opencode" },
};

type Name = "codex" | "claude" | keyof typeof ACP_AGENTS;

const found = new Map<string, Promise<string>>();

/** The pinned program's path, for `agent.command`, so that a test never starts a client that is installed on PATH. */
export function realBinary(name: Name): Promise<string> {
  if (!found.has(name)) found.set(name, locate(name));
  return found.get(name)!;
}

async function locate(name: Name): Promise<string> {
  const tempDir = await Deno.makeTempDir();
  const host: Host = { workspace: tempDir, tempDir, variable: (name) => Deno.env.get(name), log() {} };
  const { signal } = new AbortController();
  const isPinnedByOzma = name === "codex" || name === "claude";
  return await (isPinnedByOzma ? pinnedBinary(name, host, signal) : programFromNpm(ACP_AGENTS[name], host, signal))
    .finally(() => Deno.remove(tempDir));
}
