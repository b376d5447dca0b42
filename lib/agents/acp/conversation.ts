/** One session of an agent, and its turns. */

import type { ContentBlock, PromptResponse, SessionUpdate } from "@agentclientprotocol/sdk";
import type { AgentSettings } from "../../config/config.ts";
import { logActivity } from "../activity.ts";
import { AgentError, type AgentErrorKind, type Assignment, type Host, MAX_ANSWER_BYTES, type Usage } from "../agent.ts";
import { encodeImages, IMAGES_NOT_SHOWN } from "../images.ts";
import { type Conversation, type Lifetime, within } from "../lifetime.ts";
import { isBusy, Retries } from "../retries.ts";
import { countAt, valueAt } from "../streams.ts";
import { type Connection, throwFault, whileStarting } from "./connection.ts";
import { chooseOptions } from "./session_options.ts";
import type { ToolCalls } from "./tool_calls.ts";

const CANCEL_MS = 1000;
/** Some agents end their turn at a refusal. They are told the reason and asked to go on, this often for each prompt. */
const MAX_RESUMPTIONS = 10;

const EARLY_STOPS: Readonly<Record<string, [AgentErrorKind, string]>> = {
  max_tokens: ["answer_cut_off", "The agent stopped at its limit on tokens."],
  max_turn_requests: ["limit_reached", "The agent stopped at its limit on turns."],
  refusal: ["invalid_answer", "The model refused."],
  cancelled: ["cancelled", "The agent stopped the turn."],
};

export async function converse(
  connection: Connection,
  tools: ToolCalls,
  assignment: Assignment,
  settings: AgentSettings,
  host: Pick<Host, "log">,
  lifetime: Lifetime,
): Promise<Conversation> {
  const { agent } = connection;
  const started = agent.request("session/new", { cwd: assignment.workTree, mcpServers: [] });
  const session = await whileStarting(started, lifetime);
  await whileStarting(chooseOptions(agent, session, settings, assignment, host), lifetime);
  const { sessionId } = session;
  const retries = new Retries(settings, host);
  const withFirstPrompt = await imageBlocks(connection, assignment);
  const replyText = new ReplyText(host);
  let running: Promise<PromptResponse> | undefined;
  let tokens: Usage | undefined;
  let costUsd: number | undefined;

  connection.onUpdate = (update: SessionUpdate, from: string): void => {
    if (from !== sessionId) return;
    if (update.sessionUpdate === "agent_message_chunk" && update.content.type === "text") {
      if (replyText.add(update.content.text) > MAX_ANSWER_BYTES) lifetime.fail(new AgentError("answer_too_large"));
    } else if (update.sessionUpdate === "tool_call" || update.sessionUpdate === "tool_call_update") {
      replyText.pause();
      tools.update(update);
    } else if (update.sessionUpdate === "usage_update" && update.cost?.currency === "USD") {
      costUsd = update.cost.amount || undefined;
    }
  };
  lifetime.defer(async () => {
    if (!running) return;
    const stopped = Promise.all([running, agent.notify("session/cancel", { sessionId })]);
    await within<unknown>(CANCEL_MS, stopped, () => {});
  });

  async function turn(text: string): Promise<{ reply: string; stopReason: string }> {
    const prompt: ContentBlock[] = [{ type: "text", text }, ...withFirstPrompt.splice(0)];
    const attempt = (): Promise<PromptResponse> => {
      replyText.take();
      running = agent.request("session/prompt", { sessionId, prompt });
      return running.catch(throwFault).finally(() => running = undefined);
    };
    const response = await retries.run(attempt, lifetime.signal, isBusy);
    tokens = addTokens(tokens, valueAt(response, "usage"));
    await tools.settled();
    return { reply: replyText.take(), stopReason: response.stopReason };
  }

  return {
    async send(prompt) {
      for (let resumptions = 0;; resumptions++) {
        const earlierDenials = tools.denials;
        const { reply, stopReason } = await turn([...tools.takePendingNotes(), prompt].join("\n\n"));
        const stoppedAtRefusal = tools.denials > earlierDenials && !reply.includes("{") &&
          ["end_turn", "cancelled"].includes(stopReason);
        if (stoppedAtRefusal && resumptions < MAX_RESUMPTIONS) {
          prompt = "Go on with the task in another way.";
          continue;
        }
        if (Object.hasOwn(EARLY_STOPS, stopReason)) throw new AgentError(...EARLY_STOPS[stopReason]);
        return reply;
      }
    },
    usage: () => tokens && { ...tokens, ...costUsd && { costUsd } },
  };
}

/** What the agent says in one turn, which arrives a few words at a time. */
class ReplyText {
  #said = "";
  #unlogged = "";

  constructor(private readonly host: Pick<Host, "log">) {}

  /** Returns the length so far. */
  add(text: string): number {
    this.#unlogged += text;
    return this.#said.length + this.#unlogged.length;
  }

  pause(): void {
    if (!this.#unlogged) return;
    logActivity(this.host, "says", this.#unlogged);
    this.#said += `${this.#unlogged}\n`;
    this.#unlogged = "";
  }

  take(): string {
    this.pause();
    const said = this.#said;
    this.#said = "";
    return said;
  }
}

async function imageBlocks({ initialization }: Connection, { images = [] }: Assignment): Promise<ContentBlock[]> {
  if (images.length === 0) return [];
  if (!initialization.agentCapabilities?.promptCapabilities?.image) return [{ type: "text", text: IMAGES_NOT_SHOWN }];
  return (await encodeImages(images)).map(({ mediaType, base64 }) => ({
    type: "image",
    mimeType: mediaType,
    data: base64,
  }));
}

/** A turn's usage is no stable part of the protocol yet, though several agents send it. */
function addTokens(total: Usage | undefined, turn: unknown): Usage | undefined {
  if (!turn) return total;
  return {
    inputTokens: (total?.inputTokens ?? 0) + countAt(turn, "inputTokens"),
    outputTokens: (total?.outputTokens ?? 0) + countAt(turn, "outputTokens"),
  };
}
