/** Getting a submodule's commit without any credential: from the workspace's copy, or else from its address. */

import { isAbsolute, join } from "node:path";
import { GitError } from "./git.ts";
import type { Entry, Store } from "./store.ts";

const FETCH_TIMEOUT_MS = 120_000;

interface Declared {
  readonly name: string;
  readonly path?: string;
  readonly url?: string;
}

/** An address as git would take it, except that SSH, which needs a key, becomes HTTPS. */
function addressOf(url: string, parent = ""): string {
  if (/^\.\.?\//.test(url)) {
    const folder = `${addressOf(parent.replace(/^\./, ""))}/`.replace(/\/+$/, "/");
    return URL.parse(url, folder)?.href ?? join(folder, url);
  }
  return url.replace(/^(?:ssh:\/\/)?git@([^:/]+)(?::\d+\/|[:/])/, "https://$1/").replace(/^(https?:\/\/)[^/]*@/, "$1");
}

async function declaredIn(store: Store, commit: string): Promise<Declared[]> {
  const listing = await store.ask(["config", "-z", "--no-includes", "--blob", `${commit}:.gitmodules`, "--list"]);
  const found = new Map<string, Declared>();
  for (const setting of listing?.split("\0") ?? []) {
    const [, name, key, value] = setting.match(/^submodule\.(.+)\.(path|url)\n(.*)$/) ?? [];
    if (!name || name.split(/[\\/]/).includes("..")) continue;
    found.set(name, { ...found.get(name), name, [key]: key === "url" ? addressOf(value, store.originUrl) : value });
  }
  return [...found.values()];
}

async function download(store: Store, url: string, commit: string): Promise<void> {
  // Not every server gives out a commit by its id.
  for (const what of [["--depth=1", "--", url, commit], ["--", url, "+refs/heads/*:refs/fetched/*"]]) {
    try {
      await store.raw(["fetch", "--quiet", "--no-tags", "--no-recurse-submodules", ...what], {
        env: { GIT_ALLOW_PROTOCOL: "https:http:git:file" },
        timeoutMs: FETCH_TIMEOUT_MS,
      });
      return;
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      if (error.report.includes("timed out")) return;
    }
  }
}

/**
 * A store that holds the submodule's commit, or `undefined` if it cannot be had.
 * @param untrusted a pull request chose the addresses: only the default branch's, and the origin's own host, are asked
 */
export async function obtainSubmodule(
  parent: Store,
  commit: string,
  { path, id }: Entry,
  untrusted: boolean,
): Promise<Store | undefined> {
  const { name, url } = (await declaredIn(parent, commit)).find((declared) => declared.path === path) ?? {};
  if (!name || !url || !(URL.canParse(url) || isAbsolute(url))) return undefined;
  const store = await parent.forSubmodule(name, url);
  if (await store.has(id)) return store;

  const host = URL.parse(url)?.host;
  const isVouchedFor = !untrusted || (host && host === URL.parse(parent.originUrl ?? "")?.host) ||
    (await declaredIn(parent, parent.head)).some((declared) => declared.url === url);
  if (isVouchedFor) await download(store, url, id);
  return await store.has(id) ? store : undefined;
}
