/** Any server that speaks Chat Completions. It has no tools, so it serves the tasks that edit and run nothing. */

import type { AgentSettings } from "../config/config.ts";
import { logActivity } from "./activity.ts";
import { type Agent, AgentError, type Assignment, type Host, type Usage } from "./agent.ts";
import { canServe } from "./capabilities.ts";
import { openaiHeaders, routeUrl, type Service, serviceOf } from "./endpoints.ts";
import { BRIEF, HttpError, PATIENT, requestJson, withoutKey } from "./http.ts";
import { dataUrl, type EncodedImage, encodeImages } from "./images.ts";
import { type Conversation, openSession } from "./lifetime.ts";
import { countAt, type Json, listAt, textAt } from "./streams.ts";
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
        if (!canServe("openai", assignment.task)) {
          throw new AgentError("unsupported_task", `The openai back end has no tools for the ${assignment.task} task.`);
        }
        return chat(service, model, { ...assignment, signal }, host);
      }),
  };
}

async function chat(
  service: Service,
  model: string | undefined,
  assignment: Assignment,
  host: Host,
): Promise<Conversation> {
  const { schema, signal } = assignment;
  let images = await encodeImages(assignment.images);
  const allFormats = [
    { type: "json_schema", json_schema: { name: "answer", strict: true, schema: strictSchema(schema) } },
    { type: "json_object" },
    undefined,
  ];
  let formats = allFormats.slice();
  const messages: Message[] = [];
  let usage: Usage | undefined;

  async function complete(): Promise<Json> {
    try {
      return await requestJson({
        url: routeUrl(service.url, "/chat/completions"),
        headers: openaiHeaders(service),
        body: JSON.stringify({ model, messages: withImages(messages, images), response_format: formats[0] }),
        key: service.key,
        signal,
        waits: messages.length > 1 ? PATIENT : BRIEF,
      });
    } catch (error) {
      if (images.length > 0 && refusesImages(error, formats[0] !== undefined)) {
        host.log("The server refused the images; trying without them.");
        images = [];
        formats = allFormats.slice();
        messages[0].content += "\n\nThe images could not be shown to you. Say so if they matter to your answer.";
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
      const reply = replyOf(completion, service);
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
  if (!(error instanceof HttpError)) return false;
  if (error.status === 413 || /image|vision|multi-?modal/i.test(error.body)) return true;
  return !hasPlainerFormat && mayLackFormat(error);
}

/** Servers word this refusal in many ways, and a refused request costs nothing, so any bad request counts. */
function mayLackFormat(error: unknown): boolean {
  if (!(error instanceof HttpError)) return false;
  return [400, 422].includes(error.status) || /response_format|json_schema|json_object/.test(error.body);
}

function replyOf(completion: Json, { key }: Service): string {
  // OpenRouter reports a provider's failure inside a 200.
  const failure = textAt(completion, "error.message");
  if (failure) {
    const status = countAt(completion, "error.code") || 502;
    throw new HttpError(status, withoutKey(failure, key), "The model's provider");
  }
  const refusal = textAt(completion, "choices.0.message.refusal");
  if (refusal) throw new AgentError("invalid_answer", `The model refused: ${refusal}`);
  return textAt(completion, "choices.0.message.content") ??
    listAt(completion, "choices.0.message.content").map((part) => textAt(part, "text") ?? "").join("");
}
