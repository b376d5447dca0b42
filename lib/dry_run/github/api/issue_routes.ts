/** Issues, with their events, labels and assignees. */

import { close, reopen } from "../model/pulls.ts";
import { invalid, notFound, Refusal } from "../model/refusal.ts";
import type { Thread } from "../model/state.ts";
import { sameName } from "../model/store.ts";
import {
  addLabels,
  createLabel,
  editThread,
  type NewLabel,
  openThread,
  removeLabel,
  type Text,
  unassign,
} from "../model/threads.ts";
import { issue, issueEvent, label } from "../shapes/issues.ts";
import { user } from "../shapes/repository.ts";
import {
  asBot,
  type Call,
  created,
  inState,
  ok,
  paged,
  REPO,
  type Routes,
  sorted,
  threadOf,
  updatedSince,
} from "./route.ts";

interface Update extends Text {
  readonly state?: string;
  readonly state_reason?: string | null;
  readonly labels?: unknown;
}

/** Serves pull requests too. */
export function updateThread(call: Call, thread: Thread): void {
  const { store } = call;
  const { title, body, state, state_reason, labels } = call.body as Update;
  if (labels) throw new Refusal(422, "The fixture does not set labels, which would overwrite a person's.");
  const act = asBot(call);
  if (state === "open") reopen(store, thread, act);
  editThread(store, thread, act, { title, body });
  if (state === "closed") close(store, thread, act, state_reason);
}

function matchesFilters({ query: { labels, creator, assignee } }: Call, thread: Thread): boolean {
  const has = (names: string[], wanted: string): boolean => names.some((name) => sameName(name, wanted.trim()));
  if (labels && !labels.split(",").every((name) => has(thread.labels, name))) return false;
  if (creator && !sameName(thread.author, creator)) return false;
  if (assignee === "*" || assignee === "none") return (thread.assignees.length > 0) === (assignee === "*");
  return !assignee || has(thread.assignees, assignee);
}

const ISSUE = `${REPO}/issues/{issue_number}`;

export const issueRoutes: Routes = {
  [`GET ${REPO}/issues`]: (call) => {
    const { store, query: { sort, direction = "desc" } } = call;
    const threads = updatedSince(call, inState(call, store.threads())).filter((thread) => matchesFilters(call, thread));
    return paged(call, sorted(threads, sort, direction), (thread) => issue(store, thread));
  },

  [`POST ${REPO}/issues`]: (call) => {
    const { title, body, labels = [] } = call.body as Update;
    const act = asBot(call);
    const thread = openThread(call.store, act, { title, body });
    addLabels(call.store, thread, act, labels as string[]);
    return created(issue(call.store, thread));
  },

  [`GET ${REPO}/issues/events`]: (call) => {
    const { store } = call;
    const events = store.threads().flatMap((thread) => thread.events.map((event) => ({ thread, event })))
      .sort((a, b) => b.event.createdAt.localeCompare(a.event.createdAt) || b.event.id - a.event.id);
    return paged(call, events, ({ thread, event }) => ({
      ...issueEvent(store, event),
      actor: user(store, event.actor),
      issue: issue(store, thread),
    }));
  },

  [`GET ${ISSUE}`]: (call) => ok(issue(call.store, threadOf(call))),

  [`PATCH ${ISSUE}`]: (call) => {
    const thread = threadOf(call);
    updateThread(call, thread);
    return ok(issue(call.store, thread));
  },

  [`GET ${ISSUE}/events`]: (call) => {
    const events = threadOf(call).events.toSorted((a, b) => a.createdAt.localeCompare(b.createdAt));
    return paged(call, events, (event) => issueEvent(call.store, event));
  },

  [`GET ${REPO}/labels`]: (call) => {
    const labels = call.store.state.labels.toSorted((a, b) => a.name.localeCompare(b.name));
    return paged(call, labels, ({ name }) => label(call.store, name));
  },

  [`GET ${REPO}/labels/{name}`]: ({ store, params }) => ok(label(store, store.label(params.name)?.name ?? notFound())),

  [`POST ${REPO}/labels`]: ({ store, body }) => created(label(store, createLabel(store, body as NewLabel).name)),

  [`POST ${ISSUE}/labels`]: (call) => {
    const thread = threadOf(call);
    const { labels } = call.body as { labels?: string[] };
    if (!labels?.length) invalid("Label", "labels", "missing_field");
    addLabels(call.store, thread, asBot(call), labels);
    return ok(thread.labels.map((name) => label(call.store, name)));
  },

  [`DELETE ${ISSUE}/labels/{name}`]: (call) => {
    const thread = threadOf(call);
    if (!removeLabel(call.store, thread, asBot(call), call.params.name)) throw new Refusal(404, "Label does not exist");
    return ok(thread.labels.map((name) => label(call.store, name)));
  },

  [`DELETE ${ISSUE}/assignees`]: (call) => {
    const [thread, act] = [threadOf(call), asBot(call)];
    const { assignees = [] } = call.body as { assignees?: string[] };
    for (const login of assignees) unassign(call.store, thread, act, login);
    return ok(issue(call.store, thread));
  },
};
