/** Any server that speaks Chat Completions. It has no tools, so it serves the tasks that edit and run nothing. */

import type { AgentSettings } from "../config/config.ts";
import { logActivity } from "./activity.ts";
import { type Agent, AgentError, type Assignment, type Host, type Usage } from "./agent.ts";
import { openaiHeaders, routeUrl, type Service, serviceOf } from "./endpoints.ts";
import { checkPromptWasRead, PromptTooLong } from "./faults.ts";
import { refusalError, refusalOf, requestJson, withoutKey } from "./http.ts";
import { dataUrl, type EncodedImage, encodeImages, IMAGES_NOT_SHOWN } from "./images.ts";
import { type Conversation, openSession } from "./lifetime.ts";
import { Retries } from "./retries.ts";
import { countAt, type Json, listAt, parseObject, textAt } from "./streams.ts";
import { strictSchema } from "./strict_schema.ts";

interface Message {
  readonly role: string;
  content: string;
}

export function openaiAgent(settings: AgentSettings, host: Host): Agent {
  const service = serviceOf(settings, host.variable);
  const { model } = settings;
  if (!model && !service.url.pathname.includes("/deployments/")) {
    throw new AgentError("misconfigured", "The openai back end needs agent.model.");
  }
  return {
    name: model ?? "Azure OpenAI",
    open: (assignment) =>
      openSession(assignment.signal, ({ signal }) => {
        if (assignment.access !== "read") {
          throw new AgentError("unsupported_task", `The openai back end has no tools for the ${assignment.task} task.`);
        }
        return chat(service, settings, { ...assignment, signal }, host);
      }),
  };
}

async function chat(
  service: Service,
  settings: AgentSettings,
  assignment: Assignment,
  host: Host,
): Promise<Conversation> {
  const { schema, signal } = assignment;
  const { model, effort } = settings;
  const retries = new Retries(settings, host);
  let images = await encodeImages(assignment.images);
  const allFormats = [
    { type: "json_schema", json_schema: { name: "answer", strict: true, schema: strictSchema(schema) } },
    { type: "json_object" },
    undefined,
  ];
  let formats = allFormats.slice();
  const messages: Message[] = [];
  let usage: Usage | undefined;

  let lastPromptTokens = 0;

  async function attempt(): Promise<Json> {
    // A model that does not reason refuses an effort, so none is sent unless the config names one.
    const body = {
      model,
      messages: withImages(messages, images),
      response_format: formats[0],
      reasoning_effort: effort,
    };
    const completion = await requestJson({
      url: routeUrl(service.url, "/chat/completions"),
      headers: openaiHeaders(service),
      body: JSON.stringify(body),
      key: service.key,
      signal,
    });
    // OpenRouter reports a provider's failure inside a 200.
    const failure = textAt(completion, "error.message");
    if (!failure) return completion;
    const status = countAt(completion, "error.code") || 502;
    throw refusalError({ status, body: withoutKey(failure, service.key) }, "The model's provider");
  }

  function checkAllWasRead(promptTokens: number): void {
    checkPromptWasRead(messages.reduce((sum, { content }) => sum + content.length, 0), promptTokens);
    // Ollama makes room for a follow-up by dropping the first message.
    if (promptTokens > 0 && promptTokens < lastPromptTokens / 2 && lastPromptTokens > 1000) {
      throw new PromptTooLong("The server dropped the start of the conversation to make room.", lastPromptTokens);
    }
    lastPromptTokens = promptTokens;
  }

  async function complete(): Promise<Json> {
    try {
      return await retries.run(attempt, signal);
    } catch (error) {
      if (images.length > 0 && refusesImages(error, formats[0] !== undefined)) {
        host.log("The server refused the images; trying without them.");
        images = [];
        formats = allFormats.slice();
        messages[0].content += `\n\n${IMAGES_NOT_SHOWN}`;
        return complete();
      }
      if (!formats[0] || !mayLackFormat(error)) throw error;
      host.log(`The server refused response_format ${formats.shift()?.type}; trying a plainer request.`);
      // JSON mode is refused unless the prompt asks for JSON, and the model has no other sight of the schema.
      if (formats.length === 2) {
        messages[0].content += `\n\nReply with JSON that fits this JSON Schema:\n${JSON.stringify(schema)}`;
      }
      return complete();
    }
  }

  return {
    async send(prompt) {
      messages.push({ role: "user", content: prompt });
      const completion = await complete();
      if (completion.usage) {
        const cost = (usage?.costUsd ?? 0) + countAt(completion, "usage.cost");
        usage = {
          inputTokens: (usage?.inputTokens ?? 0) + countAt(completion, "usage.prompt_tokens"),
          outputTokens: (usage?.outputTokens ?? 0) + countAt(completion, "usage.completion_tokens"),
          turns: (usage?.turns ?? 0) + 1,
          // OpenRouter reports a cost.
          ...cost > 0 && { costUsd: cost },
        };
      }
      checkAllWasRead(countAt(completion, "usage.prompt_tokens"));
      const reply = replyOf(completion);
      logActivity(host, "says", reply);
      // Some servers refuse a conversation that holds an empty message.
      messages.push({ role: "assistant", content: reply || "(nothing)" });
      return reply;
    },
    usage: () => usage,
  };
}

function withImages([first, ...rest]: Message[], images: EncodedImage[]): unknown[] {
  if (images.length === 0) return [first, ...rest];
  const parts = images.map((image) => ({ type: "image_url", image_url: { url: dataUrl(image) } }));
  return [{ role: first.role, content: [{ type: "text", text: first.content }, ...parts] }, ...rest];
}

/** Many models read only text. A refusal that names no cause is put down to the images once nothing else is left. */
function refusesImages(error: unknown, hasPlainerFormat: boolean): boolean {
  const refusal = refusalOf(error);
  if (!refusal) return false;
  if (refusal.status === 413 || /image|vision|multi-?modal/i.test(refusal.body)) return true;
  return !hasPlainerFormat && mayLackFormat(error);
}

/** Servers word this refusal in many ways, and it costs nothing, so any bad request without a known cause counts. */
function mayLackFormat(error: unknown): boolean {
  const refusal = refusalOf(error);
  if (!refusal) return false;
  const isUnexplained = [400, 422].includes(refusal.status) && (error as AgentError).kind === "misconfigured";
  return isUnexplained || /response_format|json_schema|json_object/.test(refusal.body);
}

function replyOf(completion: Json): string {
  const refusal = textAt(completion, "choices.0.message.refusal");
  if (refusal) throw new AgentError("invalid_answer", `The model refused: ${refusal}`);
  const reply = textAt(completion, "choices.0.message.content") ??
    listAt(completion, "choices.0.message.content").map((part) => textAt(part, "text") ?? "").join("");
  const finish = textAt(completion, "choices.0.finish_reason");
  if (finish === "content_filter") throw new AgentError("invalid_answer", "The service's content filter stopped it.");
  // In JSON mode, some models follow a whole answer with white space until they reach the limit.
  if (finish === "length" && !parseObject(reply)) {
    const tokens = countAt(completion, "usage.completion_tokens");
    throw new AgentError("answer_cut_off", `finish_reason was "length"${tokens ? `, after ${tokens} tokens` : ""}.`);
  }
  return reply;
}
