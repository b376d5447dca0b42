/** Choosing a session's model and effort, where the agent lets its client choose. */

import { RequestError, type SessionConfigOption } from "@agentclientprotocol/sdk";
import type { ClientContext, NewSessionResponse } from "@agentclientprotocol/sdk";
import type { AgentSettings } from "../../config/config.ts";
import { AgentError, type Assignment, type Host } from "../agent.ts";
import { effortFor } from "../effort.ts";

const METHOD_NOT_FOUND = -32601;

export async function chooseOptions(
  agent: ClientContext,
  session: NewSessionResponse,
  settings: AgentSettings,
  assignment: Assignment,
  host: Pick<Host, "log">,
): Promise<void> {
  const { sessionId } = session;
  let options = session.configOptions ?? [];
  const optionFor = (category: string): SessionConfigOption | undefined =>
    options.find((option) => option.category === category);
  const set = async ({ id }: SessionConfigOption, value: string): Promise<void> => {
    // The efforts on offer depend on the model.
    options = (await agent.request("session/set_config_option", { sessionId, configId: id, value })).configOptions ??
      [];
  };

  const { model } = settings;
  if (model) {
    const option = optionFor("model");
    // Agents from before the protocol had options take a request of its own.
    const chosen = option ? set(option, model) : agent.request("session/set_model", { sessionId, modelId: model });
    await chosen.catch((error) => {
      if (!(error instanceof RequestError)) throw error;
      if (error.code !== METHOD_NOT_FOUND) {
        throw new AgentError("misconfigured", `The agent refused the model ${model}: ${error.message}`);
      }
      host.log("This agent does not take agent.model, so it uses its own. Name the model in agent.args.");
    });
  }

  const effort = effortFor(settings, assignment);
  const levels = optionFor("thought_level");
  if (levels && valuesOf(levels).includes(effort)) await set(levels, effort);
  else if (settings.effort) host.log(`This agent does not offer the effort ${effort}, so it uses its own.`);
}

function valuesOf(option: SessionConfigOption): string[] {
  if (option.type !== "select") return [];
  return option.options.flatMap((entry) => "options" in entry ? entry.options : [entry]).map(({ value }) => value);
}
