/** The sweep's few reads of the whole repository. One that GitHub keeps failing stops none of the others. */

import type { Context } from "../../engine/workflow.ts";
import { type GitHubError, isFault } from "../../github/client.ts";
import { type Comment, isAfter, type Issue, type Pull, type ThreadEvent } from "../../github/model.ts";
import type { Listing } from "../../github/paging.ts";

/** A list that could not be read has no items, and its `error`. */
export type Attempt<T> = Listing<T> & { readonly error?: GitHubError };

export interface Lists {
  /** The open ones that were updated within the window, or those of a backlog. Oldest first. */
  readonly issues: Attempt<Issue>;
  /** Last updated first, as are the rest. */
  readonly pulls: Attempt<Pull>;
  readonly conversation: Attempt<Comment>;
  readonly inline: Attempt<Comment>;
}

const NOT_NEEDED = { items: [], whole: true };
const PULLS = { state: "all", sort: "updated", direction: "desc" };

async function attempt<T>(read: Promise<Listing<T>>): Promise<Attempt<T>> {
  try {
    return await read;
  } catch (error) {
    if (!isFault(error, "unsure", "gone")) throw error;
    return { items: [], whole: false, error };
  }
}

/** A shard of a backlog takes the issues whose numbers leave its remainder, so shards never overlap. */
async function readIssues({ github, backlog }: Context, since: string): Promise<Listing<Issue>> {
  if (backlog) {
    const { items, whole } = await github.issues({ state: "open", sort: "created", direction: "asc" }, {
      maxPages: 100,
    });
    return { items: items.filter(({ number }) => number % backlog.shards === backlog.shard % backlog.shards), whole };
  }
  const { items, whole } = await github.issues({ state: "open", sort: "updated", since }, { maxPages: 5 });
  return { items: items.toSorted((a, b) => a.number - b.number), whole };
}

export async function readLists(context: Context, since: string): Promise<Lists> {
  const { github, backlog } = context;
  const isIdle = (pull: Pull): boolean => isAfter(since, pull.updatedAt);
  const [issues, pulls, conversation, inline] = await Promise.all([
    attempt(readIssues(context, since)),
    backlog ? NOT_NEEDED : attempt(github.pulls(PULLS, { maxPages: 5, until: isIdle })),
    attempt(backlog ? github.allComments("issues", undefined, 50) : github.allComments("issues", since, 3)),
    backlog ? NOT_NEEDED : attempt(github.allComments("pulls", since, 2)),
  ]);
  return { issues, pulls, conversation, inline };
}

export function readEvents({ github }: Context, since: string): Promise<Attempt<ThreadEvent>> {
  return attempt(github.allEvents({ maxPages: 3, until: ({ at }) => isAfter(since, at) }));
}

/** The 1,000 pull requests last updated. */
export async function readManyPulls({ github }: Context): Promise<readonly Pull[]> {
  return (await github.pulls(PULLS, { maxPages: 10 })).items;
}
