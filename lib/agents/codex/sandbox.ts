/** What a thread's commands may write and reach, and the environment that they get. */

import { join } from "node:path";
import type { AgentSettings } from "../../config/config.ts";
import { projectEnvironment } from "../../system/project_environment.ts";
import type { Assignment, Host } from "../agent.ts";
import { type Json, listAt, textAt, valueAt } from "../streams.ts";
import { type Rpc, unlessUnknown } from "./rpc.ts";

export interface Sandbox {
  /** Codex's settings for the thread, as dotted keys. */
  readonly settings: Json;
  /** For the first prompt, where the sandbox allows less than `describeCommands` said. */
  readonly correction?: string;
}

/**
 * Behind Codex's network proxy each command has a network of its own, with loopback and one way out: the proxy, which
 * is given no host to allow.
 */
const LOOPBACK_ONLY = {
  "sandbox_workspace_write.network_access": true,
  "features.network_proxy": { enabled: true, allow_local_binding: true },
};

const NO_LOOPBACK = "This version of Codex cannot allow loopback alone, so commands cannot listen on any port.";

/** @param passed the variables of `agent.env` */
export async function sandboxFor(
  rpc: Rpc,
  { network, url }: Pick<AgentSettings, "network" | "url">,
  assignment: Assignment,
  passed: Record<string, string>,
  host: Host,
): Promise<Sandbox> {
  const project = projectEnvironment(host.variable, assignment.home);
  // A server that is already running may be on another machine, with toolchains of its own.
  const variables = url ? { HOME: project.HOME, TMPDIR: project.TMPDIR, CI: project.CI } : project;
  const environment = { "shell_environment_policy.set": { ...variables, ...passed } };
  if (assignment.access === "read") return { settings: environment };

  const settings = {
    ...environment,
    "sandbox_workspace_write.writable_roots": [assignment.home, ...await createWritableFolders(assignment)],
    "sandbox_workspace_write.network_access": network,
  };
  if (network || url) return { settings };
  // A version that does not know the proxy would ignore that setting, and open the whole network.
  if (await hasNetworkProxy(rpc)) return { settings: { ...settings, ...LOOPBACK_ONLY } };
  host.log(`${NO_LOOPBACK} Update Codex, or set agent.network.`);
  return { settings, correction: NO_LOOPBACK };
}

/** Codex ignores a folder that does not exist. One behind a link is left out, as that may lead anywhere. */
async function createWritableFolders({ workTree, writableFolders = [] }: Assignment): Promise<string[]> {
  const created = await Promise.all(writableFolders.map(async (folder) => {
    let path = workTree;
    for (const name of folder.split("/").filter(Boolean)) {
      path = join(path, name);
      await Deno.mkdir(path).catch(() => {});
      if (!(await Deno.lstat(path)).isDirectory) return [];
    }
    return [path];
  }));
  return created.flat();
}

async function hasNetworkProxy(rpc: Rpc): Promise<boolean> {
  const features = await rpc.call("experimentalFeature/list", { limit: 1000 }).catch(unlessUnknown);
  return listAt(features, "data").some((feature) =>
    textAt(feature, "name") === "network_proxy" && valueAt(feature, "stage") !== "removed"
  );
}
