/** Claude Code's stream of JSON lines: prompts, results, and the control messages that carry hooks. */

import type { AgentSettings } from "../../config/config.ts";
import { AgentError, type Assignment, type Host, type Usage } from "../agent.ts";
import { type AgentProcess, exitError } from "../agent_process.ts";
import { checkPromptWasRead, kindOfStatus, serviceFault } from "../faults.ts";
import { resumingAfterOverload } from "../follow_ups.ts";
import { encodeImages } from "../images.ts";
import { type Conversation, type Lifetime, START_MS, within } from "../lifetime.ts";
import { Retries } from "../retries.ts";
import { countAt, type Json, jsonLines, listAt, textAt, valueAt } from "../streams.ts";
import { toolCallOf } from "../tools/calls.ts";
import { hookTimeoutSeconds } from "../tools/gate.ts";
import { answerHookEvent } from "../tools/hook_events.ts";
import { objectionTo, type Rights } from "../tools/permission.ts";
import { logMessage } from "./activity.ts";

/** @param aboutCommands for the first prompt: what is known of commands only now that the agent starts */
export async function converse(
  process: AgentProcess,
  { access, gate, workTree, images, aboutCommands }: Assignment & { aboutCommands?: string },
  settings: AgentSettings,
  host: Pick<Host, "log">,
  lifetime: Lifetime,
): Promise<Conversation> {
  const post = (message: Json): Promise<void> => process.write(JSON.stringify(message) + "\n");
  const ready = Promise.withResolvers<Json>();
  let turn = Promise.withResolvers<Json>();
  let usage: Usage | undefined;
  // One reply of the model arrives as several messages with one id.
  const replies = new Set<string | undefined>();
  let firstInputTokens: number | undefined;
  const withFirstPrompt = [
    ...(await encodeImages(images))
      .map(({ mediaType, base64 }) => ({
        type: "image",
        source: { type: "base64", media_type: mediaType, data: base64 },
      })),
    ...aboutCommands ? [{ type: "text", text: aboutCommands }] : [],
  ];

  async function responseTo(request: unknown): Promise<Json | undefined> {
    const subtype = textAt(request, "subtype");
    if (subtype === "can_use_tool") {
      return await permissionFor(request, { access, workTree, network: settings.network });
    }
    if (subtype === "hook_callback" && gate) {
      return (await answerHookEvent(gate, valueAt(request, "input"), workTree)).output;
    }
  }

  async function answer({ request_id, request }: Json): Promise<void> {
    const response = await responseTo(request);
    const outcome = response
      ? { subtype: "success", response }
      : { subtype: "error", error: "Nobody is here to answer." };
    await post({ type: "control_response", response: { request_id, ...outcome } });
  }

  async function listen(): Promise<never> {
    for await (const message of jsonLines(process.output)) {
      if (message.type === "control_request") void answer(message);
      else if (message.type === "control_response") ready.resolve(message);
      else if (message.type === "result") turn.resolve(message);
      else logMessage(host, message, workTree);
      if (message.type !== "assistant") continue;
      replies.add(textAt(message, "message.id"));
      firstInputTokens ||= inputTokensOf(valueAt(message, "message.usage"));
    }
    throw exitError("claude", await process.exit);
  }
  listen().catch((error) => lifetime.fail(error));

  const hook = gate && [{ hookCallbackIds: ["gate"], timeout: hookTimeoutSeconds(gate) }];
  const hooks = hook && { PreToolUse: hook, PostToolUse: hook, PostToolUseFailure: hook };
  void post({ type: "control_request", request_id: "start", request: { subtype: "initialize", hooks } });
  const started = await within(START_MS, lifetime.until(ready.promise), () => {
    throw new AgentError("crashed", "The program did not answer as Claude Code does.");
  });
  if (textAt(started, "response.subtype") !== "success") {
    throw new AgentError("misconfigured", `Claude Code did not start: ${textAt(started, "response.error")}`);
  }

  async function send(prompt: string): Promise<string> {
    turn = Promise.withResolvers();
    const isFirst = !firstInputTokens;
    const content = [...withFirstPrompt.splice(0), { type: "text", text: prompt }];
    void post({ type: "user", message: { role: "user", content } });
    const result = await turn.promise;
    usage = usageOf(result, replies.size) ?? usage;
    if (isFirst) checkPromptWasRead(prompt.length, firstInputTokens ?? 0);
    return replyOf(result);
  }
  return { send: resumingAfterOverload(send, new Retries(settings, host), lifetime.signal), usage: () => usage };
}

/** Claude Code asks about what no rule approves. An MCP server's tools need such a rule, in `agent.args`. */
async function permissionFor(request: unknown, rights: Rights): Promise<Json> {
  const input = valueAt(request, "input");
  const call = toolCallOf({ name: textAt(request, "tool_name") ?? "", input }, rights.workTree);
  const message = call.tool === "other" ? "This tool is not allowed." : await objectionTo(call, rights);
  return message ? { behavior: "deny", message } : { behavior: "allow", updatedInput: input };
}

function inputTokensOf(usage: unknown): number {
  return ["input_tokens", "cache_read_input_tokens", "cache_creation_input_tokens"]
    .reduce((sum, field) => sum + countAt(usage, field), 0);
}

/** `modelUsage` and `total_cost_usd` hold the session's totals. */
function usageOf(result: Json, turns: number): Usage | undefined {
  const models = Object.values(result.modelUsage ?? {});
  const total = (...fields: string[]): number =>
    models.flatMap((model) => fields.map((field) => countAt(model, field))).reduce((sum, count) => sum + count, 0);
  if (models.length === 0) return undefined;
  return {
    inputTokens: total("inputTokens", "cacheReadInputTokens", "cacheCreationInputTokens"),
    outputTokens: total("outputTokens"),
    turns,
    costUsd: countAt(result, "total_cost_usd") || undefined,
  };
}

function replyOf(result: Json): string {
  const text = textAt(result, "result") ?? "";
  // `subtype` says "success" even after an API error, and when the model never handed in an answer.
  if (!result.is_error) return result.structured_output ? JSON.stringify(result.structured_output) : text;
  const detail = text || listAt(result, "errors").filter((error) => typeof error === "string").join("\n");
  if (result.subtype === "error_max_structured_output_retries") throw new AgentError("invalid_answer", detail);
  if (/^error_max_(turns|budget)/.test(String(result.subtype))) throw new AgentError("limit_reached", detail);
  const status = countAt(result, "api_error_status");
  throw serviceFault(status ? kindOfStatus(status) : "crashed", detail);
}
