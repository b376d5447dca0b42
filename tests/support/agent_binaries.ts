import { pinnedBinary } from "../../lib/agents/binary.ts";

const found = new Map<string, Promise<string>>();

/** The pinned binary's path, for `agent.command`, so that a test never starts a client that is installed on PATH. */
export function realBinary(backend: "codex" | "claude"): Promise<string> {
  if (!found.has(backend)) found.set(backend, locate(backend));
  return found.get(backend)!;
}

async function locate(backend: "codex" | "claude"): Promise<string> {
  const tempDir = await Deno.makeTempDir();
  const host = { workspace: tempDir, tempDir, variable: (name: string) => Deno.env.get(name), log() {} };
  return await pinnedBinary(backend, host, new AbortController().signal).finally(() => Deno.remove(tempDir));
}
