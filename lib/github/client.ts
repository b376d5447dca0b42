/** Octokit, with a deadline on every request, bounded retries, and errors that name the fix. */

import { Octokit } from "@octokit/rest";
import { Failure } from "../stops.ts";
import { detail, type Message, message } from "../wording.ts";

export interface Connection {
  readonly token: string;
  readonly apiUrl: string;
  readonly graphqlUrl: string;
  readonly serverUrl: string;
  /** `owner/name` */
  readonly repository: string;
  readonly botLogin: string;
  readonly timeoutMs: number;
}

/** `unsure`: no clear answer came, so a write may or may not have been stored. `refused`: GitHub said no. */
type Fault = "unsure" | "limited" | "gone" | "refused" | "token";

export class GitHubError extends Failure {
  override readonly name = "GitHubError";

  constructor(readonly fault: Fault, readonly status: number, readonly report: string, reason: Message) {
    super(reason);
  }
}

export function isFault(error: unknown, ...faults: Fault[]): error is GitHubError {
  return error instanceof GitHubError && faults.includes(error.fault);
}

/** Resolves to `undefined` where the request failed in one of these ways. */
export async function tolerate<T>(request: Promise<T>, ...faults: Fault[]): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (isFault(error, ...faults)) return undefined;
    throw error;
  }
}

/**
 * A write that got no clear answer may have been stored, and one that got a 404 may have had nothing left to do. Then
 * a look decides, and `undefined` stands for the answer.
 */
export async function ensure<T>(write: Promise<T>, isDone: () => Promise<boolean>): Promise<T | undefined> {
  try {
    return await write;
  } catch (error) {
    if (isFault(error, "gone", "unsure") && await isDone()) return undefined;
    throw error;
  }
}

const ATTEMPTS = 3;
const MINUTE_MS = 60_000;
/** GitHub allows 80 content-creating requests a minute. Only a batch comes near that. */
const WRITES_PER_MINUTE = 70;
/** Repeating one of these makes a second comment, review or pull request. */
const CREATES = /^POST .*\/(comments|replies|reviews|pulls)$/;

type Headers = Record<string, string | number | undefined>;

/**
 * Octokit's retry plugin is not used: it repeats a POST that may have been stored, and ignores `retry-after`.
 * https://docs.github.com/en/rest/using-the-rest-api/rate-limits-for-the-rest-api
 */
export class Client {
  readonly octokit: Octokit;
  readonly repo: { owner: string; repo: string };
  /** Requests left this hour, as of the last answer. */
  remaining = Infinity;
  /** After one request has used all its attempts, later ones get one each, so that an outage ends the run soon. */
  #down = false;
  readonly #writes: number[] = [];

  constructor(readonly connection: Connection) {
    const [owner, repo] = connection.repository.split("/");
    this.repo = { owner, repo };
    const quiet = (): void => {};
    this.octokit = new Octokit({
      auth: connection.token || undefined,
      baseUrl: connection.apiUrl,
      userAgent: "ozma",
      log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
      request: { fetch: (url: string, init: RequestInit) => fetchWhole(url, init, connection.timeoutMs) },
    });
    this.octokit.hook.wrap("request", async (send, options) => {
      const route = `${options.method} ${new URL(this.octokit.request.endpoint.parse(options).url).pathname}`;
      if (options.method !== "GET") await this.#pace();
      for (let attempt = 1;; attempt++) {
        try {
          const response = await send(options);
          if (response.status >= 300) throw Object.assign(new Error("Moved"), { status: response.status, response });
          this.#answered(response.headers);
          return response;
        } catch (thrown) {
          await this.#waitOrThrow(thrown, route, attempt);
        }
      }
    });
  }

  async graphql<T>(query: string, variables: Record<string, unknown>): Promise<T> {
    const { data: body } = await this.octokit.request({
      method: "POST",
      url: this.connection.graphqlUrl,
      query,
      variables,
    });
    // A node that the token may not see, such as another repository's issue, is null beside an error of its own.
    const problems: { type?: string; message: string; path?: unknown[] }[] = body?.errors ?? [];
    const problem = problems.find(({ type, path }) => type !== "FORBIDDEN" || path?.at(-2) !== "nodes");
    if (!problem && body?.data) return body.data;
    const status = { NOT_FOUND: 404, FORBIDDEN: 403, RATE_LIMITED: 429 }[problem?.type ?? ""] ?? 500;
    throw classify(status, {}, "POST /graphql", problem?.message ?? "The answer holds no data.");
  }

