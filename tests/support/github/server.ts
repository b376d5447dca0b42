/** The tests' server, with its log, latency and faults. On node:http, because Deno.serve cannot drop a connection. */

import { Buffer } from "node:buffer";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import type { Reply } from "../../../lib/dry_run/github/api/route.ts";

export interface LoggedRequest {
  readonly kind: "rest" | "graphql" | "git";
  readonly method: string;
  /** As sent, with its percent escapes. */
  readonly path: string;
  readonly query: Record<string, string>;
  readonly headers: Record<string, string>;
  /** Parsed JSON; the text if it is not JSON; bytes for git. */
  readonly body: unknown;
  /** Anything but a read: a REST write, a GraphQL mutation or a git push. */
  readonly writes: boolean;
  /** `started` and `ended` are places in one sequence, not times. */
  readonly started: number;
  ended?: number;
  /** Absent if no reply was sent. */
  status?: number;
  response?: unknown;
  /** An interceptor, not the fixture, decided the outcome. */
  intercepted?: boolean;
}

/** A reply to send instead, a dropped connection, a reply that never comes, or nothing to let the fixture answer. */
export type Interception = Reply | "drop" | "hang" | undefined | void;

/** `proceed` has the fixture handle the request, once, and gives its reply without sending it. */
export type Interceptor = (
  request: LoggedRequest,
  proceed: () => Promise<Reply>,
) => Interception | Promise<Interception>;

export interface Backend {
  answer(request: LoggedRequest): Promise<Reply>;
  latencyMs(): number;
}

export class Server {
  readonly requests: LoggedRequest[] = [];
  readonly #interceptors = new Set<Interceptor>();
  readonly #sockets = new Set<Socket>();
  readonly #closing = new AbortController();
  readonly #http = createServer();
  #sequence = 0;

  /** Returns the server's address. */
  async listen(): Promise<string> {
    this.#http.on("connection", (socket) => {
      this.#sockets.add(socket);
      socket.on("close", () => this.#sockets.delete(socket));
    });
    await new Promise<void>((resolve, reject) => this.#http.once("error", reject).listen(0, "127.0.0.1", resolve));
    return `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`;
  }

  serve(backend: Backend): void {
    this.#http.on("request", (incoming, outgoing) => {
      const chunks: Uint8Array[] = [];
      incoming.on("data", (chunk) => chunks.push(chunk));
      // An interceptor that throws is a fault of the test, and surfaces as an unhandled rejection.
      incoming.on("end", () => this.#respond(backend, toRequest(incoming, chunks, ++this.#sequence), outgoing));
    });
  }

  /** The first interceptor to return something decides. Returns a function that removes this one. */
  intercept(interceptor: Interceptor): () => void {
    this.#interceptors.add(interceptor);
    return () => void this.#interceptors.delete(interceptor);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    const closed = new Promise((resolve) => this.#http.close(resolve));
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }

  async #respond(backend: Backend, request: LoggedRequest, outgoing: ServerResponse): Promise<void> {
    this.requests.push(request);
    const { signal } = this.#closing;
    if (backend.latencyMs()) await delay(backend.latencyMs(), undefined, { signal }).catch(() => {});
    let own: Promise<Reply> | undefined;
    const proceed = (): Promise<Reply> =>
      signal.aborted ? Promise.resolve({ status: 503 }) : own ??= backend.answer(request);
    let outcome: Interception = undefined;
    for (const interceptor of [...this.#interceptors]) outcome ??= await interceptor(request, proceed);
    if (outcome && outcome !== await own) request.intercepted = true;
    outcome ||= await proceed();
    if (outcome === "hang" || signal.aborted) return;
    request.ended = ++this.#sequence;
    if (outcome === "drop") return void outgoing.socket?.destroy();

    const { status, body, headers } = outcome;
    const raw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const sent = raw ? body : JSON.stringify(body);
    request.status = status;
    request.response = raw ? body : JSON.parse(sent as string);
    outgoing.writeHead(status, { ...(!raw && { "content-type": "application/json; charset=utf-8" }), ...headers });
    outgoing.end(sent);
  }
}

function toRequest(incoming: IncomingMessage, chunks: Uint8Array[], started: number): LoggedRequest {
  const { pathname: path, searchParams } = new URL(`http://fixture${incoming.url}`);
  const { method = "GET" } = incoming;
  const query = Object.fromEntries(searchParams);
  const headers = Object.fromEntries(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]));
  const common = { method, path, query, headers, started };
  const bytes = Buffer.concat(chunks);
  if (/^\/[^/]+\/[^/]+\/(info\/refs|git-(upload|receive)-pack)$/.test(path)) {
    return { ...common, kind: "git", body: bytes, writes: path.endsWith("git-receive-pack") };
  }
  const body = bytes.length ? parseJson(bytes.toString()) : undefined;
  if (path !== "/graphql") return { ...common, kind: "rest", body, writes: method !== "GET" };
  return { ...common, kind: "graphql", body, writes: /^\s*mutation\b/.test(Object(body).query) };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The longest chain of API requests in which each began after the one before had ended. Needs some latency. */
export function roundTrips(requests: readonly LoggedRequest[]): number {
  let chain = 0;
  let chainEnd = 0;
  const finished = requests.flatMap(({ kind, started, ended }) => kind !== "git" && ended ? [{ started, ended }] : []);
  for (const { started, ended } of finished.sort((a, b) => a.ended - b.ended)) {
    if (started > chainEnd) [chain, chainEnd] = [chain + 1, ended];
  }
  return chain;
}
