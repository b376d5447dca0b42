/** Octokit, with a deadline on every request, bounded retries, and writes that go one after another. */

import { setTimeout as sleep } from "node:timers/promises";
import { Octokit } from "@octokit/rest";
import type { Message } from "../wording.ts";
import {
  askedWaitMs,
  attemptsFor,
  classify,
  type Fault,
  GitHubError,
  graphqlRefusal,
  type Headers,
  MINUTE_MS,
  type Refusal,
} from "./faults.ts";
import { Login } from "./login.ts";
import { LIMITS, Pace } from "./pace.ts";

export { GitHubError };

export interface Connection {
  readonly token: string;
  readonly apiUrl: string;
  readonly graphqlUrl: string;
  readonly serverUrl: string;
  /** `owner/name` */
  readonly repository: string;
  readonly botLogin: string;
  readonly timeoutMs: number;
  /** How many runs share the repository's limits. */
  readonly backlog?: { readonly shards: number };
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

/** Repeating one of these makes a second post, or takes the first reaction for another run's. */
const CREATES = /^POST .*\/(comments|replies|reviews|issues|pulls|reactions)$/;

/** A review has been seen to be stored in spite of a 422. */
function mayBeStored(error: GitHubError): boolean {
  return error.fault === "unsure" || (error.fault === "refused" && error.status === 422);
}

/** One request to GitHub, however often it is sent. */
interface Call {
  /** The method and the path. */
  readonly route: string;
  /** Each has an allowance of its own, and can be down while the others work. */
  readonly service: "core" | "search" | "graphql";
  readonly writes: boolean;
}

type Answer = { status: number; headers: Headers; data: unknown };

/** Octokit's retry plugin is not used: it repeats a POST that may have been stored, and ignores `retry-after`. */
export class Client {
  readonly octokit: Octokit;
  readonly repo: { owner: string; repo: string };
  readonly login: Login = new Login(this);
  /** Requests left this hour, as of the last answer. */
  remaining = Infinity;
  /** After one request has used all its attempts, later ones get one each, so that an outage ends the run soon. */
  readonly #down = new Set<Call["service"]>();
  readonly #paces: Record<keyof typeof LIMITS, Pace>;
  #lastWrite: Promise<unknown> = Promise.resolve();

  /** @param settleFor is told whenever a lasting refusal makes Ozma do less than it meant to */
  constructor(readonly connection: Connection, readonly settleFor: (less: Message) => void = () => {}) {
    const [owner, repo] = connection.repository.split("/");
    this.repo = { owner, repo };
    const shards = connection.backlog?.shards ?? 1;
    this.#paces = {
      writesPerMinute: new Pace(LIMITS.writesPerMinute / shards, MINUTE_MS),
      writesPerHour: new Pace(LIMITS.writesPerHour / shards, 60 * MINUTE_MS),
      searchesPerMinute: new Pace(LIMITS.searchesPerMinute / shards, MINUTE_MS),
    };
    const quiet = (): void => {};
    this.octokit = new Octokit({
      auth: connection.token || undefined,
      baseUrl: connection.apiUrl,
      userAgent: "ozma",
      log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
      request: { fetch: (url: string, init: RequestInit) => fetchWhole(url, init, connection.timeoutMs) },
    });
    this.octokit.hook.wrap("request", (send, options) => {
      const call = this.#describe(options.method, this.octokit.request.endpoint.parse(options).url, options.query);
      const persist = () => this.#persist(call, async () => await send(options));
      if (!call.writes) return persist();
      // Of two writes that are under way at once, GitHub may apply either first.
      const written = this.#lastWrite.then(persist);
      this.#lastWrite = written.catch(() => {});
      return written;
    });
  }

  /** Waiting for the hour to pass would cost a runner's time, so a batch of work stops before these are used up. */
  get writesLeft(): number {
    return this.#paces.writesPerHour.room();
  }

