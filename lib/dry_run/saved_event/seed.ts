/** Putting on the fixture GitHub what a saved payload says there is. */

import { join, resolve } from "node:path";
import { askCheckout, type Checkout } from "../../git/checkout.ts";
import type { Store } from "../github/model/store.ts";
import * as pullActions from "../github/people/pull_actions.ts";
import * as threadActions from "../github/people/thread_actions.ts";
import type { Role, Thread } from "../github/model/state.ts";
import type { Files } from "../github/origin/fast_import.ts";
import type { SavedPayload, SavedThread } from "./payload.ts";

const PLACEHOLDER_CHANGE: Files = {
  "stand-in.txt": "A saved event holds no diff. This file stands in for the change.\n",
};

/** A payload has no permissions. Insiders are taken for maintainers, as is whoever could label or assign. */
export function peopleIn({ action, sender, issue, pull_request, comment, review }: SavedPayload): Record<string, Role> {
  const insiders = [issue, pull_request, comment, review]
    .filter((written) => ["OWNER", "MEMBER", "COLLABORATOR"].includes(written?.author_association ?? ""))
    .map((written) => written?.user);
  if (/^(un)?(labeled|assigned)$|^review_request/.test(action ?? "")) insiders.push(sender);
  return Object.fromEntries(insiders.flatMap((user) => user ? [[user.login, "write"]] : []));
}

/** The whole tree of a commit in the user's checkout, if it is there. */
async function treeOf(checkout: Checkout, commit: string | undefined): Promise<Files | undefined> {
  const sha = commit && await askCheckout(checkout, "rev-parse", "--verify", "--end-of-options", `${commit}^{tree}`);
  return sha ? { "": { mode: "040000", sha } } : undefined;
}

/** Gives the default branch the user's code, and returns the pull request's change where the checkout has it. */
export async function seedCode(github: Store, checkout: Checkout, head?: string): Promise<Files | undefined> {
  const gitDirectory = await askCheckout(checkout, "rev-parse", "--git-common-dir");
  if (!gitDirectory) return undefined;
  const info = join(github.origin.directory, "objects/info");
  await Deno.mkdir(info, { recursive: true });
  await Deno.writeTextFile(
    join(info, "alternates"),
    `${resolve(checkout.root, gitDirectory, "objects")}\n`,
  );

  const fork = head && await askCheckout(checkout, "merge-base", "--end-of-options", "HEAD", head);
  const isAhead = fork && fork !== head;
  const files = await treeOf(checkout, isAhead ? fork : "HEAD");
  if (files) await pullActions.commit(github, { by: github.state.owner, files, message: "The repository's files" });
  return isAhead ? await treeOf(checkout, head) : undefined;
}

/** Returns the payload with the fixture's commit in place of the pull request's own. */
export async function seedThread(
  github: Store,
  payload: SavedPayload,
  thread: SavedThread,
  files: Files = PLACEHOLDER_CHANGE,
): Promise<SavedPayload> {
  const { number, title, body, head, draft } = thread;
  const { sender, label, assignee } = payload;
  const opening = { by: thread.user?.login ?? null, at: thread.created_at, number, title, body };
  const isPull = thread === payload.pull_request || "pull_request" in thread;
  const fork = head !== undefined && head.repo?.full_name !== github.fullName;
  const branch = head?.ref === github.state.defaultBranch && !fork ? undefined : head?.ref;
  if (isPull) await pullActions.openPullRequest(github, { ...opening, files, branch, fork, draft });
  else threadActions.openIssue(github, opening);

  // Who added the other labels and assignees is not known. The repository's owner could have.
  const owner = { by: github.state.owner, at: thread.created_at, number };
  const last = { by: sender?.login ?? null, at: thread.updated_at, number };
  for (const { name } of thread.labels) {
    threadActions.label(github, { ...name === label?.name ? last : owner, label: name });
  }
  for (const { login } of thread.assignees?.filter((user) => !!user) ?? []) {
    threadActions.assign(github, { ...login === assignee?.login ? last : owner, assignee: login });
  }
  if (thread.state === "closed") threadActions.closeThread(github, last);
  if (thread.locked) threadActions.lock(github, owner);

  const stored = github.thread(number);
  seedPost(stored, payload);
  if (!head || !stored.pull) return payload;
  return { ...payload, pull_request: { ...thread, head: { ...head, sha: stored.pull.headSha } } };
}

/** The comment or review that the event is about keeps the id that the payload gives it. */
function seedPost({ comments, pull, updatedAt }: Thread, payload: SavedPayload): void {
  const said = payload.comment ?? payload.review;
  if (!said) return;
  const { id, path, line, diff_hunk: diffHunk = "", created_at: createdAt = updatedAt } = said;
  const author = said.user?.login ?? null;
  const posted = { id, author, body: said.body ?? "", createdAt, updatedAt: createdAt, reactions: [] };
  if (!payload.pull_request || !pull) {
    comments.push(posted);
    return;
  }
  const commitId = pull.headSha;
  pull.reviews.push({ ...posted, body: path ? "" : posted.body, state: "COMMENTED", commitId, submittedAt: createdAt });
  if (!path) return;
  const place = { side: "RIGHT", startLine: null, startSide: null, inReplyTo: null, resolved: false } as const;
  pull.inlineComments.push({ ...posted, ...place, reviewId: id, commitId, path, line: line ?? 1, diffHunk });
}
