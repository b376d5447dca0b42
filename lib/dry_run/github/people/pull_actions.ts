/** What people do with branches and pull requests. Whatever runs git is asynchronous. */

import { branchTip, followPushes, merge, openPull } from "../model/pulls.ts";
import type { Act, Store } from "../model/store.ts";
import { record } from "../model/threads.ts";
import type { Files } from "../origin/fast_import.ts";
import { furnish, type Opening } from "./thread_actions.ts";
import { begin, type Doing, type OnThread, type ThreadWebhook, threadWebhook } from "./webhook.ts";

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

export interface PullActions {
  /** To the default branch unless another is named; a new one starts there. Returns the commit's id. */
  commit(commit: Doing & Committing & { branch?: string }): Promise<string>;
  openPullRequest(opening: PullOpening): Promise<ThreadWebhook>;
  /** With `force`, one commit on the base replaces all of the branch's own. */
  push(push: OnThread & Committing & { force?: boolean }): Promise<ThreadWebhook>;
  markReady(change: OnThread): ThreadWebhook;
  merge(merging: OnThread): Promise<ThreadWebhook>;
  deleteFork(pull: { number: number }): void;
}

export function pullActions(store: Store): PullActions {
  const { origin, state } = store;

  function commitOn(parent: string, { by, at }: Act, { files, message = "Update files" }: Committing): Promise<string> {
    return origin.commit({ parents: [parent], author: by, at, message, files });
  }

  function tipOf(branch: string): string {
    const tip = origin.tip(branch);
    if (!tip) throw new Error(`${store.fullName} has no branch "${branch}". Commit to it first.`);
    return tip;
  }

  function moveBranch(branch: string, sha: string, { at }: Act): void {
    origin.setBranch(branch, sha);
    state.pushedAt = at;
  }

  return {
    async commit(doing) {
      const { branch = state.defaultBranch } = doing;
      const act = begin(store, doing);
      const sha = await commitOn(origin.tip(branch) ?? tipOf(state.defaultBranch), act, doing);
      moveBranch(branch, sha, act);
      await followPushes(store, act.at);
      return sha;
    },

    async openPullRequest(opening) {
      const { files, title, message = title, base = state.defaultBranch, linkedIssues = [] } = opening;
      const { branch = `patch-${store.pulls().length + 1}` } = opening;
      const act = begin(store, opening);
      const parent = (!opening.fork && origin.tip(branch)) || tipOf(base);
      const tip = files ? await commitOn(parent, act, { files, message }) : parent;
      const fork = opening.fork ? { owner: act.by ?? "ghost", tip, pushedAt: act.at, deleted: false } : undefined;
      if (files && !fork) moveBranch(branch, tip, act);
      const thread = await openPull(store, act, { ...opening, branch, base, fork });
      thread.pull.linkedIssues.push(...linkedIssues);
      furnish(store, thread, act, opening);
      return threadWebhook(store, thread, opening, "opened");
    },

    async push(doing) {
      const act = begin(store, doing);
      const thread = store.pull(doing.number);
      const { pull } = thread;
      const before = branchTip(store, pull);
      if (!before) throw new Error(`The branch of #${thread.number} was deleted, so nobody can push to it.`);
      const after = await commitOn(doing.force ? tipOf(pull.base) : before, act, doing);
      if (pull.fork) Object.assign(pull.fork, { tip: after, pushedAt: act.at });
      else moveBranch(pull.branch, after, act);
      if (doing.force) record(store, thread, act, "head_ref_force_pushed");
      await followPushes(store, act.at);
      return threadWebhook(store, thread, doing, "synchronize", { before, after });
    },

    markReady(doing) {
      const thread = store.pull(doing.number);
      thread.pull.draft = false;
      record(store, thread, begin(store, doing), "ready_for_review");
      return threadWebhook(store, thread, doing, "ready_for_review");
    },

    async merge(doing) {
      const thread = store.pull(doing.number);
      await followPushes(store);
      await merge(store, thread, begin(store, doing));
      return threadWebhook(store, thread, doing, "closed");
    },

    deleteFork({ number }) {
      const { fork } = store.pull(number).pull;
      if (!fork) throw new Error(`#${number} does not come from a fork.`);
      fork.deleted = true;
    },
  };
}
