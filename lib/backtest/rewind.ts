/** A thread as it stood at an earlier time: today's, with each later event undone. */

import type { Thread, ThreadEvent } from "../dry_run/github/model/state.ts";
import { hasName, isAfter, sameName } from "../github/model.ts";

function without(names: readonly string[], name: string | undefined): string[] {
  return names.filter((other) => !sameName(other, name));
}

function undo(thread: Thread, { event, label, assignee, rename }: ThreadEvent): void {
  if (event === "labeled") thread.labels = without(thread.labels, label);
  if (event === "unlabeled" && label && !hasName(thread.labels, label)) thread.labels = [...thread.labels, label];
  if (event === "assigned") thread.assignees = without(thread.assignees, assignee);
  if (event === "unassigned" && assignee) thread.assignees = [...without(thread.assignees, assignee), assignee];
  if (event === "renamed" && rename) thread.title = rename.from;
}

function wasClosedAt({ closedAt, events }: Thread, time: string): boolean {
  const next = events.find(({ event, createdAt }) =>
    ["closed", "reopened"].includes(event) && !isAfter(time, createdAt)
  );
  return next ? next.event === "reopened" : closedAt !== null && isAfter(time, closedAt);
}

/** Bodies stay as they are today: only one request for each thread would tell how they read before. */
export function rewind(today: Thread, time: string): Thread {
  const isLater = ({ createdAt }: { createdAt: string }): boolean => isAfter(createdAt, time);
  const thread: Thread = {
    ...today,
    comments: today.comments.filter((comment) => !isLater(comment)),
    events: today.events.filter((event) => !isLater(event)),
    updatedAt: isAfter(today.updatedAt, time) ? time : today.updatedAt,
  };
  for (const event of today.events.filter(isLater).reverse()) undo(thread, event);
  if (wasClosedAt(today, time)) return { ...thread, state: "closed" };
  const pull = today.pull && { ...today.pull, merged: null };
  return { ...thread, state: "open", stateReason: null, closedAt: null, pull };
}
