import { join } from "node:path";
import { run } from "../system/process.ts";
import type { Host } from "./agent.ts";
import type { Lifetime } from "./lifetime.ts";
import { basicEnvironment } from "./workspace_command.ts";

/** The basic variables, with a `HOME` and a `TMPDIR` that are empty and last as long as the session. */
export function freshHome(host: Host, lifetime: Lifetime): Record<string, string> & { HOME: string } {
  lifetime.signal.throwIfAborted();
  const env = basicEnvironment(host);
  const root = Deno.makeTempDirSync({ dir: host.tempDir, prefix: "agent-" });
  lifetime.defer(() =>
    // Tools such as Go leave folders that even their owner may not write to.
    Deno.remove(root, { recursive: true }).catch(() =>
      run({ command: ["sh", "-c", 'chmod -R u+rwx "$0"; rm -rf "$0"', root], env, endStragglers: false })
    )
  );
  // Side by side, because Codex's sandbox may write to TMPDIR and must not reach its own settings.
  const folders = { HOME: join(root, "home"), TMPDIR: join(root, "tmp") };
  for (const folder of Object.values(folders)) Deno.mkdirSync(folder);
  return { ...env, ...folders };
}
