/** Any program as the agent: one JSON object in, one JSON answer out. */

import { basename } from "node:path";
import type { AgentSettings } from "../config/config.ts";
import { projectEnvironment, runnerSettings } from "../system/project_environment.ts";
import { limitedPrinter } from "./activity.ts";
import { type Agent, AgentError, type Host, MAX_ANSWER_BYTES } from "./agent.ts";
import { type AgentProcess, exitError, startAgent } from "./agent_process.ts";
import { passedVariables } from "./passed_variables.ts";
import { readText } from "./streams.ts";
import { withHistory } from "./follow_ups.ts";
import { basicEnvironment, configuredProgram, extraArguments, programPath } from "./workspace_command.ts";

export async function commandAgent(settings: AgentSettings, host: Host): Promise<Agent> {
  const [, ...args] = await configuredProgram(settings, host);
  const program = settings.command![0];
  // Deno allows the program by the name that the config gives it.
  const command = [programPath(program, host.workspace), ...args, ...await extraArguments(settings, host)];
  const passed = passedVariables(settings, host);

  return {
    name: basename(program),
    open({ task, schema, access, workTree, home, wasSetUp, images, signal }) {
      const env = wasSetUp
        ? { ...projectEnvironment(host.variable, home), ...passed }
        : { ...runnerSettings(host.variable), ...passed, ...basicEnvironment(host) };
      const shown = images?.length && images.map(({ path, mediaType }) => ({ path, media_type: mediaType }));
      const onErrorLine = limitedPrinter(host);
      let running: AgentProcess | undefined;
      const end = (): Promise<void> => running?.end() ?? Promise.resolve();
      signal.addEventListener("abort", end);
      return Promise.resolve({
        send: withHistory(async (prompt) => {
          signal.throwIfAborted();
          const process = running = startAgent({ command, env }, workTree, host, onErrorLine);
          const input = { task, prompt, schema, access, images: shown || undefined, effort: settings.effort };
          void process.write(JSON.stringify(input) + "\n").then(process.closeInput);
          const reply = await readText(process.output, MAX_ANSWER_BYTES);
          if (reply === undefined) await process.end();
          const exit = await process.exit;
          signal.throwIfAborted();
          if (reply === undefined) throw new AgentError("answer_too_large");
          if (exit.code !== 0) throw exitError(program, exit);
          return reply;
        }),
        usage: () => undefined,
        close() {
          signal.removeEventListener("abort", end);
          return end();
        },
      });
    },
  };
}
