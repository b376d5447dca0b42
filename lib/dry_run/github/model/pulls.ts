/** Changes to pull requests, and keeping them in step with the origin. */

import type { Files } from "../origin/fast_import.ts";
import { invalid, Refusal } from "./refusal.ts";
import type { Fork, Pull, PullThread, Thread } from "./state.ts";
import { type Act, isPull, sameName, type Store } from "./store.ts";
import { closeThread, openThread, record, reopenThread, type Text, touch } from "./threads.ts";

export interface NewPull extends Text {
  readonly number?: number;
  readonly branch: string;
  readonly base: string;
  readonly fork?: Fork;
  readonly draft?: boolean;
}

export function headOwner(store: Store, { fork }: { fork?: Fork | null }): string {
  return fork?.owner ?? store.state.owner;
}

export function branchTip(store: Store, { fork, branch }: { fork?: Fork | null; branch: string }): string | undefined {
  return fork ? (fork.deleted ? undefined : fork.tip) : store.origin.tip(branch);
}

function checkNoneOpen(store: Store, wanted: Pick<Pull, "branch" | "base"> & { fork?: Fork | null }): void {
  const owner = headOwner(store, wanted);
  const exists = store.pulls().some(({ state, pull }) =>
    state === "open" && pull.branch === wanted.branch && pull.base === wanted.base && headOwner(store, pull) === owner
  );
  if (exists) invalid("PullRequest", "head", "custom", `A pull request already exists for ${owner}:${wanted.branch}.`);
}

async function tryMerge(store: Store, base: string, head: string): Promise<Pull["trialMerge"]> {
  const merged = await store.origin.mergeTree(base, head);
  return { base, head, mergeable: merged ? !merged.conflicts : null };
}

export function hasConflicts({ pull }: Thread): boolean {
  return pull?.trialMerge.mergeable === false;
}

export async function openPull(store: Store, act: Act, wanted: NewPull): Promise<PullThread> {
  const { branch, base, fork = null, draft = false } = wanted;
  const baseSha = store.origin.tip(base) ?? invalid("PullRequest", "base", "invalid");
  const headSha = branchTip(store, wanted) ?? invalid("PullRequest", "head", "invalid");
  const { files, commits, isBehind } = await store.origin.compare(baseSha, headSha);
  checkNoneOpen(store, wanted);
  if (!commits.length) invalid("PullRequest", "head", "custom", `No commits between ${base} and ${branch}`);
  const pull: Pull = {
    branch,
    base,
    headSha,
    baseSha,
    fork,
    draft,
    merged: null,
    trialMerge: isBehind ? await tryMerge(store, baseSha, headSha) : { base: baseSha, head: headSha, mergeable: true },
    files,
    commits,
    reviews: [],
    inlineComments: [],
    requestedReviewers: [],
    requestedTeams: [],
    linkedIssues: [],
  };
  const thread = Object.assign(openThread(store, act, wanted), { pull });
  publishHead(store, thread);
  return thread;
}

function publishHead(store: Store, { number, state, pull }: PullThread): void {
  const follows = state === "open" && !pull.fork && store.origin.tip(pull.branch);
  store.origin.setPullHead(number, follows ? { branch: pull.branch } : { sha: pull.headSha });
}

/** A push to a file URL tells nobody, so the branches are looked at before anything is answered. */
export function noticePushes(store: Store, at?: string): void {
  for (const thread of store.pulls()) {
    const { pull } = thread;
    const tip = thread.state === "open" ? branchTip(store, pull) : undefined;
    if (!tip || tip === pull.headSha) continue;
    pull.headSha = tip;
    pull.baseSha = store.origin.tip(pull.base) ?? pull.baseSha;
    const pushedAt = at ?? store.tick();
    touch(thread, pushedAt);
    if (!pull.fork) store.state.pushedAt = pushedAt;
    publishHead(store, thread);
  }
}

/** Also brings each pull request's files, commits and conflicts up to date, which takes git. */
export async function followPushes(store: Store, at?: string): Promise<void> {
  noticePushes(store, at);
  for (const { pull, state } of store.pulls()) {
    if (pull.commits[0] !== pull.headSha) {
      const { files, commits } = await store.origin.compare(pull.baseSha, pull.headSha);
      Object.assign(pull, { files, commits });
    }
    if (state === "closed") continue;
    const base = store.origin.tip(pull.base) ?? pull.baseSha;
    const hasMoved = pull.trialMerge.base !== base || pull.trialMerge.head !== pull.headSha;
    if (hasMoved) pull.trialMerge = await tryMerge(store, base, pull.headSha);
  }
}

export function close(store: Store, thread: Thread, act: Act, reason?: string | null): void {
  closeThread(store, thread, act, reason);
  if (isPull(thread)) publishHead(store, thread);
}

