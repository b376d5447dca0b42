/** What people do to an issue, and alike to a pull request. Nobody's permission is checked. */

import { close, reopen } from "../model/pulls.ts";
import type { Comment, Thread } from "../model/state.ts";
import type { Act, Store } from "../model/store.ts";
import * as threads from "../model/threads.ts";
import { issue, issueComment, label } from "../shapes/issues.ts";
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

export interface ThreadActions {
  openIssue(opening: Opening): ThreadWebhook;
  edit(edit: OnThread & threads.Text): ThreadWebhook;
  comment(comment: OnThread & { body: string }): PostWebhook;
  editComment(edit: Doing & { id: number; body: string }): PostWebhook;
  deleteComment(deletion: Doing & { id: number }): PostWebhook;
  label(change: OnThread & { label: string }): ThreadWebhook;
  unlabel(change: OnThread & { label: string }): ThreadWebhook;
  assign(change: OnThread & { assignee: string }): ThreadWebhook;
  unassign(change: OnThread & { assignee: string }): ThreadWebhook;
  closeThread(closing: OnThread & { reason?: "completed" | "not_planned" | "duplicate" }): ThreadWebhook;
  reopen(reopening: OnThread): ThreadWebhook;
  lock(locking: OnThread): ThreadWebhook;
  transferIssue(transfer: OnThread): ThreadWebhook;
  deleteIssue(deletion: OnThread): ThreadWebhook;
}

export function furnish(store: Store, thread: Thread, act: Act, { labels = [], assignees = [] }: Opening): void {
  threads.addLabels(store, thread, act, labels);
  for (const login of assignees) threads.assign(store, thread, act, login);
}

export function threadActions(store: Store): ThreadActions {
  /** `apply` makes the change, and returns any further fields of the payload. */
  function change(doing: OnThread, action: string, apply: (thread: Thread, act: Act) => Json | void): ThreadWebhook {
    const thread = store.thread(doing.number);
    return threadWebhook(store, thread, doing, action, apply(thread, begin(store, doing)) ?? {});
  }

  function commentWebhook(thread: Thread, comment: Comment, { by }: Doing, action: string, more?: Json): PostWebhook {
    const fields = { action, issue: issue(store, thread), comment: issueComment(store, thread, comment), ...more };
    return { ...webhook(store, "issue_comment", by, fields), number: thread.number, id: comment.id };
  }

  function commentWith(id: number): { thread: Thread; comment: Comment } {
    const found = threads.findComment(store, id);
    if (!found) throw new Error(`No comment has the id ${id}.`);
    return found;
  }

  return {
    openIssue(opening) {
      const act = begin(store, opening);
      const thread = threads.openThread(store, act, opening);
      furnish(store, thread, act, opening);
      return threadWebhook(store, thread, opening, "opened");
    },
    edit: (edit) =>
      change(edit, "edited", (thread, act) => ({ changes: threads.editThread(store, thread, act, edit) })),
    comment(doing) {
      const thread = store.thread(doing.number);
      return commentWebhook(
        thread,
        threads.addComment(store, thread, begin(store, doing), doing.body),
        doing,
        "created",
      );
    },
    editComment(doing) {
      const { thread, comment } = commentWith(doing.id);
      const changes = { body: { from: comment.body } };
      threads.editComment(thread, comment, begin(store, doing), doing.body);
      return commentWebhook(thread, comment, doing, "edited", { changes });
    },
    deleteComment(doing) {
      const { thread, comment } = commentWith(doing.id);
      threads.deleteComment(thread, comment, begin(store, doing));
      return commentWebhook(thread, comment, doing, "deleted");
    },
    label: (doing) =>
      change(doing, "labeled", (thread, act) => {
        threads.addLabels(store, thread, act, [doing.label]);
        return { label: label(store, doing.label) };
      }),
    unlabel: (doing) =>
      change(doing, "unlabeled", (thread, act) => {
        if (threads.removeLabel(store, thread, act, doing.label)) return { label: label(store, doing.label) };
        throw new Error(`#${thread.number} has no label "${doing.label}" to remove.`);
      }),
    assign: (doing) =>
      change(doing, "assigned", (thread, act) => {
        threads.assign(store, thread, act, doing.assignee);
        return { assignee: user(store, doing.assignee) };
      }),
    unassign: (doing) =>
      change(doing, "unassigned", (thread, act) => {
        threads.unassign(store, thread, act, doing.assignee);
        return { assignee: user(store, doing.assignee) };
      }),
    closeThread: (doing) =>
      change(doing, "closed", (thread, act) => {
        if (doing.reason === "duplicate") threads.record(store, thread, act, "marked_as_duplicate");
        close(store, thread, act, doing.reason);
      }),
    reopen: (doing) => change(doing, "reopened", (thread, act) => reopen(store, thread, act)),
    lock: (doing) =>
      change(doing, "locked", (thread, act) => {
        thread.locked = true;
        threads.record(store, thread, act, "locked");
      }),
    transferIssue: (doing) => change(doing, "transferred", (thread) => void (thread.gone = "transferred")),
    deleteIssue: (doing) => change(doing, "deleted", (thread) => void (thread.gone = "deleted")),
  };
}
