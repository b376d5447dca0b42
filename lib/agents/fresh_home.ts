import { join } from "node:path";
import { removeFolder } from "../system/project_environment.ts";
import type { Host } from "./agent.ts";
import type { Lifetime } from "./lifetime.ts";
import { basicEnvironment } from "./workspace_command.ts";

/** For the agent's own program, whose settings its commands must not change: an empty `HOME` and `TMPDIR`. */
export function freshHome(host: Host, lifetime: Lifetime): Record<string, string> & { HOME: string } {
  lifetime.signal.throwIfAborted();
  const env = basicEnvironment(host);
  const root = Deno.makeTempDirSync({ dir: host.tempDir, prefix: "agent-" });
  lifetime.defer(() => removeFolder(root, host.variable));
  const folders = { HOME: join(root, "home"), TMPDIR: join(root, "tmp") };
  for (const folder of Object.values(folders)) Deno.mkdirSync(folder);
  return { ...env, ...folders };
}
