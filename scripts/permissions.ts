// Prints the Deno flags for the entrypoint named in the first argument, one a line. The action runs this first.

import { loadConfig } from "../lib/config/load.ts";
import { processVariable, readEnvironment, withoutInputs } from "../lib/action/environment.ts";
import { permissionFlags } from "../lib/action/permissions.ts";

// A bad input or config is the entrypoint's to report, and it needs few permissions for that.
const environment = await Promise.try(readEnvironment).catch(() => readEnvironment(withoutInputs(processVariable)));
const loaded = await loadConfig(environment.workspace).catch(() => undefined);
console.log(permissionFlags(Deno.args[0], environment, loaded?.config).join("\n"));
