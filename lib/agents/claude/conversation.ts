/** Claude Code's stream of JSON lines: prompts, results, and the control messages that carry hooks. */

import { AgentError, type Assignment, type Host, type Usage } from "../agent.ts";
import { type AgentProcess, exitError } from "../agent_process.ts";
import { kindOfStatus } from "../http.ts";
import { encodeImages } from "../images.ts";
import { type Conversation, type Lifetime, START_MS, within } from "../lifetime.ts";
import { countAt, type Json, jsonLines, listAt, textAt, valueAt } from "../streams.ts";
import { consult, hookTimeoutSeconds } from "../tool_gate.ts";
import { logMessage } from "./activity.ts";

export async function converse(
  process: AgentProcess,
  { gate, workTree, images }: Pick<Assignment, "gate" | "workTree" | "images">,
  host: Pick<Host, "log">,
  lifetime: Lifetime,
): Promise<Conversation> {
  const post = (message: Json): Promise<void> => process.write(JSON.stringify(message) + "\n");
  const ready = Promise.withResolvers<Json>();
  let turn = Promise.withResolvers<Json>();
  let usage: Usage | undefined;
  // One reply of the model arrives as several messages with one id.
  const replies = new Set<string | undefined>();
  const unsentImages = (await encodeImages(images))
    .map(({ mediaType, base64 }) => ({
      type: "image",
      source: { type: "base64", media_type: mediaType, data: base64 },
    }));

  async function answer({ request_id, request }: Json): Promise<void> {
    const response = gate && textAt(request, "subtype") === "hook_callback"
      ? { subtype: "success", response: (await consult(gate, valueAt(request, "input"), workTree)).output }
      : { subtype: "error", error: "Nobody is here to answer." };
    await post({ type: "control_response", response: { request_id, ...response } });
  }

  async function listen(): Promise<never> {
    for await (const message of jsonLines(process.output)) {
      if (message.type === "control_request") void answer(message);
      else if (message.type === "control_response") ready.resolve(message);
      else if (message.type === "result") turn.resolve(message);
      else logMessage(host, message);
      if (message.type === "assistant") replies.add(textAt(message, "message.id"));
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

  return {
    async send(prompt) {
      turn = Promise.withResolvers();
      const content = [...unsentImages.splice(0), { type: "text", text: prompt }];
      void post({ type: "user", message: { role: "user", content } });
      const result = await turn.promise;
      usage = usageOf(result, replies.size) ?? usage;
      return replyOf(result);
    },
    usage: () => usage,
  };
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
  const status = countAt(result, "api_error_status");
  throw new AgentError(status ? kindOfStatus(status) : "crashed", detail);
}