  /** Creates something at most once: after an unclear answer, `find` looks for it before another attempt. */
  async createOnce<T>(create: () => Promise<T>, find: () => Promise<T | undefined>): Promise<T> {
    for (let attempt = 1;; attempt++) {
      try {
        return await create();
      } catch (error) {
        if (!isFault(error, "unsure")) throw error;
        await this.#backOff(attempt);
        const stored = await find();
        if (stored !== undefined) return stored;
        if (attempt === ATTEMPTS) throw error;
      }
    }
  }

  #answered(headers: Headers): void {
    this.#down = false;
    const core = (headers["x-ratelimit-resource"] ?? "core") === "core";
    if (core && headers["x-ratelimit-remaining"] !== undefined) {
      this.remaining = Number(headers["x-ratelimit-remaining"]);
    }
  }

  async #waitOrThrow(thrown: unknown, route: string, attempt: number): Promise<void> {
    const { response, message: text } = thrown as { response?: { status: number; headers: Headers }; message: string };
    const error = classify(response?.status ?? 0, response?.headers ?? {}, route, text);
    // Search only ever adds to a shortlist, so it is not worth waiting for.
    if (route.includes("/search/")) throw error;
    // Callers act on a thing's absence, and GitHub can deny what it has only just stored. So it must say so twice.
    if (error.status === 404 && attempt === 1) return await this.#backOff(attempt);
    if (error.fault !== "limited" && (error.fault !== "unsure" || CREATES.test(route))) throw error;
    const waitMs = error.fault === "limited" ? rateLimitWait(response?.headers ?? {}) : 0;
    if (this.#down || attempt === ATTEMPTS || waitMs > MINUTE_MS) {
      this.#down = true;
      if (error.fault === "limited") this.remaining = 0;
      throw error;
    }
    await (waitMs ? sleep(waitMs) : this.#backOff(attempt));
  }

  #backOff(attempt: number): Promise<void> {
    return sleep(attempt * this.connection.timeoutMs / 30);
  }

  async #pace(): Promise<void> {
    if (this.#writes.length >= WRITES_PER_MINUTE) await sleep(this.#writes.shift()! + MINUTE_MS - Date.now());
    this.#writes.push(Date.now());
  }
}

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, Math.max(0, ms)));
}

/** Octokit reads a broken body as an empty one, and would follow a transferred issue into another repository. */
async function fetchWhole(url: string, init: RequestInit, timeoutMs: number): Promise<Response> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(new Error(`No answer within ${timeoutMs / 1000} s`)), timeoutMs);
  // When a reused connection drops, Deno sends the request again by itself. So a create gets a connection of its own.
  const client = CREATES.test(`${init.method} ${url}`) ? Deno.createHttpClient({ poolMaxIdlePerHost: 0 }) : undefined;
  try {
    const response = await fetch(url, { ...init, client, redirect: "manual", signal: deadline.signal });
    const body = await response.text();
    if (response.ok && body) JSON.parse(body);
    return Object.defineProperty(new Response(body || null, response), "url", { value: url });
  } finally {
    clearTimeout(timer);
    client?.close();
  }
}

function rateLimitWait(headers: Headers): number {
  if (headers["retry-after"] !== undefined) return Number(headers["retry-after"]) * 1000 || 0;
  if (headers["x-ratelimit-remaining"] === "0") {
    return Math.max(0, Number(headers["x-ratelimit-reset"]) * 1000 - Date.now()) || 0;
  }
  return MINUTE_MS;
}

function classify(status: number, headers: Headers, route: string, text: string): GitHubError {
  const report = `${route}: ${status || "no answer"} ${text.slice(0, 500)}`;
  const values = { detail_markdown: detail(report) };
  const error = (fault: Fault, reason: Message): GitHubError => new GitHubError(fault, status, report, reason);
  const limited = headers["retry-after"] !== undefined || headers["x-ratelimit-remaining"] === "0" ||
    /rate limit/i.test(text);
  if (status === 429 || (status === 403 && limited)) return error("limited", message("errors.rate_limit", values));
  if (status === 401) return error("token", message("errors.token", values));
  if (status === 403) {
    return error("refused", message("errors.permission", { ...values, permission: permissionFor(route) }));
  }
  const gone = status === 404 || status === 410 || (status >= 300 && status < 400);
  return error(gone ? "gone" : status >= 400 && status < 500 ? "refused" : "unsure", message("errors.github", values));
}

function permissionFor(route: string): string {
  const level = route.startsWith("GET") ? "read" : "write";
  // A pull request's conversation is served by the issues routes, but needs the other permission.
  return /\/(pulls|graphql)\b/.test(route) ? `pull-requests: ${level}` : `issues: ${level}, pull-requests: ${level}`;
}
