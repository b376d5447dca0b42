/** Holds the model's key, so that the agent needs only a throwaway one that is worthless once the run ends. */

import { AgentError } from "./agent.ts";
import { routeUrl, type Service } from "./endpoints.ts";
import { refusalOf, request } from "./http.ts";
import type { Retries } from "./retries.ts";

/** Everything else stays behind: cookies, credentials, and the headers of a single hop. */
const REQUEST_HEADERS =
  /^(accept|content-(type|encoding)|user-agent|originator|(session|thread)-id|anthropic-.*|openai-beta|x-.*)$/;
const RESPONSE_HEADERS =
  /^(content-type|(x-)?request-id|x-(codex|ratelimit|reasoning)-.*|anthropic-ratelimit-.*|openai-model)$/;

/** For the agent's program, in case `agent.env` gives it a company's proxy. */
export const DIRECT_TO_KEY_PROXY = { NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1" };

export interface ProxyOptions {
  readonly service: Service;
  /** How the real key is presented. */
  readonly headers: Record<string, string>;
  /** The paths below `/v1` that may be posted to. The first is the one that the agent cannot work without. */
  readonly routes: readonly string[];
  readonly retries: Retries;
  /** Called when that route has failed for good. The proxy has already retried, so the agent need not. */
  readonly onFault: (error: AgentError) => void;
}

export interface KeyProxy {
  readonly origin: string;
  readonly key: string;
  close(): Promise<void>;
}

export function startKeyProxy({ service, headers, routes, retries, onFault }: ProxyOptions): KeyProxy {
  const key = `ozma-${crypto.randomUUID()}`;
  const closing = new AbortController();

  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, signal: closing.signal, onListen() {} },
    async (incoming) => {
      const { pathname, search } = new URL(incoming.url);
      const route = routes.find((route) => pathname === `/v1${route}`);
      const shown = incoming.headers.get("x-api-key") ?? incoming.headers.get("authorization")?.replace(/^Bearer /, "");
      if (!route || incoming.method !== "POST" || shown !== key || !["", "?beta=true"].includes(search)) {
        return refusal(403, "Ozma's key proxy forwards only the model's own routes.");
      }
      const url = routeUrl(service.url, route);
      if (search) url.searchParams.set("beta", "true");
      try {
        const call = {
          url,
          headers: { ...only(incoming.headers, REQUEST_HEADERS), ...headers },
          body: await incoming.arrayBuffer(),
          key: service.key,
          signal: closing.signal,
        };
        const response = await retries.run(() => request(call), closing.signal);
        return new Response(response.body && untilAborted(response.body, closing.signal), {
          status: response.status,
          headers: only(response.headers, RESPONSE_HEADERS),
        });
      } catch (error) {
        if (error instanceof AgentError && route === routes[0] && !agentMayMend(error, retries)) onFault(error);
        const refused = refusalOf(error);
        if (!refused) return refusal(502, "The model's service could not be reached.");
        return new Response(refused.body, {
          status: Math.max(400, refused.status),
          headers: { "content-type": "application/json" },
        });
      }
    },
  );
  return {
    origin: `http://127.0.0.1:${server.addr.port}`,
    key,
    close() {
      closing.abort();
      return server.finished;
    },
  };
}

/** An agent can leave a parameter out, or shorten a conversation that has grown. Only Ozma can shorten the prompt. */
function agentMayMend(error: AgentError, { hasWorked }: Retries): boolean {
  if (error.kind === "prompt_too_long") return hasWorked;
  return error.kind === "misconfigured" && [400, 422].includes(refusalOf(error)?.status ?? 0);
}

/** A body that is handed to the server as it is outlives its request's signal, and would keep the proxy from closing. */
function untilAborted(body: ReadableStream<Uint8Array>, signal: AbortSignal): ReadableStream<Uint8Array> {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  body.pipeTo(writable, { signal, preventAbort: true }).catch(() => writable.close()).catch(() => {});
  return readable;
}

function only(headers: Headers, names: RegExp): Record<string, string> {
  return Object.fromEntries([...headers].filter(([name]) => names.test(name) && name !== "x-api-key"));
}

function refusal(status: number, message: string): Response {
  return Response.json({ error: { message } }, { status });
}
