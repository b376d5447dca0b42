/** When a failed request to a model's service is sent again. Every back end follows this. */

import type { AgentSettings } from "../config/config.ts";
import { AgentError, type Host } from "./agent.ts";
import { pause } from "./lifetime.ts";

/** Seconds between tries at a service that has never answered: a wrong address should show at once. */
const BRIEF = [0.25, 0.75, 2];
/** For a service that says that it is busy. */
const PATIENT = [0.5, 1, 2, 4, 8, 15, 30];
/** Once work has been paid for. */
const PERSISTENT = [...PATIENT, 60, 60, 60, 60];

/** A failure for which the service said how long to wait. */
export class RetryAfter extends AgentError {
  constructor(error: AgentError, readonly seconds: number) {
    super(error.kind, error.detail);
  }
}

export function isBusy({ kind }: AgentError): boolean {
  return kind === "rate_limited" || kind === "overloaded";
}

export function mayPass(error: AgentError): boolean {
  return isBusy(error) || error.kind === "unreachable";
}

/** One session's retries, which end with the task's time. */
export class Retries {
  readonly #endsAt: number;
  #hasWorked = false;

  constructor(
    { timeout_minutes }: Pick<AgentSettings, "timeout_minutes">,
    private readonly host: Pick<Host, "log">,
  ) {
    this.#endsAt = Date.now() + timeout_minutes * 60_000;
  }

  /** Whether the service has answered a request of this session. */
  get hasWorked(): boolean {
    return this.#hasWorked;
  }

  /** @param attempt gets the number of earlier tries */
  async run<T>(attempt: (tries: number) => Promise<T>, signal: AbortSignal, shouldRetry = mayPass): Promise<T> {
    for (let tries = 0;; tries++) {
      try {
        const result = await attempt(tries);
        this.#hasWorked = true;
        return result;
      } catch (error) {
        signal.throwIfAborted();
        if (!(error instanceof AgentError) || !shouldRetry(error)) throw error;
        const seconds = this.#secondsToWait(error, tries);
        this.host.log(`${error.detail || error.kind}\nTrying again in ${seconds} s.`);
        await pause(seconds * 1000, signal);
      }
    }
  }

  /** Throws where waiting is of no more use. */
  #secondsToWait(error: AgentError, tries: number): number {
    const usual = this.#waitsFor(error)[tries];
    if (usual === undefined) throw error;
    const seconds = error instanceof RetryAfter ? error.seconds : usual;
    if (Date.now() + seconds * 1000 < this.#endsAt) return seconds;
    throw new AgentError(error.kind, `${error.detail}\nA wait of ${seconds} s would pass agent.timeout_minutes.`);
  }

  #waitsFor(error: AgentError): readonly number[] {
    if (this.#hasWorked) return PERSISTENT;
    return isBusy(error) || error instanceof RetryAfter ? PATIENT : BRIEF;
  }
}
