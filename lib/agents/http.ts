/** Requests to a model's service: bounded retries, and faults as `AgentError`s that never quote the key. */

import { AgentError, type AgentErrorKind } from "./agent.ts";
import { pause } from "./lifetime.ts";
import { type Json, MAX_MESSAGE_BYTES, parseObject, readText, textAt } from "./streams.ts";

/** The waits between tries, in milliseconds, before anything has been spent: a wrong set-up should show at once. */
export const BRIEF: readonly number[] = [250, 750, 2000];
/** The waits once work has been paid for. */
export const PATIENT: readonly number[] = [250, 750, 2000, 4000, 8000, 15000, 30000];
const MAX_ERROR_BYTES = 64 * 1024;
const MAX_DETAIL_CHARS = 1000;

export interface Call {
  readonly url: URL;
  readonly headers: Record<string, string>;
  /** A call with a body is a POST. */
  readonly body?: string | ArrayBuffer;
  readonly signal: AbortSignal;
  /** Removed from whatever the service says. */
  readonly key?: string;
  readonly waits: readonly number[];
  /** True if doing it twice would do harm. Only a 429, which shows that nothing was done, is then tried again. */
  readonly once?: boolean;
}

/** A refusal, read and cleaned of the key. */
export class HttpError extends AgentError {
  constructor(readonly status: number, readonly body: string, host: string) {
    const json = parseObject(body);
    const said = ["error.message", "error", "detail", "message"].map((path) => textAt(json, path)).find(Boolean);
    super(kindOfStatus(status), `${host} answered ${status}: ${(said ?? body).trim().slice(0, MAX_DETAIL_CHARS)}`);
  }
}

export function kindOfStatus(status: number): AgentErrorKind {
  if (status === 401 || status === 403) return "unauthorized";
  if (status === 402 || status === 429) return "rate_limited";
  return status >= 500 || status === 408 ? "unreachable" : "misconfigured";
}

/** A successful response. Anything else is an `HttpError`, an `unreachable`, or the signal's reason. */
export async function request(call: Call): Promise<Response> {
  let budget = call.waits.reduce((sum, wait) => sum + wait, 0) * 3;
  for (let attempt = 0;; attempt++) {
    const outcome = await attemptOnce(call);
    if (outcome instanceof Response) return outcome;
    const { error, retryAfter } = outcome;
    const passes = error.kind === "rate_limited"
      ? error instanceof HttpError && error.status === 429 && !error.body.includes("insufficient_quota")
      : error.kind === "unreachable" && !call.once;
    const wait = retryAfter ?? call.waits[attempt];
    if (!passes || attempt >= call.waits.length || (budget -= wait) < 0) throw error;
    await pause(wait, call.signal);
  }
}

export async function requestJson(call: Call): Promise<Json> {
  const response = await request({ ...call, headers: { "content-type": "application/json", ...call.headers } });
  const text = await readText(response.body, MAX_MESSAGE_BYTES).catch((error) => {
    throw unreachable(call, error);
  });
  if (text === undefined) throw new AgentError("answer_too_large");
  const json = parseObject(text);
  if (json) return json;
  throw new AgentError("misconfigured", `${call.url.host}${call.url.pathname} did not answer with a JSON object.`);
}

async function attemptOnce(call: Call): Promise<Response | { error: AgentError; retryAfter?: number }> {
  const { url, headers, body, signal } = call;
  try {
    // A redirect would carry the key to an address that nobody chose.
    const response = await fetch(url, { method: body ? "POST" : "GET", headers, body, signal, redirect: "manual" });
    if (response.ok) return response;
    const text = withoutKey(await readText(response.body, MAX_ERROR_BYTES) ?? "", call.key);
    const seconds = response.headers.get("retry-after") ?? "";
    return {
      error: new HttpError(response.status, text || response.statusText, url.host),
      retryAfter: /^\d+(\.\d+)?$/.test(seconds) ? Number(seconds) * 1000 : undefined,
    };
  } catch (error) {
    return { error: unreachable(call, error) };
  }
}

function unreachable({ url, key, signal }: Call, error: unknown): AgentError {
  signal.throwIfAborted();
  const { message, cause } = error as Error;
  // The query is left out: some gateways take a secret there.
  const said = (cause instanceof Error ? cause.message : message).replaceAll(url.href, url.origin + url.pathname);
  return new AgentError("unreachable", `${url.host}: ${withoutKey(said, key)}`);
}

export function withoutKey(text: string, key: string | undefined): string {
  return key ? text.replaceAll(key, "***") : text;
}
