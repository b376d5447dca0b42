/** The fixture GitHub's API, on loopback. */

import { answer, refusalReply } from "./api/api.ts";
import type { Routes } from "./api/route.ts";
import type { Store } from "./model/store.ts";

export class FixtureServer implements AsyncDisposable {
  /** Set it before the first request. */
  store?: Store;
  wasReached = false;
  #lastResponse: Promise<unknown> = Promise.resolve();

  // One request at a time, so that each sees the whole of the one before.
  readonly #http = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const response = this.#lastResponse.then(() => this.#respond(request));
    this.#lastResponse = response;
    return response;
  });
  readonly url = `http://127.0.0.1:${this.#http.addr.port}`;

  /** @param routes by default, the fixture's own */
  constructor(private readonly routes?: Routes) {}

  async #respond(request: Request): Promise<Response> {
    this.wasReached = true;
    const store = this.store!;
    const { pathname: path, searchParams } = new URL(request.url);
    const query = Object.fromEntries(searchParams);
    const sent = { method: request.method, path, query, body: await request.json().catch(() => undefined) };
    const { status, body, headers } = await answer(store, sent, this.routes).catch(refusalReply);
    const init = { status, headers: { ...headers, date: new Date(store.now()).toUTCString() } };
    return body === undefined || typeof body === "string" ? new Response(body, init) : Response.json(body, init);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#http.shutdown();
  }
}
