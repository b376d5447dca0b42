/** What a sweep knows of every thread at once, from the repository's recent comments. */

import type { Marker } from "../../github/marker.ts";
import { type Comment, isAfter, type Issue } from "../../github/model.ts";
import { isDaySpent } from "../../engine/budget.ts";
import type { Request } from "../../engine/request.ts";
import type { Context, ItemFailure } from "../../engine/workflow.ts";

export interface Window {
  readonly since: string;
  /** Conversation and inline comments. */
  readonly comments: readonly Comment[];
  /** The thread's comments, oldest first; `undefined` if it may have older ones than were read. */
  commentsOn(thread: Issue): readonly Comment[] | undefined;
}

export interface Found {
  readonly requests: readonly Request[];
  readonly failures?: readonly ItemFailure[];
  /** False if there was more than the sweep could look at. */
  readonly whole: boolean;
}

export async function windowOf({ github, config, backlog }: Context): Promise<Window> {
  const since = new Date(Date.now() - config.sweep.lookback_hours * 3_600_000).toISOString();
  const [conversation, inline] = await Promise.all([
    backlog ? github.allComments("issues", undefined, 50) : github.allComments("issues", since, 3),
    backlog ? undefined : github.allComments("pulls", since, 2),
  ]);
  const readBackTo = conversation.whole ? (backlog ? undefined : since) : conversation.items.at(-1)?.updatedAt;
  const byThread = Map.groupBy(conversation.items.toSorted((a, b) => a.id - b.id), ({ number }) => number);
  return {
    since,
    comments: [...conversation.items, ...inline?.items ?? []],
    commentsOn: ({ number, createdAt, isPull, commentCount }) => {
      const comments = byThread.get(number) ?? [];
      return !readBackTo || isAfter(createdAt, readBackTo) || (!isPull && comments.length >= commentCount)
        ? comments
        : undefined;
    },
  };
}

const MAX_TRIES = 3;

/** Whether a request that left this marker is worth another go. A failure that repeats is not paid for without end. */
export async function deservesRetry(context: Context, marker: Marker): Promise<boolean> {
  if (marker.said === "skipped.day_budget") return !await context.github.cached("day spent", () => isDaySpent(context));
  // A thread whose comment says that it is gone is evidently not.
  const isUnfinished = marker.status === "failed" || marker.status === "working" || marker.said === "skipped.gone";
  return isUnfinished && (marker.tries ?? 1) < MAX_TRIES;
}

export function hasRequestsToSpare({ github, config }: Context): boolean {
  return github.requestsLeft > config.sweep.reserve_requests;
}
