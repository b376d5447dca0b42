/** What the sweep has read of the whole repository, and how a workflow tells it what was missed. */

import type { Marker } from "../github/marker.ts";
import type { Comment, Issue, Pull } from "../github/model.ts";
import { isDaySpent } from "./budget.ts";
import type { Request } from "./request.ts";
import { isUnfinished } from "./status/comments.ts";
import type { Context } from "./workflow.ts";

export interface Recent {
  /** How far back the sweep looks. */
  readonly since: string;
  /** Conversation and inline comments. */
  readonly comments: readonly Comment[];
  /** Unmerged pull requests that were listed, and have not changed since then. */
  readonly idlePulls: readonly Pull[];
  /** The thread's comments, oldest first; `undefined` if it may have older ones than were read. */
  knownComments(thread: Issue): readonly Comment[] | undefined;
  /** The same, with a request where that is needed. */
  commentsOn(thread: Issue): Promise<readonly Comment[]>;
}

/** Each resolves to the requests that no event has delivered. A failure on one thread stops no other. */
export interface Missed {
  /** For each new open issue, or each of a backlog. */
  onIssue?(context: Context, recent: Recent, issue: Issue): Promise<Request[]>;
  /** For each unmerged pull request that has changed. */
  onPull?(context: Context, recent: Recent, pull: Pull): Promise<Request[]>;
  /** Once for each sweep. */
  elsewhere?(context: Context, recent: Recent): Promise<Request[]>;
}

const MAX_TRIES = 3;

/** Whether a request that left this marker is worth another go. A failure that repeats is not paid for without end. */
export async function deservesRetry(context: Context, marker: Marker): Promise<boolean> {
  if (marker.stop === "day_limit") return !await context.github.cached("day spent", () => isDaySpent(context));
  // A thread whose comment says that it is gone is evidently not.
  return (isUnfinished(marker) || marker.stop === "gone") && (marker.tries ?? 1) < MAX_TRIES;
}
