// Prints the Deno flags for the entrypoint named in the first argument, one a line.

import { printPermissions } from "../lib/action/print_permissions.ts";

await printPermissions(Deno.args[0], new URL("..", import.meta.url));
