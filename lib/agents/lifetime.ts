/** What a session holds, and the first fault, which ends it. */

import { AgentError, type Session } from "./agent.ts";

/** How long a program or a server may take to answer a request that involves no model. */
export const START_MS = 30_000;

export class Lifetime {
  readonly #controller = new AbortController();
  readonly #cleanups: (() => unknown)[] = [];
  #closed: Promise<void> = Promise.resolve();

  /** Aborted, with an `AgentError`, once the session has failed or is closed. */
  readonly signal = this.#controller.signal;

  constructor(outer: AbortSignal) {
    if (outer.aborted) this.fail(outer.reason);
    outer.addEventListener("abort", () => this.fail(outer.reason), { signal: this.signal });
  }

  /** Cleanups run last first. One that arrives after the end runs at once. */
  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
    if (this.signal.aborted) this.#drain();
  }

  fail(error: unknown): void {
    if (this.signal.aborted) return;
    const detail = error instanceof Error ? error.message : String(error);
    this.#controller.abort(error instanceof AgentError ? error : new AgentError("crashed", detail));
    this.#drain();
  }

  close(): Promise<void> {
    this.fail(new AgentError("cancelled", "The session was closed."));
    return this.#closed;
  }

  /** Waits for `promise`, but no longer than the session lasts. */
  until<T>(promise: Promise<T>): Promise<T> {
    const ended = Promise.withResolvers<never>();
    const end = (): void => ended.reject(this.signal.reason);
    if (this.signal.aborted) end();
    this.signal.addEventListener("abort", end);
    return Promise.race([ended.promise, promise]).finally(() => this.signal.removeEventListener("abort", end));
  }

  /** Does `work`, or rejects with the first fault once everything is cleaned up. */
  async guard<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      this.signal.throwIfAborted();
      return await this.until(Promise.try(work));
    } catch (error) {
      this.fail(error);
      await this.#closed;
      throw this.signal.reason;
    }
  }

  #drain(): void {
    this.#closed = this.#closed.then(async () => {
      // One cleanup that fails must not keep the others from running, nor hide the fault that ended the session.
      while (this.#cleanups.length > 0) await Promise.try(this.#cleanups.pop()!).catch(() => {});
    });
  }
}

export type Conversation = Omit<Session, "close">;

/** A session that ends, leaving nothing behind, at its first fault or when `signal` is aborted. */
export async function openSession(
  signal: AbortSignal,
  begin: (lifetime: Lifetime) => Conversation | Promise<Conversation>,
): Promise<Session> {
  const lifetime = new Lifetime(signal);
  const { send, usage } = await lifetime.guard(() => begin(lifetime));
  return { send: (prompt) => lifetime.guard(() => send(prompt)), usage, close: () => lifetime.close() };
}

/** Gives up on `promise` after `ms`, with the value (or the error) of `otherwise`. */
export async function within<T>(ms: number, promise: Promise<T>, otherwise: () => T): Promise<T> {
  const late = Promise.withResolvers<void>();
  const timer = setTimeout(late.resolve, ms);
  try {
    return await Promise.race([promise, late.promise.then(otherwise)]);
  } finally {
    clearTimeout(timer);
  }
}

export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal.reason);
    };
    const timer = setTimeout(() => {
      signal.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal.addEventListener("abort", abort, { once: true });
  });
}
