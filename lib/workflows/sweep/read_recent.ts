/** The sweep's few reads of the whole repository. */

import type { Recent } from "../../engine/recent.ts";
import type { Context } from "../../engine/workflow.ts";
import { isAfter, type Issue, type Pull } from "../../github/model.ts";
import type { Listing } from "../../github/paging.ts";

/** Oldest first. A shard of a backlog takes the issues whose numbers leave its remainder, so shards never overlap. */
export async function readIssues({ github, backlog }: Context, since: string): Promise<Listing<Issue>> {
  const query = { state: "open", sort: "created" };
  if (backlog) {
    const { items, whole } = await github.issues({ ...query, direction: "asc" }, { maxPages: 100 });
    return { items: items.filter(({ number }) => number % backlog.shards === backlog.shard % backlog.shards), whole };
  }
  const isOld = (issue: Issue): boolean => isAfter(since, issue.createdAt);
  const { items, whole } = await github.issues({ ...query, direction: "desc" }, { maxPages: 2, until: isOld });
  return { items: items.filter((issue) => !isOld(issue)).toReversed(), whole };
}

export async function readPulls(
  { github, backlog }: Context,
  since: string,
): Promise<{ changed: Pull[]; idle: Pull[]; whole: boolean }> {
  if (backlog) return { changed: [], idle: [], whole: true };
  const isIdle = (pull: Pull): boolean => isAfter(since, pull.updatedAt);
  const query = { state: "all", sort: "updated", direction: "desc" };
  const { items, whole } = await github.pulls(query, { maxPages: 5, until: isIdle });
  const pulls = items.filter((pull) => !pull.merged && !pull.locked);
  return { changed: pulls.filter((pull) => !isIdle(pull)).toReversed(), idle: pulls.filter(isIdle), whole };
}

export async function readComments({ github, backlog }: Context, since: string): Promise<Omit<Recent, "idlePulls">> {
  const [conversation, inline] = await Promise.all([
    backlog ? github.allComments("issues", undefined, 50) : github.allComments("issues", since, 3),
    backlog ? undefined : github.allComments("pulls", since, 2),
  ]);
  const askedBackTo = backlog ? undefined : since;
  const readBackTo = conversation.whole ? askedBackTo : conversation.items.at(-1)?.updatedAt;
  const byThread = Map.groupBy(conversation.items.toSorted((a, b) => a.id - b.id), ({ number }) => number);
  const knownComments: Recent["knownComments"] = ({ number, createdAt, isPull, commentCount }) => {
    const comments = byThread.get(number) ?? [];
    const hasAll = !readBackTo || isAfter(createdAt, readBackTo) || (!isPull && comments.length >= commentCount);
    return hasAll ? comments : undefined;
  };
  return {
    since,
    comments: [...conversation.items, ...inline?.items ?? []],
    knownComments,
    commentsOn: async (thread) => knownComments(thread) ?? await github.thread(thread.number).comments(),
  };
}
