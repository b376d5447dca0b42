/** Codex, or a fork of it, through its app server. */

import { basename } from "node:path";
import type { AgentSettings } from "../../config/config.ts";
import type { Agent, Host } from "../agent.ts";
import { installedBinary, pinnedBinary } from "../binary.ts";
import { serviceOf } from "../endpoints.ts";
import { openSession } from "../lifetime.ts";
import { passedVariables } from "../passed_variables.ts";
import { sandboxFor } from "./sandbox.ts";
import { checkSandbox, joinServer, startServer } from "./server.ts";
import { startThread } from "./thread.ts";

export async function codexAgent(settings: AgentSettings, host: Host): Promise<Agent> {
  const service = serviceOf(settings, host.variable);
  const installed = settings.url ? undefined : await installedBinary(settings, host);
  const passed = passedVariables(settings, host);
  const program = basename(settings.command?.[0] ?? "codex");
  return {
    name: program === "codex" ? "Codex" : `Codex (${program})`,
    open: (assignment) =>
      openSession(assignment.signal, async (lifetime) => {
        // The config check refuses a hook that would have to block here.
        if (settings.url && assignment.gate) host.log("Tool hooks do not run in a server reached by agent.url.");
        const workTree = await Deno.realPath(assignment.workTree);
        const rpc = settings.url ? await joinServer(service, settings, lifetime) : await startServer(
          installed ?? [await pinnedBinary("codex", host, lifetime.signal)],
          service,
          settings,
          assignment,
          host,
          lifetime,
        );
        const resolved = { ...assignment, workTree };
        const sandbox = await sandboxFor(rpc, settings, resolved, passed, host);
        const [conversation] = await Promise.all([
          startThread(rpc, resolved, settings, sandbox, host, lifetime),
          checkSandbox(rpc, workTree),
        ]);
        return conversation;
      }),
  };
}
