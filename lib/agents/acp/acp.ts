/** Any agent that speaks the Agent Client Protocol, with Ozma as its client. */

import { basename } from "node:path";
import type { AgentSettings } from "../../config/config.ts";
import { projectEnvironment } from "../../system/project_environment.ts";
import { limitedPrinter } from "../activity.ts";
import type { Agent, Host } from "../agent.ts";
import { startAgent } from "../agent_process.ts";
import { viaShell } from "../binary.ts";
import { openSession } from "../lifetime.ts";
import { passedVariables } from "../passed_variables.ts";
import { configuredProgram, extraArguments } from "../workspace_command.ts";
import { connect } from "./connection.ts";
import { converse } from "./conversation.ts";
import { prepareHomeForKnownAgents, variablesForKnownAgents } from "./known_agents.ts";
import { ToolCalls } from "./tool_calls.ts";

export async function acpAgent(settings: AgentSettings, host: Host): Promise<Agent> {
  const command = viaShell([...await configuredProgram(settings, host), ...await extraArguments(settings, host)]);
  const passed = passedVariables(settings, host);
  const name = basename(settings.command![0]);
  return {
    name,
    open: (assignment) =>
      openSession(assignment.signal, async (lifetime) => {
        const { access, home, gate } = assignment;
        const workTree = await Deno.realPath(assignment.workTree);
        const env = { ...projectEnvironment(host.variable, home), ...variablesForKnownAgents(access), ...passed };
        await prepareHomeForKnownAgents(home);
        // Started outside the work tree, so that a launcher such as npx finds none of its files.
        const process = startAgent({ command, env, cwd: home }, workTree, host, limitedPrinter(host));
        lifetime.defer(process.end);
        const tools = new ToolCalls({ access, workTree, network: settings.network }, gate, host);
        const connection = await connect(name, process, tools, lifetime);
        return await converse(connection, tools, { ...assignment, workTree }, settings, host, lifetime);
      }),
  };
}
