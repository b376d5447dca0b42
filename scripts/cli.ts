#!/usr/bin/env -S deno run -A
import { main } from "../lib/cli/main.ts";
import { processTerminal } from "../lib/cli/terminal.ts";
import { processVariable as variable } from "../lib/action/environment.ts";
import { trustPrivateCa } from "../lib/system/private_ca.ts";

trustPrivateCa(variable);
Deno.exit(await main(Deno.args, { cwd: Deno.cwd(), variable, terminal: processTerminal(variable) }));
