/** From an agent's change to a branch and its pull request. */

import * as z from "zod";
import type { Checkout, Context, PromptContent, Result, RunInfo } from "../engine/workflow.ts";
import { checkPatch } from "../git/patch.ts";
import type { Applied, Planned, PullRequestEffect, PushEffect } from "../github/effects.ts";
import { parseMarker } from "../github/marker.ts";
import type { Person, Pull } from "../github/model.ts";
import { isAsOzmaWroteIt } from "../github/writes/pull_requests.ts";
import { withoutPersonalTicks } from "../markdown/checkboxes.ts";
import { bullets, code, type Markdown, NOTHING, paragraphs, trusted } from "../markdown/parts.ts";
import { Failure, Skip } from "../stops.ts";
import { message } from "../wording.ts";
import { referencesIn } from "./associations.ts";
import { turnedDown } from "./turned_down.ts";

export const PROPOSAL = z.object({
  pr_title: z.string().describe("The pull request's title and the commit's subject: imperative, under 70 characters."),
  pr_summary: z.string().describe(
    "The pull request's description: what changed and why, how it was checked, and what is open.",
  ),
});
export type Proposal = z.infer<typeof PROPOSAL>;

export const PROTECTED_PATHS_FACT =
  "Leave `.github/workflows/`, `.github/actions/`, `.github/oz/`, CODEOWNERS and agents' " +
  "settings folders (such as `.agents/`) alone: a change there makes the whole run fail. Say in your summary if one is needed.";

/** Where work goes. */
export interface Destination {
  readonly branch: string;
  readonly base: string;
  readonly checkout: Checkout;
  /** The open pull request when the work began. */
  readonly pull?: number;
  /** The last pull request, if it was closed unmerged. */
  readonly declined?: number;
  /** An earlier run pushed the branch, but did not get to open its pull request. */
  readonly unpublished: boolean;
  /** The open pull request is older than this request. */
  readonly updates: boolean;
  /** An interrupted run of this very request pushed the branch's last commit. */
  readonly pushed: boolean;
}

export const PUSHED_FACT = "An interrupted run of this request made the checkout's last commit. If that does all " +
  "that was asked, change nothing, and answer as if you had just made it.";

/** The key of the request that opened the pull request, if Ozma did. */
function openedFor(pull: Pull | undefined): string | undefined {
  return pull && parseMarker(pull.body)?.request;
}

interface Target {
  readonly branch: string;
  readonly base: string;
  /** The request's, to recognize what an interrupted attempt at it has done. */
  readonly key: string;
}

/** Where the work goes, and what the agent must be told of that. Throws if no push to the branch could succeed. */
export async function findDestination(
  context: Context,
  target: Target,
): Promise<{ destination: Destination; prompt: Pick<PromptContent, "facts" | "sections"> }> {
  const destination = await examineBranch(context, target);
  const { facts, sections } = await turnedDown(context, destination.declined);
  return { destination, prompt: { facts: [...destination.pushed ? [PUSHED_FACT] : [], ...facts], sections } };
}

/** A branch whose pull request was merged or turned down is not built on. */
async function examineBranch(context: Context, { branch, base, key }: Target): Promise<Destination> {
  const git = await context.git();
  const [pulls, tip] = await Promise.all([context.github.pullsFrom(branch), git.tip(branch)]);
  await git.requirePushable(branch, tip !== undefined);
  const ref = `refs/heads/${branch}`;
  const open = pulls.find((pull) => pull.open);
  const isFinished = !open && pulls.some((pull) => pull.head === tip);
  if (tip && !isFinished) {
    return {
      branch,
      base,
      checkout: { commit: tip, ref, untrusted: true, base: await git.baseOf(tip, ref, open?.baseBranch ?? base) },
      pull: open?.number,
      unpublished: !open,
      updates: open !== undefined && openedFor(open) !== key,
      pushed: open !== undefined && await git.isMadeFor(tip, key),
    };
  }
  // The work starts afresh from the base. With the old tip as a parent too, the push is still a fast-forward.
  const commit = await git.existingTip(base);
  const checkout = {
    commit,
    ref: `refs/heads/${base}`,
    untrusted: false,
    leftBehind: tip ? { commit: tip, ref } : undefined,
    base: { branch: base, commit, mergeBase: commit },
  };
  const last = pulls.toSorted((a, b) => a.number - b.number).at(-1);
  const declined = last && !last.open && !last.merged ? last.number : undefined;
  return { branch, base, checkout, declined, unpublished: false, updates: false, pushed: false };
}

type Change = NonNullable<Result<unknown>["change"]>;

/** Where the change goes as things stand after the agent's work. */
export interface Landing {
  readonly destination: Destination;
  /** The branch's open pull request. */
  readonly pull?: Pull;
  readonly change?: Change;
}