export function reopen(store: Store, thread: Thread, act: Act): void {
  if (!isPull(thread) || thread.state === "open") return reopenThread(store, thread, act);
  const { pull } = thread;
  const refuse = (why: string): never => invalid("PullRequest", "state", "custom", `state cannot be changed. ${why}`);
  if (pull.merged) refuse("The pull request has been merged.");
  if (!branchTip(store, pull)) refuse(`The ${pull.branch} branch has been deleted.`);
  checkNoneOpen(store, pull);
  reopenThread(store, thread, act);
  noticePushes(store, act.at);
  publishHead(store, thread);
}

/** With a git that cannot merge here, each changed file is taken whole from the head. */
async function mergedFiles(store: Store, base: string, pull: Pull): Promise<Files> {
  const merged = await store.origin.mergeTree(base, pull.headSha);
  if (merged) return { "": { mode: "040000", sha: merged.tree } };
  return Object.fromEntries([
    ...pull.files.flatMap((file) => file.previousPath ? [[file.previousPath, null]] : []),
    ...pull.files.map(({ path, status, mode, sha }) => [path, status === "removed" ? null : { mode, sha }]),
  ]);
}

export async function merge(store: Store, thread: PullThread, act: Act): Promise<void> {
  const { pull, number } = thread;
  if (thread.state === "closed") throw new Error(`#${number} is closed, so it cannot be merged.`);
  if (hasConflicts(thread)) throw new Error(`#${number} conflicts with ${pull.base}, so it cannot be merged.`);
  const base = store.origin.tip(pull.base) ?? pull.baseSha;
  const sha = await store.origin.commit({
    parents: [base, pull.headSha],
    author: act.by,
    at: act.at,
    message: `Merge pull request #${number} from ${headOwner(store, pull)}/${pull.branch}`,
    files: await mergedFiles(store, base, pull),
  });
  store.origin.setBranch(pull.base, sha);
  store.state.pushedAt = act.at;
  pull.merged = { ...act, sha };
  record(store, thread, act, "merged");
  close(store, thread, act);
  if (pull.base !== store.state.defaultBranch) return;
  for (const { repository, number } of closingReferences(store, thread)) {
    if (repository === store.fullName) closeThread(store, store.thread(number), act);
  }
}

const CLOSING = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?[ \t]+(?:([\w.-]+\/[\w.-]+)?#|(\S+)\/issues\/)(\d+)\b/gi;
const CODE_OR_HIDDEN = /```[^]*?```|`[^`\n]*`|<!--[^]*?-->/g;

/** An issue in another repository is taken to exist. */
export function closingReferences(store: Store, { body, pull }: PullThread): { repository: string; number: number }[] {
  const text = pull.base === store.state.defaultBranch ? (body ?? "").replace(CODE_OR_HIDDEN, "") : "";
  const written = [...text.matchAll(CLOSING)].flatMap(([, name = store.fullName, url, number]) => {
    if (url && !url.startsWith(`${store.urls.web}/`)) return [];
    const repository = url?.slice(store.urls.web.length + 1) ?? name;
    return { repository: sameName(repository, store.fullName) ? store.fullName : repository, number: Number(number) };
  });
  const all = [...written, ...pull.linkedIssues.map((number) => ({ repository: store.fullName, number }))];
  return [...new Map(all.map((issue) => [`${issue.repository}#${issue.number}`, issue])).values()].filter((issue) =>
    issue.repository !== store.fullName || store.threads().some(({ number, pull }) => number === issue.number && !pull)
  );
}

export function requestReviews(
  store: Store,
  thread: PullThread,
  act: Act,
  logins: readonly string[],
  teams: readonly string[],
): void {
  if (logins.some((login) => sameName(login, thread.author))) {
    throw new Refusal(422, "Review cannot be requested from pull request author.");
  }
  const areCollaborators = logins.every((login) => store.isCollaborator(login));
  const teamsExist = teams.every((team) => store.state.teams.includes(team));
  if (!areCollaborators || !teamsExist) {
    throw new Refusal(
      422,
      "Reviews may only be requested from collaborators. One or more of the users or teams you specified is not a " +
        `collaborator of the ${store.fullName} repository.`,
    );
  }
  const { requestedReviewers, requestedTeams } = thread.pull;
  for (const reviewer of logins) {
    if (requestedReviewers.some((login) => sameName(login, reviewer))) continue;
    requestedReviewers.push(reviewer);
    record(store, thread, act, "review_requested", { reviewer });
  }
  for (const team of teams) {
    if (requestedTeams.includes(team)) continue;
    requestedTeams.push(team);
    record(store, thread, act, "review_requested", { team });
  }
}
