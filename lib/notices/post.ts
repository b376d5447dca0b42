import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";

/** `passing`: the service did not take the notice, and may next time. `unsure`: it may have posted it. */
export type FailureKind = "lasting" | "passing" | "unsure";

/**
 * Why a notice did not arrive, and the fix. The message goes to a public log, so it holds only our own words and
 * numbers: a server's reply or a network error can repeat the URL, which is itself a credential.
 */
export class Undelivered extends Error {
  constructor(cause: string, fix: string, readonly kind: FailureKind = "lasting") {
    super(`${cause}. ${fix}`);
  }
}

export interface Patience {
  timeoutMs: number;
  /** The pause before each retry. */
  pausesMs: readonly number[];
  /** A service that asks for a longer pause is given up on. */
  longestPauseMs: number;
}

export const BRIEF: Patience = { timeoutMs: 5000, pausesMs: [1000, 2000], longestPauseMs: 5000 };

/** Where one entry's notice goes. */
export interface Destination {
  url: URL;
  /** The value of the variable that one of the entry's `*_env` keys names. */
  value(name: string | undefined): string;
  patience: Patience;
}

export interface Reply {
  status: number;
  headers: Headers;
  body: string;
}

interface Post<Result> {
  url: URL;
  headers?: Record<string, string>;
  body: string;
  /** Whether the service can be sent this twice and still post once. */
  repeatable?: boolean;
  /** Throws `Undelivered` unless the service accepted the request. */
  read(reply: Reply): Result;
}

const REPLY_BYTES = 64 * 1024;

/** Posts JSON, and again while the failure may pass, a second post is ruled out, and patience lasts. */
export async function post<Result>(request: Post<Result>, patience: Patience): Promise<Result> {
  for (let attempt = 0;; attempt++) {
    let reply: Reply | undefined;
    try {
      reply = await exchange(request, patience.timeoutMs);
      return request.read(reply);
    } catch (error) {
      const kind = error instanceof Undelivered ? error.kind : "lasting";
      const mayRepeat = kind === "passing" || (kind === "unsure" && request.repeatable);
      if (!mayRepeat || attempt === patience.pausesMs.length) throw error;
      const asked = askedPauseMs(reply?.headers);
      if (asked > patience.longestPauseMs) throw error;
      await sleep(Math.max(asked, patience.pausesMs[attempt]));
    }
  }
}

/** The failure that a reply's status alone shows. */
export function statusFailure({ status }: Reply): Undelivered {
  const cause = `the server answered HTTP ${status}`;
  if (status === 429) {
    return new Undelivered(`${cause}, a rate limit`, "Choose fewer workflows or outcomes.", "passing");
  }
  if (status === 408 || status === 503) return new Undelivered(cause, "Check that the service is up.", "passing");
  if (status >= 500) return new Undelivered(cause, "Check that the service is up.", "unsure");
  if (status >= 400) return new Undelivered(cause, "Check the entry's URL and secret.");
  if (status >= 300) return new Undelivered(`${cause}, a redirect, which is not followed`, "Give the final URL.");
  return new Undelivered(`${cause}, but not as this service does`, "Check the entry's type and URL.");
}

async function exchange({ url, headers, body }: Post<unknown>, timeoutMs: number): Promise<Reply> {
  // When a reused connection drops, Deno sends the request again by itself. So each gets a connection of its own.
  using client = Deno.createHttpClient({ poolMaxIdlePerHost: 0 });
  try {
    const response = await fetch(url, {
      client,
      method: "POST",
      headers: { "content-type": "application/json; charset=utf-8", "user-agent": "ozma", ...headers },
      body,
      // A redirect would carry the signed body, or an app's secret, to a host that nobody chose.
      redirect: "manual",
      signal: AbortSignal.timeout(timeoutMs),
    });
    let bytes = Buffer.alloc(0);
    for await (const chunk of response.body ?? []) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length >= REPLY_BYTES) break;
    }
    return { status: response.status, headers: response.headers, body: bytes.toString() };
  } catch (error) {
    throw networkFailure(error, timeoutMs);
  }
}

function networkFailure(error: unknown, timeoutMs: number): Undelivered {
  if (error instanceof Deno.errors.NotCapable) {
    return new Undelivered("Deno may not reach the host", "Add the host to --allow-net.");
  }
  const fix = "Check the entry's URL, and that the runner can reach it.";
  if (error instanceof DOMException && error.name === "TimeoutError") {
    return new Undelivered(`no answer came within ${timeoutMs / 1000} s`, fix, "unsure");
  }
  const detail = error instanceof Error ? `${error.message} ${error.cause}` : "";
  if (/invalid peer certificate/i.test(detail)) {
    return new Undelivered("the server's certificate is not trusted", "Renew it, or have the runner trust its issuer.");
  }
  if (/dns error/i.test(detail)) return new Undelivered("the host was not found", fix, "passing");
  const neverConnected = /\(Connect\)|connect error/i.test(detail);
  return new Undelivered("the connection failed", fix, neverConnected ? "passing" : "unsure");
}

function askedPauseMs(headers: Headers | undefined): number {
  // Feishu's gateway has a header of its own, in seconds. Retry-After is seconds or a date.
  const asked = headers?.get("retry-after") ?? headers?.get("x-ogw-ratelimit-reset") ?? "0";
  return (Number.isNaN(Number(asked)) ? Date.parse(asked) - Date.now() : Number(asked) * 1000) || 0;
}
