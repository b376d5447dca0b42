/** The backtest's only way to GitHub: reads, one at a time, cached, and never the last of the rate limit. */

import { type Client, isFault, tolerate } from "../github/client.ts";
import { PAGE_SIZE } from "../github/paging.ts";
import { ThreadReader } from "../github/thread_reader.ts";
import type { Cache } from "./cache.ts";

/** Left for whatever else uses the token this hour. */
const RESERVED_REQUESTS = 50;

/** After this many refusals and no answer, an endpoint is taken to be missing, or closed to this token. */
const REFUSALS_TO_GIVE_UP = 2;

type Query = Record<string, string | number>;

export interface Pages<T> {
  readonly items: T[];
  /** False if GitHub has more than was read. */
  readonly whole: boolean;
}

export interface ListOptions<Raw, T> {
  readonly query?: Query;
  /** Only its result is cached: GitHub's own answers are many times larger. */
  readonly convert: (raw: Raw) => T;
  readonly maxPages: number;
  /** Asked after each page, about everything so far. */
  readonly isEnough?: (items: readonly T[]) => boolean;
}

function isUnavailable(error: unknown): boolean {
  return isFault(error, "gone", "refused") || (isFault(error, "unsure") && error.status === 501);
}

/** The same for every thread and person. */
function endpointOf(path: string): string {
  return path.replace(/\/[^/]+\//, "/*/");
}

export class Source {
  /** How many were sent. What the cache answered does not count. */
  requests = 0;
  #lastRead: Promise<unknown> = Promise.resolve();
  readonly #refusals = new Map<string, number>();
  readonly #answering = new Set<string>();

  constructor(private readonly client: Client, private readonly cache: Cache, private readonly signal?: AbortSignal) {
    client.octokit.hook.before("request", () => void this.requests++);
  }

  /** Null if it is not there, or not for this token to see. */
  #read<T>(path: string, variant: unknown, read: () => Promise<T | undefined>): Promise<T | null> {
    const endpoint = endpointOf(path);
    const send = async (): Promise<T | null> => {
      this.signal?.throwIfAborted();
      const refusals = this.#refusals.get(endpoint) ?? 0;
      if (refusals >= REFUSALS_TO_GIVE_UP && !this.#answering.has(endpoint)) return null;
      if (this.client.remaining <= RESERVED_REQUESTS) {
        throw new Error(
          `The backtest stopped, to leave the token its last ${this.client.remaining} requests of this hour. ` +
            "Run it again within a day, and it goes on from here.",
        );
      }
      const value = await read().catch((error) => isUnavailable(error) ? undefined : Promise.reject(error));
      if (value === undefined) this.#refusals.set(endpoint, refusals + 1);
      else this.#answering.add(endpoint);
      return value ?? null;
    };
    return this.cache.remember(JSON.stringify([path, variant]), () => {
      const reading = this.#lastRead.then(send);
      this.#lastRead = reading.catch(() => {});
      return reading;
    });
  }

  #get(path: string, query: Query): Promise<{ data: unknown; headers: { link?: string } }> {
    const route: string = `GET /repos/{owner}/{repo}/${path}`;
    return this.client.octokit.request(route, { ...this.client.repo, ...query });
  }

  /** Unlike other reads, this one may not be missing. */
  defaultBranch(): Promise<string> {
    const { octokit, repo } = this.client;
    return this.cache.remember("repository", async () => (await octokit.repos.get(repo)).data.default_branch);
  }

  /** @param path under the repository */
  one<Raw, T>(path: string, convert: (raw: Raw) => T): Promise<T | null> {
    return this.#read(path, null, async () => convert((await this.#get(path, {})).data as Raw));
  }

  /** Null if there is no such list. An item that a newer one pushed onto the next page comes twice. */
  async list<Raw, T>(path: string, options: ListOptions<Raw, T>): Promise<Pages<T> | null> {
    const { query, convert, maxPages, isEnough } = options;
    const items: T[] = [];
    for (let page = 1; page <= maxPages; page++) {
      const read = await this.#read(path, [query, page], async () => {
        const { data, headers } = await this.#get(path, { ...query, per_page: PAGE_SIZE, page });
        return { items: (data as Raw[]).map(convert), isLast: !headers.link?.includes('rel="next"') };
      });
      if (!read) return page === 1 ? null : { items, whole: false };
      items.push(...read.items);
      if (read.isLast) return { items, whole: true };
      if (isEnough?.(items)) break;
    }
    return { items, whole: false };
  }

  /** Only GraphQL knows of a link in the sidebar. */
  async linkedIssues(pull: number): Promise<readonly number[]> {
    const read = (): Promise<readonly number[] | undefined> =>
      tolerate(new ThreadReader(this.client, pull).linkedIssues(), "unsure");
    return await this.#read(`pulls/${pull}/links`, null, read) ?? [];
  }
}
