import { loadConfig } from "../config/load.ts";
import { processVariable, readEnvironment, withoutInputs } from "./environment.ts";
import { permissionFlags } from "./permissions.ts";

/** Prints the Deno flags for an entrypoint, one a line. */
export async function printPermissions(entrypoint: string, actionFolder: URL): Promise<void> {
  // A bad input or config is the entrypoint's to report, and it needs few permissions for that.
  const environment = await Promise.try(readEnvironment).catch(() => readEnvironment(withoutInputs(processVariable)));
  const loaded = await loadConfig(environment.workspace).catch(() => undefined);
  console.log(permissionFlags(entrypoint, environment, loaded?.config, actionFolder).join("\n"));
}
