/** Bounded listing. */

import type { Client } from "./client.ts";

export const PAGE_SIZE = 100;

export interface Listing<T> {
  readonly items: readonly T[];
  /** False if GitHub has more than was read. */
  readonly whole: boolean;
}

export interface Paging<T> {
  readonly maxPages?: number;
  /** `full` adds each body as HTML. */
  readonly format?: "full";
  /** Stops after the page on which an item passes this, for a list whose order makes the rest irrelevant. */
  readonly until?: (item: T) => boolean;
}

/** Lists a route under the repository, converting each page as it comes so that GitHub's large answers are not kept. */
export async function list<Raw, T>(
  client: Client,
  path: string,
  query: Record<string, string | number>,
  convert: (raw: Raw) => T,
  { maxPages = 30, until, format }: Paging<T> = {},
): Promise<Listing<T>> {
  const items: T[] = [];
  const route: string = `GET /repos/{owner}/{repo}/${path}`;
  let pages = 0;
  for await (
    const { data, headers } of client.octokit.paginate.iterator(route, {
      ...client.repo,
      ...query,
      ...format && { mediaType: { format } },
      per_page: PAGE_SIZE,
    })
  ) {
    const page = (data as Raw[]).map(convert);
    items.push(...page);
    if (until && page.some(until)) break;
    if (++pages === maxPages) return { items, whole: !headers?.link?.includes('rel="next"') };
  }
  return { items, whole: true };
}
