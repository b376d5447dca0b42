/** Requests to a model's service, with faults as `AgentError`s that never quote the key. */

import { AgentError } from "./agent.ts";
import { kindOfStatus, serviceFault } from "./faults.ts";
import { mayPass, RetryAfter } from "./retries.ts";
import { type Json, MAX_MESSAGE_BYTES, parseObject, readText, textAt } from "./streams.ts";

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
}

/** A service's refusal, cleaned of the key. */
export interface Refusal {
  readonly status: number;
  readonly body: string;
}

/** The refusal behind an error, if it came from one. */
export function refusalOf(error: unknown): Refusal | undefined {
  return error instanceof AgentError ? error.cause as Refusal | undefined : undefined;
}

export function refusalError(refusal: Refusal, host: string, retryAfterSeconds?: number): AgentError {
  const { status, body } = refusal;
  const json = parseObject(body);
  const said = ["error.message", "error", "detail", "message"].map((path) => textAt(json, path)).find(Boolean) ?? body;
  const detail = `${host} answered ${status}: ${said.trim().slice(0, MAX_DETAIL_CHARS)}`;
  const fault = serviceFault(kindOfStatus(status), detail, body);
  const error = retryAfterSeconds !== undefined && mayPass(fault) ? new RetryAfter(fault, retryAfterSeconds) : fault;
  return Object.assign(error, { cause: refusal });
}

/** One try. Gives a successful response, or throws an `AgentError`. */
export async function request(call: Call): Promise<Response> {
  const { url, headers, body, signal } = call;
  const failed = (error: unknown): never => throwUnreachable(call, error);
  // A redirect would carry the key to an address that nobody chose.
  const response = await fetch(url, { method: body ? "POST" : "GET", headers, body, signal, redirect: "manual" })
    .catch(failed);
  if (response.ok) return response;
  const text = withoutKey(await readText(response.body, MAX_ERROR_BYTES).catch(failed) ?? "", call.key);
  const refusal = { status: response.status, body: text || response.statusText };
  throw refusalError(refusal, url.host, retryAfterSeconds(response.headers));
}

/** One try. */
export async function requestJson(call: Call): Promise<Json> {
  const response = await request({ ...call, headers: { "content-type": "application/json", ...call.headers } });
  const text = await readText(response.body, MAX_MESSAGE_BYTES).catch((error) => throwUnreachable(call, error));
  if (text === undefined) throw new AgentError("answer_too_large");
  const json = parseObject(text);
  if (json) return json;
  throw new AgentError("misconfigured", `${call.url.host}${call.url.pathname} did not answer with a JSON object.`);
}

/** `Retry-After` holds seconds or a date. OpenAI and Azure also give milliseconds. */
function retryAfterSeconds(headers: Headers): number | undefined {
  const isNumber = (text: string): boolean => /^\d+(\.\d+)?$/.test(text);
  const [milliseconds, value] = [headers.get("retry-after-ms") ?? "", headers.get("retry-after") ?? ""];
  if (isNumber(milliseconds)) return Number(milliseconds) / 1000;
  if (isNumber(value)) return Number(value);
  const time = Date.parse(value);
  return Number.isNaN(time) ? undefined : Math.max(0, Math.ceil((time - Date.now()) / 1000));
}

function throwUnreachable({ url, key, signal }: Call, error: unknown): never {
  signal.throwIfAborted();
  const { message, cause } = error as Error;
  // The query is left out: some gateways take a secret there.
  const said = (cause instanceof Error ? cause.message : message).replaceAll(url.href, url.origin + url.pathname);
  throw new AgentError("unreachable", `${url.host}: ${withoutKey(said, key)}`);
}

export function withoutKey(text: string, key: string | undefined): string {
  return key ? text.replaceAll(key, "***") : text;
}
