/** A channel to an app server that is already running. */

import type { AgentSettings } from "../../config/config.ts";
import { AgentError } from "../agent.ts";
import type { Service } from "../endpoints.ts";
import { kindOfStatus } from "../faults.ts";
import { withoutKey } from "../http.ts";
import { type Lifetime, START_MS, within } from "../lifetime.ts";
import { type Json, MAX_MESSAGE_BYTES, parseObject } from "../streams.ts";
import type { Channel } from "./rpc.ts";

export async function connect(
  { url, key }: Service,
  auth: AgentSettings["url_auth"],
  lifetime: Lifetime,
): Promise<Channel> {
  const address = new URL(url);
  if (key && auth === "query") address.searchParams.set("token", key);
  const headers: Record<string, string> = key && auth === "header" ? { authorization: `Bearer ${key}` } : {};
  const socket = new WebSocket(address, { headers });
  const closed = new Promise<void>((resolve) => socket.addEventListener("close", () => resolve()));
  lifetime.defer(() => {
    socket.close();
    return within(1000, closed, () => {});
  });

  socket.onerror = (event) => {
    const said = withoutKey((event as ErrorEvent).message ?? "", key);
    const status = /status code:? (\d{3})/i.exec(said)?.[1];
    lifetime.fail(new AgentError(status ? kindOfStatus(Number(status)) : "unreachable", `${url.host}: ${said}`));
  };
  const messages = new ReadableStream<Json>({
    start(controller) {
      socket.onclose = () => controller.error(new AgentError("unreachable", `${url.host} closed the connection.`));
      socket.onmessage = ({ data }) => {
        if (typeof data !== "string") return;
        if (data.length > MAX_MESSAGE_BYTES) return lifetime.fail(new AgentError("answer_too_large"));
        const message = parseObject(data);
        if (message) controller.enqueue(message);
      };
    },
  });
  await within(START_MS, lifetime.until(new Promise((resolve) => socket.onopen = resolve)), () => {
    throw new AgentError("unreachable", `${url.host} did not answer.`);
  });
  return { messages, send: (text) => socket.readyState === WebSocket.OPEN && socket.send(text) };
}
