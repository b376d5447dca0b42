/** What a REST route receives, and the look-ups, ordering and paging that routes share. */

import type { RestEndpointMethodTypes } from "@octokit/rest";
import { invalid, notFound } from "../model/refusal.ts";
import type { PullThread, Thread } from "../model/state.ts";
import { type Act, isPull, type Store } from "../model/store.ts";

export interface Reply {
  readonly status: number;
  readonly body?: unknown;
  readonly headers?: Record<string, string>;
}

export interface Call {
  readonly store: Store;
  readonly path: string;
  readonly params: Record<string, string>;
  readonly query: Record<string, string | undefined>;
  readonly body: unknown;
}

/** Keyed as GitHub's OpenAPI description names its operations: `GET /repos/{owner}/{repo}`. */
export type Routes = Record<string, (call: Call) => Reply | Promise<Reply>>;

export const REPO = "/repos/{owner}/{repo}";

type PullOperations = RestEndpointMethodTypes["pulls"];
/** A request's body as GitHub describes it. */
export type PullBody<Name extends "create" | "createReview"> = PullOperations[Name]["parameters"];

export function ok(body: unknown): Reply {
  return { status: 200, body };
}

export function created(body: unknown): Reply {
  return { status: 201, body };
}

export function asBot({ store }: Call): Act {
  return store.act(store.state.botLogin);
}

export function threadOf({ store, params }: Call): Thread {
  return store.find(Number(params.issue_number)) ?? notFound();
}

export function pullOf({ store, params }: Call): PullThread {
  const thread = store.find(Number(params.pull_number));
  return thread && isPull(thread) && !thread.gone ? thread : notFound();
}

interface Dated {
  readonly id: number;
  readonly createdAt: string;
  readonly updatedAt: string;
}

export function updatedSince<T extends Dated>({ query }: Call, items: readonly T[]): T[] {
  const since = query.since === undefined ? 0 : Date.parse(query.since);
  if (Number.isNaN(since)) invalid("Issue", "since", "invalid");
  return items.filter((item) => Date.parse(item.updatedAt) >= since);
}

export function inState<T extends Thread>({ query: { state = "open" } }: Call, threads: readonly T[]): T[] {
  if (!["open", "closed", "all"].includes(state)) invalid("Issue", "state", "invalid");
  return threads.filter((thread) => state === "all" || thread.state === state);
}

export function sorted<T extends Dated & { comments?: unknown[] }>(
  items: readonly T[],
  sort = "created",
  direction = "asc",
): T[] {
  const key = (item: T): number =>
    sort === "comments" ? item.comments?.length ?? 0 : Date.parse(sort === "updated" ? item.updatedAt : item.createdAt);
  return items.toSorted((a, b) => (key(a) - key(b) || a.id - b.id) * (direction === "desc" ? -1 : 1));
}

/** `direction` is ignored without `sort`: https://docs.github.com/rest/issues/comments#list-issue-comments-for-a-repository */
export function selectComments<T extends Dated>(call: Call, comments: readonly T[]): T[] {
  const { sort, direction } = call.query;
  const selected = updatedSince(call, comments);
  return sort ? sorted(selected, sort, direction) : selected.sort((a, b) => a.id - b.id);
}

export function paged<T>({ store, path, query }: Call, items: readonly T[], shape: (item: T) => unknown): Reply {
  const size = Math.min(Math.max(Number(query.per_page) || 30, 1), 100);
  const page = Math.max(Number(query.page) || 1, 1);
  const last = Math.ceil(items.length / size);
  const targets = { ...(page > 1 && { prev: page - 1, first: 1 }), ...(page < last && { next: page + 1, last }) };
  const link = Object.entries(targets).map(([rel, target]) =>
    `<${store.urls.api}${path}?${new URLSearchParams({ ...query, page: String(target) })}>; rel="${rel}"`
  ).join(", ");
  return { status: 200, headers: link ? { link } : {}, body: items.slice((page - 1) * size, page * size).map(shape) };
}
