/** What people do to an issue, and alike to a pull request. Nobody's permission is checked. */

import * as pulls from "../model/pulls.ts";
import type { Actor, Comment, Thread } from "../model/state.ts";
import type { Act, Store } from "../model/store.ts";
import * as threads from "../model/threads.ts";
import { issue, issueComment, label as labelShape } from "../shapes/issues.ts";
import { type Json, user } from "../shapes/repository.ts";
import {
  begin,
  type Doing,
  type OnThread,
  type PostWebhook,
  type ThreadWebhook,
  threadWebhook,
  webhook,
} from "./webhook.ts";

export interface Opening extends Doing {
  readonly title: string;
  readonly body?: string | null;
  /** The next free one unless given. */
  readonly number?: number;
  readonly labels?: readonly string[];
  readonly assignees?: readonly string[];
}

type Change = (thread: Thread, act: Act) => Json | void;

export function furnish(store: Store, thread: Thread, act: Act, { labels = [], assignees = [] }: Opening): void {
  threads.addLabels(store, thread, act, labels);
  for (const login of assignees) threads.assign(store, thread, act, login);
}

/** `apply` makes the change, and returns any further fields of the payload. */
export function changeThread(store: Store, doing: OnThread, name: string, apply: Change): ThreadWebhook {
  const thread = store.thread(doing.number);
  return threadWebhook(store, thread, doing, name, apply(thread, begin(store, doing)) ?? {});
}

export function commentWebhook(store: Store, thread: Thread, comment: Comment, by: Actor, more: Json): PostWebhook {
  const fields = { ...more, issue: issue(store, thread), comment: issueComment(store, thread, comment) };
  return { ...webhook(store, "issue_comment", by, fields), number: thread.number, id: comment.id };
}

export function openIssue(store: Store, opening: Opening): ThreadWebhook {
  const act = begin(store, opening);
  const thread = threads.openThread(store, act, opening);
  furnish(store, thread, act, opening);
  return threadWebhook(store, thread, opening, "opened");
}

export function edit(store: Store, doing: OnThread & threads.Text): ThreadWebhook {
  return changeThread(store, doing, "edited", (thread, act) => {
    return { changes: threads.editThread(store, thread, act, doing) };
  });
}

export function comment(store: Store, doing: OnThread & { body: string }): PostWebhook {
  const thread = store.thread(doing.number);
  const added = threads.addComment(store, thread, begin(store, doing), doing.body);
  return commentWebhook(store, thread, added, doing.by, { action: "created" });
}

export function label(store: Store, doing: OnThread & { label: string }): ThreadWebhook {
  return changeThread(store, doing, "labeled", (thread, act) => {
    threads.addLabels(store, thread, act, [doing.label]);
    return { label: labelShape(store, doing.label) };
  });
}

export function unlabel(store: Store, doing: OnThread & { label: string }): ThreadWebhook {
  return changeThread(store, doing, "unlabeled", (thread, act) => {
    if (threads.removeLabel(store, thread, act, doing.label)) return { label: labelShape(store, doing.label) };
    throw new Error(`#${thread.number} has no label "${doing.label}" to remove.`);
  });
}

export function assign(store: Store, doing: OnThread & { assignee: string }): ThreadWebhook {
  return changeThread(store, doing, "assigned", (thread, act) => {
    threads.assign(store, thread, act, doing.assignee);
    return { assignee: user(store, doing.assignee) };
  });
}

export function unassign(store: Store, doing: OnThread & { assignee: string }): ThreadWebhook {
  return changeThread(store, doing, "unassigned", (thread, act) => {
    threads.unassign(store, thread, act, doing.assignee);
    return { assignee: user(store, doing.assignee) };
  });
}

export function closeThread(store: Store, doing: OnThread & { reason?: string }): ThreadWebhook {
  return changeThread(store, doing, "closed", (thread, act) => {
    if (doing.reason === "duplicate") threads.record(store, thread, act, "marked_as_duplicate");
    pulls.close(store, thread, act, doing.reason);
  });
}

export function reopen(store: Store, doing: OnThread): ThreadWebhook {
  return changeThread(store, doing, "reopened", (thread, act) => pulls.reopen(store, thread, act));
}

export function lock(store: Store, doing: OnThread): ThreadWebhook {
  return changeThread(store, doing, "locked", (thread, act) => {
    thread.locked = true;
    threads.record(store, thread, act, "locked");
  });
}