  async graphql<T>(query: string, variables: Record<string, unknown>): Promise<T> {
    const answer = await this.octokit.request({ method: "POST", url: this.connection.graphqlUrl, query, variables });
    return answer.data.data;
  }

  /** Creates something at most once: if it may have been stored, `find` looks for it before another attempt. */
  async createOnce<T>(create: () => Promise<T>, find: () => Promise<T | undefined>): Promise<T> {
    for (let attempt = 1;; attempt++) {
      try {
        return await create();
      } catch (error) {
        if (!(error instanceof GitHubError && mayBeStored(error))) throw error;
        await sleep(this.#backOffMs(attempt));
        const stored = await find();
        if (stored !== undefined) return stored;
        if (attempt >= attemptsFor(error)) throw error;
      }
    }
  }

  #describe(method: string, url: string, query: unknown): Call {
    const { apiUrl, graphqlUrl } = this.connection;
    const route = `${method} ${new URL(url).pathname}`;
    if (url === graphqlUrl) return { route, service: "graphql", writes: /^\s*mutation\b/.test(String(query)) };
    return { route, service: url.startsWith(`${apiUrl}/search/`) ? "search" : "core", writes: method !== "GET" };
  }

  async #persist<T extends Answer>(call: Call, send: () => Promise<T>): Promise<T> {
    const faults: Fault[] = [];
    while (true) {
      await this.#pace(call);
      const outcome = await exchange(call, send);
      if ("refusal" in outcome) {
        await sleep(this.#pauseOrThrow(call, outcome.refusal, faults));
        continue;
      }
      this.#down.delete(call.service);
      const left = outcome.answer.headers["x-ratelimit-remaining"];
      if (call.service === "core" && left !== undefined) this.remaining = Number(left);
      return outcome.answer;
    }
  }

  async #pace({ service, writes }: Call): Promise<void> {
    if (service === "search") await this.#paces.searchesPerMinute.wait();
    if (!writes) return;
    await this.#paces.writesPerMinute.wait();
    this.#paces.writesPerHour.reserve();
  }

  /**
   * How long to wait before the request is sent again. Throws if the refusal is a lasting one.
   * @param faults those met so far, to which this one is added: only repeats of one kind make it lasting
   */
  #pauseOrThrow({ route, service }: Call, refusal: Refusal, faults: Fault[]): number {
    const error = classify(route, refusal);
    faults.push(error.fault);
    const attempt = faults.filter((fault) => fault === error.fault).length;
    if (CREATES.test(route) && mayBeStored(error)) throw error;
    const isOutage = error.fault === "unsure" || error.fault === "limited";
    const backOffMs = this.#backOffMs(attempt);
    const pauseMs = error.fault === "limited" ? askedWaitMs(refusal) ?? 2 * backOffMs : backOffMs;
    // Somebody waits for a new issue's triage, to which a search only adds. Nobody waits for a backlog.
    const isHurried = service === "search" && !this.connection.backlog;
    const isTooLong = pauseMs > (isHurried ? this.connection.timeoutMs : MINUTE_MS);
    const isLasting = attempt >= attemptsFor(error) || isTooLong || (isOutage && this.#down.has(service));
    if (!isLasting) return pauseMs;
    if (isOutage) this.#down.add(service);
    if (error.fault === "limited" && service === "core") this.remaining = 0;
    throw error;
  }

  #backOffMs(attempt: number): number {
    return attempt * this.connection.timeoutMs / 30;
  }
}

async function exchange<T extends Answer>(
  { service }: Call,
  send: () => Promise<T>,
): Promise<{ answer: T } | { refusal: Refusal }> {
  try {
    const answer = await send();
    const { status, headers, data } = answer;
    if (status >= 300) return { refusal: { status, headers, text: "Moved" } };
    const refusal = service === "graphql" && graphqlRefusal(Object(data), headers);
    return refusal ? { refusal } : { answer };
  } catch (thrown) {
    const { response, message: text } = thrown as { response?: Answer; message: string };
    return { refusal: { status: response?.status ?? 0, headers: response?.headers ?? {}, text } };
  }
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
