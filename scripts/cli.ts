#!/usr/bin/env -S deno run -A
import { main } from "../lib/cli/main.ts";
import { processTerminal } from "../lib/cli/terminal.ts";
import { processVariable as variable, trustPrivateCa } from "../lib/action/environment.ts";

trustPrivateCa();
Deno.exit(await main(Deno.args, { cwd: Deno.cwd(), variable, terminal: processTerminal(variable) }));
