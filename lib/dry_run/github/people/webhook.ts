/** The events that GitHub delivers when a person acts. */

import { hasConflicts, noticePushes } from "../model/pulls.ts";
import type { Actor, Thread } from "../model/state.ts";
import { type Act, isPull, type Store } from "../model/store.ts";
import { issue } from "../shapes/issues.ts";
import { pullRequest } from "../shapes/pulls.ts";
import { type Json, repository, userOrGhost } from "../shapes/repository.ts";

export interface Webhook {
  readonly name: string;
  readonly payload: Json;
  /** GitHub starts no workflow for it: the event runs on a merge commit, and the pull request has conflicts. */
  readonly withheld?: true;
}

export interface ThreadWebhook extends Webhook {
  readonly number: number;
}

/** `id` is that of the comment or review. */
export interface PostWebhook extends ThreadWebhook {
  readonly id: number;
}

export interface PersonAction {
  readonly by: Actor;
  /** Backdates the change. */
  readonly at?: string | Date;
  /** The name of a pull request's event: `pull_request_target` unless given. */
  readonly eventName?: "pull_request" | "pull_request_target";
}

export interface ThreadAction extends PersonAction {
  readonly number: number;
}

export function startAction(store: Store, { by, at }: PersonAction): Act {
  noticePushes(store);
  return store.act(by, at);
}

export function webhook(store: Store, name: string, by: Actor, fields: Json): Webhook {
  const payload = { ...fields, repository: repository(store), sender: userOrGhost(store, by) };
  return { name, payload: JSON.parse(JSON.stringify(payload)) };
}

export function withholding(thread: Thread, name: string): Pick<Webhook, "withheld"> {
  return hasConflicts(thread) && name !== "pull_request_target" ? { withheld: true } : {};
}

/** An `issues` event for an issue, and a pull request event for a pull request. */
export function threadWebhook(
  store: Store,
  thread: Thread,
  action: PersonAction,
  change: string,
  more?: Json,
): ThreadWebhook {
  const { number } = thread;
  const [name, subject] = isPull(thread)
    ? [action.eventName ?? "pull_request_target", { number, pull_request: pullRequest(store, thread) }]
    : ["issues", { issue: issue(store, thread) }];
  return {
    ...webhook(store, name, action.by, { action: change, ...subject, ...more }),
    ...withholding(thread, name),
    number,
  };
}

/** A manual run of the workflow file, which changes nothing. */
export function dispatch(store: Store, { by, inputs = {} }: { by: string; inputs?: Record<string, string> }): Webhook {
  const fields = { inputs, ref: `refs/heads/${store.state.defaultBranch}`, workflow: ".github/workflows/ozma.yml" };
  return webhook(store, "workflow_dispatch", store.act(by).by, fields);
}
