/** The connection to an agent's process: what Ozma serves on it, and how its requests fail. */

import { client, PROTOCOL_VERSION, RequestError } from "@agentclientprotocol/sdk";
import type { AnyMessage, ClientContext, InitializeResponse, SessionUpdate } from "@agentclientprotocol/sdk";
import { AgentError } from "../agent.ts";
import { type AgentProcess, exitError } from "../agent_process.ts";
import { kindOfStatus, serviceFault } from "../faults.ts";
import { type Lifetime, within } from "../lifetime.ts";
import { jsonLines } from "../streams.ts";
import { readFile, writeFile } from "./files.ts";
import { needsMissingFilesEmpty } from "./known_agents.ts";
import type { ToolCalls } from "./tool_calls.ts";

/** A launcher such as npx may download the agent first. */
const START_MS = 180_000;
const AUTH_REQUIRED = -32000;
const MAX_DETAIL_CHARS = 1000;

export interface Connection {
  readonly agent: ClientContext;
  readonly initialization: InitializeResponse;
  onUpdate: (update: SessionUpdate, sessionId: string) => void;
}

export async function connect(
  program: string,
  process: AgentProcess,
  tools: ToolCalls,
  lifetime: Lifetime,
): Promise<Connection> {
  async function* messages(): AsyncGenerator<AnyMessage> {
    try {
      for await (const message of jsonLines(process.output)) {
        if (message.jsonrpc) yield message as AnyMessage;
      }
      lifetime.fail(exitError(program, await process.exit));
    } catch (error) {
      lifetime.fail(error);
    }
  }
  const stream = {
    readable: ReadableStream.from(messages()),
    writable: new WritableStream<AnyMessage>({ write: (message) => process.write(JSON.stringify(message) + "\n") }),
  };

  let connection: Connection | undefined = undefined;
  const { agent } = client({ name: "ozma" })
    .onNotification("session/update", ({ params }) => connection?.onUpdate(params.update, params.sessionId))
    .onRequest("session/request_permission", ({ params }) => tools.answerPermission(params))
    .onRequest(
      "fs/read_text_file",
      ({ params }) => readFile(params, tools, needsMissingFilesEmpty(connection?.initialization.agentInfo?.name)),
    )
    .onRequest("fs/write_text_file", ({ params }) => writeFile(params, tools))
    .connect(stream);

  const request = agent.request("initialize", {
    protocolVersion: PROTOCOL_VERSION,
    clientInfo: { name: "ozma", title: "Ozma", version: "1" },
    clientCapabilities: { fs: { readTextFile: true, writeTextFile: true } },
  });
  const initialization = await whileStarting(request, lifetime);
  if (initialization.protocolVersion !== PROTOCOL_VERSION) {
    const versions = `version ${initialization.protocolVersion} of the protocol, and Ozma speaks ${PROTOCOL_VERSION}`;
    throw new AgentError("misconfigured", `${program} speaks ${versions}.`);
  }
  return connection = { agent, initialization, onUpdate() {} };
}

/** Waits for a request that involves no model. */
export function whileStarting<T>(answer: Promise<T>, lifetime: Lifetime): Promise<T> {
  return within(START_MS, lifetime.until(answer.catch(throwFault)), () => {
    const advice = "agent.command needs the argument that starts that mode, such as --acp.";
    throw new AgentError("misconfigured", `The program did not answer in the Agent Client Protocol. ${advice}`);
  });
}

/** Agents put their model's failure in the error's code, its message or its data. */
export function throwFault(error: unknown): never {
  if (!(error instanceof RequestError)) throw error;
  const { code, message, data } = error;
  const said = [message, data && JSON.stringify(data)].filter(Boolean).join("\n").slice(0, MAX_DETAIL_CHARS);
  // The code is also JSON-RPC's first for any failure of a server.
  if (code === AUTH_REQUIRED && /auth|log ?in|sign.?in|key|credential/i.test(said)) {
    throw new AgentError("needs_sign_in", said);
  }
  const status = code >= 400 && code < 600 ? code : Number(/\b(?:status|code)\D{0,8}([45]\d\d)\b/i.exec(said)?.[1]);
  throw serviceFault(status ? kindOfStatus(status) : "crashed", said);
}
