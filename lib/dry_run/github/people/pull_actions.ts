/** What people do with branches and pull requests. Whatever runs git is asynchronous. */

import { branchTip, followPushes, merge as mergePull, openPull } from "../model/pulls.ts";
import type { Act, Store } from "../model/store.ts";
import { record } from "../model/threads.ts";
import type { Files } from "../origin/fast_import.ts";
import { addLabelsAndAssignees, type Opening } from "./thread_actions.ts";
import { type PersonAction, startAction, type ThreadAction, type ThreadWebhook, threadWebhook } from "./webhook.ts";

interface Committing {
  readonly files: Files;
  readonly message?: string;
}

export interface PullOpening extends Opening, Partial<Committing> {
  /** Made from `base` unless it exists. Without `files` it must exist. */
  readonly branch?: string;
  readonly base?: string;
  /** The branch is in the author's fork, so the origin has it as `refs/pull/N/head` alone. */
  readonly fork?: boolean;
  readonly draft?: boolean;
  /** Issues linked in the sidebar. */
  readonly linkedIssues?: readonly number[];
}

function commitOn(store: Store, parent: string, { by, at }: Act, change: Committing): Promise<string> {
  const { files, message = "Update files" } = change;
  return store.origin.commit({ parents: [parent], author: by, at, message, files });
}

function tipOf(store: Store, branch: string): string {
  const tip = store.origin.tip(branch);
  if (!tip) throw new Error(`${store.fullName} has no branch "${branch}". Commit to it first.`);
  return tip;
}

function moveBranch(store: Store, branch: string, sha: string, { at }: Act): void {
  store.origin.setBranch(branch, sha);
  store.state.pushedAt = at;
}

/** To the default branch unless another is named; a new one starts there. Returns the commit's id. */
export async function commit(store: Store, action: PersonAction & Committing & { branch?: string }): Promise<string> {
  const { branch = store.state.defaultBranch } = action;
  const act = startAction(store, action);
  const parent = store.origin.tip(branch) ?? tipOf(store, store.state.defaultBranch);
  const sha = await commitOn(store, parent, act, action);
  moveBranch(store, branch, sha, act);
  await followPushes(store, act.at);
  return sha;
}

export async function openPullRequest(store: Store, opening: PullOpening): Promise<ThreadWebhook> {
  const { files, title, message = title, base = store.state.defaultBranch, linkedIssues = [] } = opening;
  const { branch = `patch-${store.pulls().length + 1}` } = opening;
  const act = startAction(store, opening);
  const parent = (!opening.fork && store.origin.tip(branch)) || tipOf(store, base);
  const tip = files ? await commitOn(store, parent, act, { files, message }) : parent;
  const fork = opening.fork ? { owner: act.by ?? "ghost", tip, pushedAt: act.at, deleted: false } : undefined;
  if (files && !fork) moveBranch(store, branch, tip, act);
  const thread = await openPull(store, act, { ...opening, branch, base, fork });
  thread.pull.linkedIssues.push(...linkedIssues);
  addLabelsAndAssignees(store, thread, act, opening);
  return threadWebhook(store, thread, opening, "opened");
}

/** With `force`, one commit on the base replaces all of the branch's own. */
export async function push(
  store: Store,
  action: ThreadAction & Committing & { force?: boolean },
): Promise<ThreadWebhook> {
  const act = startAction(store, action);
  const thread = store.pull(action.number);
  const { pull } = thread;
  const before = branchTip(store, pull);
  if (!before) throw new Error(`The branch of #${thread.number} was deleted, so nobody can push to it.`);
  const after = await commitOn(store, action.force ? tipOf(store, pull.base) : before, act, action);
  if (pull.fork) Object.assign(pull.fork, { tip: after, pushedAt: act.at });
  else moveBranch(store, pull.branch, after, act);
  if (action.force) record(store, thread, act, "head_ref_force_pushed");
  await followPushes(store, act.at);
  return threadWebhook(store, thread, action, "synchronize", { before, after });
}

export function markReady(store: Store, action: ThreadAction): ThreadWebhook {
  const thread = store.pull(action.number);
  thread.pull.draft = false;
  record(store, thread, startAction(store, action), "ready_for_review");
  return threadWebhook(store, thread, action, "ready_for_review");
}

export async function merge(store: Store, action: ThreadAction): Promise<ThreadWebhook> {
  const thread = store.pull(action.number);
  await followPushes(store);
  await mergePull(store, thread, startAction(store, action));
  await followPushes(store);
  return threadWebhook(store, thread, action, "closed");
}
