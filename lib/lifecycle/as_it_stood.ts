/** An agent that runs code sees a stranger's words only as the maintainer could have read them. */

import { type Comment, isAfter, type Issue, type IssueEvent } from "../github/model.ts";

export const EDITED_SINCE = "(Not shown: this was edited after the maintainer's go-ahead.)";

/** Nothing, if the comment came after the go-ahead. */
export function asItStood(comment: Comment, at: string): Comment[] {
  if (!isAfter(comment.updatedAt, at)) return [comment];
  return isAfter(comment.createdAt, at) ? [] : [{ ...comment, body: EDITED_SINCE }];
}

/** A renaming's subject is the title that it replaced. */
export function titleAt({ title }: Issue, events: readonly IssueEvent[], at: string): string {
  return events.find((event) => event.event === "renamed" && isAfter(event.at, at))?.subject ?? title;
}
