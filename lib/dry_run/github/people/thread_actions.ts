/** What people do to an issue, and alike to a pull request. Nobody's permission is checked. */

import * as pulls from "../model/pulls.ts";
import type { Actor, Comment, Thread } from "../model/state.ts";
import type { Act, Store } from "../model/store.ts";
import * as threads from "../model/threads.ts";
import { issue, issueComment, label as labelShape } from "../shapes/issues.ts";
import { type Json, user } from "../shapes/repository.ts";
import {
  type PersonAction,
  type PostWebhook,
  startAction,
  type ThreadAction,
  type ThreadWebhook,
  threadWebhook,
  webhook,
} from "./webhook.ts";

export interface Opening extends PersonAction {
  readonly title: string;
  readonly body?: string | null;
  /** The next free one unless given. */
  readonly number?: number;
  readonly labels?: readonly string[];
  readonly assignees?: readonly string[];
}

type Change = (thread: Thread, act: Act) => Json | void;

export function addLabelsAndAssignees(
  store: Store,
  thread: Thread,
  act: Act,
  { labels = [], assignees = [] }: Opening,
): void {
  threads.addLabels(store, thread, act, labels);
  for (const login of assignees) threads.assign(store, thread, act, login);
}

/** `apply` makes the change, and returns any further fields of the payload. */
export function changeThread(store: Store, action: ThreadAction, name: string, apply: Change): ThreadWebhook {
  const thread = store.thread(action.number);
  return threadWebhook(store, thread, action, name, apply(thread, startAction(store, action)) ?? {});
}

export function commentWebhook(store: Store, thread: Thread, comment: Comment, by: Actor, more: Json): PostWebhook {
  const fields = { ...more, issue: issue(store, thread), comment: issueComment(store, thread, comment) };
  return { ...webhook(store, "issue_comment", by, fields), number: thread.number, id: comment.id };
}

export function openIssue(store: Store, opening: Opening): ThreadWebhook {
  const act = startAction(store, opening);
  const thread = threads.openThread(store, act, opening);
  addLabelsAndAssignees(store, thread, act, opening);
  return threadWebhook(store, thread, opening, "opened");
}

export function edit(store: Store, action: ThreadAction & threads.Text): ThreadWebhook {
  return changeThread(store, action, "edited", (thread, act) => {
    return { changes: threads.editThread(store, thread, act, action) };
  });
}

export function comment(store: Store, action: ThreadAction & { body: string }): PostWebhook {
  const thread = store.thread(action.number);
  const added = threads.addComment(store, thread, startAction(store, action), action.body);
  return commentWebhook(store, thread, added, action.by, { action: "created" });
}

export function label(store: Store, action: ThreadAction & { label: string }): ThreadWebhook {
  return changeThread(store, action, "labeled", (thread, act) => {
    threads.addLabels(store, thread, act, [action.label]);
    return { label: labelShape(store, action.label) };
  });
}

export function unlabel(store: Store, action: ThreadAction & { label: string }): ThreadWebhook {
  return changeThread(store, action, "unlabeled", (thread, act) => {
    if (threads.removeLabel(store, thread, act, action.label)) return { label: labelShape(store, action.label) };
    throw new Error(`#${thread.number} has no label "${action.label}" to remove.`);
  });
}

export function assign(store: Store, action: ThreadAction & { assignee: string }): ThreadWebhook {
  return changeThread(store, action, "assigned", (thread, act) => {
    threads.assign(store, thread, act, action.assignee);
    return { assignee: user(store, action.assignee) };
  });
}

export function unassign(store: Store, action: ThreadAction & { assignee: string }): ThreadWebhook {
  return changeThread(store, action, "unassigned", (thread, act) => {
    threads.unassign(store, thread, act, action.assignee);
    return { assignee: user(store, action.assignee) };
  });
}

export function closeThread(store: Store, action: ThreadAction & { reason?: string }): ThreadWebhook {
  return changeThread(store, action, "closed", (thread, act) => {
    if (action.reason === "duplicate") threads.record(store, thread, act, "marked_as_duplicate");
    pulls.close(store, thread, act, action.reason);
  });
}

export function reopen(store: Store, action: ThreadAction): ThreadWebhook {
  return changeThread(store, action, "reopened", (thread, act) => pulls.reopen(store, thread, act));
}

export function lock(store: Store, action: ThreadAction): ThreadWebhook {
  return changeThread(store, action, "locked", (thread, act) => {
    thread.locked = true;
    threads.record(store, thread, act, "locked");
  });
}
