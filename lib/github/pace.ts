/**
 * Keeping within the limits that GitHub's answers do not count down. They hold for the whole repository, so each shard
 * of a backlog takes its share.
 * https://docs.github.com/en/rest/using-the-rest-api/rate-limits-for-the-rest-api
 */

import { setTimeout as sleep } from "node:timers/promises";

/** A little under GitHub's 80 and 500 writes and 30 searches, to leave room for a run that an event starts. */
export const LIMITS = { writesPerMinute: 72, writesPerHour: 450, searchesPerMinute: 28 };

/** Lets at most `limit` requests start in any period. */
export class Pace {
  readonly #limit: number;
  /** When each recent request started, or will. */
  readonly #starts: number[] = [];

  constructor(limit: number, private readonly periodMs: number) {
    this.#limit = Math.max(1, Math.floor(limit));
  }

  /** How many more may start without waiting. */
  room(now = Date.now()): number {
    return this.#limit - this.#starts.filter((start) => start > now - this.periodMs).length;
  }

  /** Takes the next free place, and returns how long it is until then. */
  reserve(now = Date.now()): number {
    const start = this.#starts.length < this.#limit ? now : Math.max(now, this.#starts.shift()! + this.periodMs);
    this.#starts.push(start);
    return start - now;
  }

  async wait(): Promise<void> {
    const waitMs = this.reserve();
    if (waitMs) await sleep(waitMs);
  }
}
