/** Puts the pinned agents in Deno's cache, in a job that runs none of them and can therefore be trusted to save it. */

import { pinnedBinary } from "../agents/binary.ts";
import { downloadedBackends } from "../config/agents_in_use.ts";
import { loadConfig } from "../config/load.ts";
import { readEnvironment } from "./environment.ts";

export async function downloadAgents(): Promise<void> {
  const { workspace, tempRoot, variable } = readEnvironment();
  const { config } = await loadConfig(workspace);
  const tempDir = `${tempRoot}/ozma-work`;
  await Deno.mkdir(tempDir, { recursive: true });
  const host = { workspace, tempDir, variable, log: console.log };
  for (const backend of downloadedBackends(config)) {
    console.log(await pinnedBinary(backend, host, new AbortController().signal));
  }
}