/** The same change, made at the new destination. Where it conflicts with the base, its pull request will show that. */
async function moveTo(
  context: Context,
  destination: Destination,
  from: Checkout,
  change: Change,
): Promise<Omit<Landing, "pull">> {
  const { store } = await context.git();
  try {
    // What it may touch, and that it holds no secret, was settled where it was made.
    const rules = { folders: change.paths, secrets: [] };
    const moved = await checkPatch(store, destination.checkout.commit, change.patch, rules);
    return { destination, change: moved && { ...change, tree: moved.tree } };
  } catch (error) {
    const holdsOtherWork = destination.pull !== undefined || destination.unpublished;
    if (!(error instanceof Failure) || holdsOtherWork) throw error;
    return { destination: { ...destination, checkout: { ...destination.checkout, commit: from.commit } }, change };
  }
}

/**
 * If a person closed the pull request while the agent worked, the work stops. If they merged it, the change starts a
 * new one from the base.
 * @param branchAfterMerge where that one comes from, if not from the same branch
 */
export async function recheckDestination(
  context: Context,
  { destination, key }: Proposing,
  change: Change | undefined,
  branchAfterMerge: string = destination.branch,
): Promise<Landing> {
  const { github } = context;
  const pulls = await github.pullsFrom(destination.branch);
  const pull = pulls.find(({ open }) => open);
  if (pull || !destination.pull) return { destination, pull, change };
  if (!pulls.some(({ number, merged }) => number === destination.pull && merged)) {
    throw new Skip(message("skipped.closed", { issue_number: destination.pull }));
  }
  if (!change) return { destination: { ...destination, pushed: false }, change };
  const next = await examineBranch(context, { branch: branchAfterMerge, base: destination.base, key });
  return {
    ...await moveTo(context, next, destination.checkout, change),
    pull: next.pull ? await github.thread(next.pull).pull() : undefined,
  };
}

export function pushEffect(
  { branch, checkout: { commit, leftBehind } }: Pick<Destination, "branch" | "checkout">,
  { tree, paths, date }: Change,
  subject: string,
  requester?: Person,
): PushEffect {
  const parents = leftBehind && leftBehind.commit !== commit ? [commit, leftBehind.commit] : [commit];
  return { type: "push", branch, parents, tree, paths, subject, date, coAuthor: requester };
}

export function checksPassed({ say }: RunInfo, checks: readonly string[]): Markdown {
  return checks.length ? say("shared.checks_passed", { checks_markdown: bullets(checks.map(code)) }) : NOTHING;
}

/** GitHub's keyword, which no wording may change. */
export function closes(issue: number): Markdown {
  return trusted(`Closes #${issue}`);
}

export interface Description {
  body(summary: string): Markdown;
  /** The issue that merging should close. */
  readonly closing?: number;
  readonly draft?: boolean;
  readonly reviewers?: readonly string[];
}

export interface Publication {
  readonly effects: readonly Planned[];
  readonly branch?: string;
  /** Absent if there is nothing to publish. */
  readonly kind?: "created" | "updated";
}

/** A request whose work goes into a pull request. */
export interface Proposing {
  readonly destination: Destination;
  readonly key: string;
  readonly requester?: Person;
}

export function publish(
  run: RunInfo,
  { key, requester }: Proposing,
  { checks, answer: { pr_title: title, pr_summary } }: Result<Proposal>,
  { destination, pull, change }: Landing,
  { body, closing, draft, reviewers }: Description,
): Publication {
  const { branch } = destination;
  const kind = !pull || openedFor(pull) === key ? "created" : "updated";
  // Without a change, all that can be left to do is what an interrupted run began.
  if (!change && pull && kind === "created") return { effects: [], kind };
  if (!change && !destination.unpublished && !destination.pushed) return { effects: [] };

  const push = change
    ? [{ ...pushEffect(destination, change, title, requester), base: destination.checkout.base?.branch }]
    : [];
  const closingLine = closing ? closes(closing) : NOTHING;
  const common = {
    type: "pull_request",
    needs: change && "push",
    number: pull?.number,
    branch,
    base: destination.base,
  } as const;
  const ours: PullRequestEffect = {
    ...common,
    title,
    body: paragraphs(body(withoutPersonalTicks(pr_summary)), change?.omitted, checksPassed(run, checks), closingLine),
    openedFor: openedFor(pull),
    draft,
    reviewers,
  };
  if (!pull || isAsOzmaWroteIt(pull, run.botLogin)) return { effects: [...push, ours], branch, kind };
  // A person wrote or edited the description: it only gains the closing line, if it lacks one.
  const lacksClosing = closing &&
    !referencesIn(run, pull.body).some((reference) => reference.closing && reference.number === closing);
  const edits = lacksClosing ? [{ ...common, existingBody: pull.body, body: closingLine }] : [];
  return { effects: [...push, ...edits], branch, kind };
}

/** The pull request's address, once all that was to be published has been. */
export function publishedUrl({ effects }: Publication, applied: Applied, pull: Pull | undefined): string | undefined {
  const isPublished = effects.every(({ type }) => applied[type] || (type === "pull_request" && pull));
  return isPublished ? applied.pull_request?.url ?? pull?.url : undefined;
}
