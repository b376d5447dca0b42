/** The time that a task's agents have, all of them together. */

import { AgentError } from "../../agents/agent.ts";

export class Deadline {
  readonly #controller = new AbortController();
  readonly #cancel = (): void => this.#controller.abort(new AgentError("cancelled"));
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly minutes: number, private readonly cancelled?: AbortSignal) {
    cancelled?.addEventListener("abort", this.#cancel);
    if (cancelled?.aborted) this.#cancel();
  }

  /** Aborted when the run is cancelled, or when the time is up. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Only the first call starts the clock. */
  start(): void {
    const timeout = new AgentError("timeout", `No answer within ${this.minutes} minutes.`);
    this.#timer ??= setTimeout(() => this.#controller.abort(timeout), this.minutes * 60_000);
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.cancelled?.removeEventListener("abort", this.#cancel);
  }
}
