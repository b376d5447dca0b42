/** Changes to issues, and to pull requests as issues. People and the API make them through the same rules. */

import { checkLength, invalid, MAX_BODY } from "./refusal.ts";
import type { Comment, Label, Thread, ThreadEvent } from "./state.ts";
import { type Act, sameName, type Store } from "./store.ts";

export interface Text {
  readonly title?: string;
  readonly body?: string | null;
}

export function touch(thread: Thread, at: string): void {
  if (at > thread.updatedAt) thread.updatedAt = at;
}

export function record(store: Store, thread: Thread, act: Act, event: string, detail?: Partial<ThreadEvent>): void {
  thread.events.push({ id: store.nextId(), event, actor: act.by, createdAt: act.at, ...detail });
  touch(thread, act.at);
}

function checkText({ title, body }: Text): void {
  if (title?.trim() === "") invalid("Issue", "title", "missing_field");
  checkLength("Issue", "title", title, 256);
  checkLength("Issue", "body", body, MAX_BODY);
}

export function openThread(store: Store, act: Act, text: Text & { number?: number }): Thread {
  const { title = "", body, number = store.state.threads.reduce((n, other) => Math.max(n, other.number), 0) + 1 } =
    text;
  checkText({ title, body });
  if (store.find(number)) {
    throw new Error(`#${number} exists already. Give each issue and pull request its own number.`);
  }
  const thread: Thread = {
    id: store.nextId(),
    number,
    author: act.by,
    title,
    body: body || null,
    state: "open",
    stateReason: null,
    locked: false,
    gone: null,
    labels: [],
    assignees: [],
    comments: [],
    reactions: [],
    events: [],
    edits: [],
    createdAt: act.at,
    updatedAt: act.at,
    closedAt: null,
    closedBy: null,
  };
  store.state.threads.push(thread);
  return thread;
}

/** Returns what changed, as a webhook's `changes` has it. */
export function editThread(store: Store, thread: Thread, act: Act, text: Text): Record<string, { from: string }> {
  checkText(text);
  const changes: Record<string, { from: string }> = {};
  if (text.title !== undefined && text.title !== thread.title) {
    changes.title = { from: thread.title };
    record(store, thread, act, "renamed", { rename: { from: thread.title, to: text.title } });
    thread.title = text.title;
  }
  if (text.body !== undefined && (text.body || null) !== thread.body) {
    changes.body = { from: thread.body ?? "" };
    if (!thread.edits.length) {
      thread.edits.push({ editor: thread.author, editedAt: thread.createdAt, body: thread.body });
    }
    thread.body = text.body || null;
    thread.edits.push({ editor: act.by, editedAt: act.at, body: thread.body });
    touch(thread, act.at);
  }
  return changes;
}

export function closeThread(store: Store, thread: Thread, act: Act, reason?: string | null): void {
  if (thread.state === "closed") return;
  thread.state = "closed";
  thread.stateReason = thread.pull ? null : reason ?? "completed";
  thread.closedAt = act.at;
  thread.closedBy = act.by;
  record(store, thread, act, "closed", { stateReason: thread.stateReason });
}

export function reopenThread(store: Store, thread: Thread, act: Act): void {
  if (thread.state === "open") return;
  thread.state = "open";
  thread.stateReason = thread.pull ? null : "reopened";
  thread.closedAt = null;
  record(store, thread, act, "reopened", { stateReason: thread.stateReason });
}

export function checkCommentBody(body: string | undefined): asserts body is string {
  if (!body?.trim()) invalid("IssueComment", "body", "unprocessable", "Body cannot be blank");
  checkLength("IssueComment", "body", body, MAX_BODY);
}

export function addComment(store: Store, thread: Thread, act: Act, body: string): Comment {
  const comment = { id: store.nextId(), author: act.by, body, createdAt: act.at, updatedAt: act.at, reactions: [] };
  thread.comments.push(comment);
  touch(thread, act.at);
  return comment;
}

export function findComment(store: Store, id: number): { thread: Thread; comment: Comment } | undefined {
  for (const thread of store.threads()) {
    const comment = thread.comments.find((comment) => comment.id === id);
    if (comment) return { thread, comment };
  }
}

export function editComment(thread: Thread, comment: Comment, act: Act, body: string): void {
  comment.body = body;
  comment.updatedAt = act.at;
  touch(thread, act.at);
}

export function deleteComment(thread: Thread, comment: Comment, act: Act): void {
  thread.comments = thread.comments.filter((other) => other !== comment);
  touch(thread, act.at);
}

export interface NewLabel {
  readonly name: string;
  readonly color?: string;
  readonly description?: string | null;
}

export function createLabel(store: Store, { name, color = "ededed", description = null }: NewLabel): Label {
  if (!name?.trim()) invalid("Label", "name", "missing_field");
  if (store.label(name)) invalid("Label", "name", "already_exists");
  if (!/^[0-9a-f]{6}$/i.test(color)) invalid("Label", "color", "invalid");
  checkLength("Label", "name", name, 50);
  checkLength("Label", "description", description, 100);
  const label = { id: store.nextId(), name, color, description };
  store.state.labels.push(label);
  return label;
}

export function addLabels(store: Store, thread: Thread, act: Act, names: readonly string[]): void {
  for (const { name } of names.map((name) => store.label(name) ?? createLabel(store, { name }))) {
    if (thread.labels.includes(name)) continue;
    thread.labels.push(name);
    record(store, thread, act, "labeled", { label: name });
  }
}

/** False if the thread did not have the label. */
export function removeLabel(store: Store, thread: Thread, act: Act, name: string): boolean {
  const index = thread.labels.findIndex((label) => sameName(label, name));
  if (index >= 0) record(store, thread, act, "unlabeled", { label: thread.labels.splice(index, 1)[0] });
  return index >= 0;
}

export function assign(store: Store, thread: Thread, act: Act, assignee: string): void {
  if (thread.assignees.some((login) => sameName(login, assignee))) return;
  if (!store.person(assignee)) store.state.people[assignee] = "read";
  thread.assignees.push(assignee);
  record(store, thread, act, "assigned", { assignee });
}

export function unassign(store: Store, thread: Thread, act: Act, assignee: string): void {
  const index = thread.assignees.findIndex((login) => sameName(login, assignee));
  if (index >= 0) record(store, thread, act, "unassigned", { assignee: thread.assignees.splice(index, 1)[0] });
}
