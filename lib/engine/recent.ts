/** What the sweep has read of the whole repository, and how a workflow tells it what was missed. */

import type { Marker } from "../github/marker.ts";
import type { Comment, Issue, IssueEvent, Pull, Review } from "../github/model.ts";
import { isDaySpent } from "./budget.ts";
import type { Request } from "./request.ts";
import { isUnfinished } from "./status/comments.ts";
import type { Context } from "./workflow.ts";

export interface Recent {
  /** How far back the sweep looks. */
  readonly since: string;
  /** Conversation and inline comments. */
  readonly comments: readonly Comment[];
  /** The open issues that were updated since then; none in a backlog. */
  readonly updatedIssues: readonly Issue[];
  /** Unmerged pull requests that were listed, and have not changed since then. */
  readonly idlePulls: readonly Pull[];
  /** The same among the 1,000 last updated, for up to 10 requests. */
  allIdlePulls(): Promise<readonly Pull[]>;
  /** Merged pull requests that were updated since then. */
  readonly mergedPulls: readonly Pull[];
  /** Those of `comments` that are on the thread, oldest first. */
  commentsSinceOn(thread: Issue): readonly Comment[];
  /** The thread's comments, oldest first; `undefined` if it may have older ones than were read. */
  knownComments(thread: Issue): readonly Comment[] | undefined;
  /** The same, with a request where that is needed. */
  commentsOn(thread: Issue): Promise<readonly Comment[]>;
  /** Within the window, oldest first. */
  eventsOn(thread: Issue): Promise<readonly IssueEvent[]>;
  /** Within the window. It takes a request only where there is a sign of one. */
  reviewsOn(pull: Pull): Promise<readonly Review[]>;
  /** Whether more than conversation may have happened on it since a time, by default the window's start. */
  hasChanged(pull: Pull, since?: string): Promise<boolean>;
  /** Whether it may have been opened, reopened, made ready or pushed to within the window. */
  mayHaveNewHead(pull: Pull): Promise<boolean>;
  /** What labels, requests for review, reviews and inline comments ask of the workflow, and it has not answered there. */
  unanswered(pull: Pull, workflow: string): Promise<Request[]>;
}

/** Each resolves to the requests that no event has delivered. A failure on one thread stops no other. */
export interface Missed {
  /** For each new open issue, or each of a backlog. */
  onIssue?(context: Context, recent: Recent, issue: Issue): Promise<Request[]>;
  /** For each unmerged pull request that may have changed, or that holds a recent post of Ozma's. Newest first. */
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
