/** Who made a branch's commits, and for which of Ozma's requests. */

import type { Store } from "./store.ts";

/** A commit names the request that it answers, so that a later run can tell how far an interrupted one got. */
export const REQUEST_TRAILER = "Ozma-Request: ";

export interface LoggedCommit {
  readonly author: string;
  readonly committer: string;
  readonly request?: string;
}

function requestIn(text: string): string | undefined {
  return text.split("\n").findLast((line) => line.startsWith(REQUEST_TRAILER))?.slice(REQUEST_TRAILER.length);
}

export async function isMadeFor(store: Store, commit: string, key: string): Promise<boolean> {
  return requestIn(await store.text(["cat-file", "commit", commit])) === key;
}

export async function parentsOf(store: Store, commit: string): Promise<string[]> {
  return (await store.text(["rev-parse", `${commit}^@`])).split("\n").filter(Boolean);
}

/** The commits that were made on the branch itself, without those that a merge brought in. */
export async function ownCommits(store: Store, head: string, base: string): Promise<LoggedCommit[]> {
  const log = await store.text(["log", "-z", "--first-parent", "--format=%an%n%cn%n%B", head, "--not", base]);
  return log.split("\0").filter(Boolean).map((entry) => {
    const [author, committer] = entry.split("\n", 2);
    return { author, committer, request: requestIn(entry) };
  });
}
