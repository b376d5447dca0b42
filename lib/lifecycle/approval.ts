/** Finding an issue's spec: in an approved pull request, else on the default branch. */

import * as z from "zod";
import { memoryReader } from "../engine/memory.ts";
import { statusComments } from "../engine/status/comments.ts";
import type { Context, RunInfo, Section } from "../engine/workflow.ts";
import { isAfter, type IssueEvent, type Pull } from "../github/model.ts";
import { references } from "../markdown/parts.ts";
import { Skip } from "../stops.ts";
import { message } from "../wording.ts";
import { namedNumbers } from "./associations.ts";
import { hasRole, isLabelling } from "./labels.ts";
import { implementationBranch, isSpecOnly, issueOfBranch, specBranch, specFolder } from "./names.ts";

export interface SpecFile {
  readonly path: string;
  readonly text: string;
}

const MAX_CANDIDATES = 10;

export const approvalMemory = memoryReader({
  /** The spec pull request, and its commit that was approved. */
  pull: z.number(),
  head: z.string(),
});

export function isApproved({ config }: RunInfo, pull: Pull): boolean {
  return hasRole(config, "plan_approved", pull.labels);
}

async function lastApproval({ github, config }: Context, pull: Pull): Promise<IssueEvent | undefined> {
  const events = await github.thread(pull.number).events();
  return events.findLast((event) => isLabelling(config, "plan_approved", event));
}

/** The first that a maintainer approved. The triage role can set the label too, and that is no go-ahead. */
export async function firstApproved(context: Context, pulls: readonly Pull[]): Promise<Pull | undefined> {
  for (const pull of pulls.filter((pull) => isApproved(context, pull))) {
    const approval = await lastApproval(context, pull);
    if (!approval || await context.github.isKnownMaintainer(approval.actor)) return pull;
  }
}

/** The issue's open spec pull requests that pass `wanted`, the likeliest first. */
export async function specPulls(
  context: Context,
  issue: number,
  wanted: (pull: Pull) => boolean = () => true,
): Promise<Pull[]> {
  const { github } = context;
  const listing = await github.pulls({ state: "open", sort: "updated", direction: "desc" }, { maxPages: 5 });
  const beyond = listing.whole
    ? []
    : (await github.pullsFrom(specBranch(context.config, issue))).filter((pull) => pull.open);
  const open = [...new Map([...listing.items, ...beyond].map((pull) => [pull.number, pull])).values()];

  const isOurs = (pull: Pull): boolean => !pull.fork && pull.branch === specBranch(context.config, issue);
  const candidates = open.filter((pull) =>
    wanted(pull) && (pull.fork || pull.branch !== implementationBranch(context.config, issue))
  )
    .flatMap((pull) => {
      const named = namedNumbers(context, pull);
      const heading = `${pull.title} ${pull.branch}`;
      const namesIt = named.includes(issue) || heading.includes(`GH${issue}`);
      // Only its files can tell whether one that names no issue is this one's spec, and each look costs a request.
      const mayBe = namesIt || !(isApproved(context, pull) ? issueOfBranch(pull.branch) : named).length;
      const likelihood = [isOurs(pull), namesIt, isApproved(context, pull), /spec|design|plan/i.test(heading)]
        .reduce((sum, holds) => 2 * sum + Number(holds), 0);
      return mayBe ? [{ pull, likelihood }] : [];
    })
    .sort((a, b) => b.likelihood - a.likelihood).slice(0, MAX_CANDIDATES).map(({ pull }) => pull);
  const confirmed = await Promise.all(candidates.map(async (pull) => {
    if (isOurs(pull)) return true;
    const paths = (await github.thread(pull.number).files()).map(({ path }) => path);
    // An approved one may already carry the implementation.
    return paths.some((path) => path.startsWith(specFolder(context.config, issue))) &&
      (isApproved(context, pull) || isSpecOnly(context.config, paths));
  }));
  return candidates.filter((_, index) => confirmed[index]);
}

/** The commit that was approved; `undefined` if a fork has changed since and nothing recorded which it was. */
export async function approvedCommit(context: Context, issue: number, pull: Pull): Promise<string | undefined> {
  if (!pull.fork) return pull.head;
  const [comments, approval] = await Promise.all([
    context.github.thread(issue).comments(),
    lastApproval(context, pull),
  ]);
  const approvedAt = approval?.at ?? pull.createdAt;
  const note = statusComments(comments, "plan-approved").findLast(({ marker }) =>
    approvalMemory(marker).pull === pull.number
  );
  if (note && !isAfter(approvedAt, note.updatedAt)) return approvalMemory(note.marker).head;
  return pull.pushedAt && !isAfter(pull.pushedAt, approvedAt) ? pull.head : undefined;
}

/** @param known the approved commit, where the approval itself is the event */
export async function approvedSpec(
  context: Context,
  issue: number,
  pull: Pull,
  known?: string,
): Promise<SpecFile[] | undefined> {
  const commit = (pull.fork ? known : undefined) ?? await approvedCommit(context, issue, pull);
  const git = await context.git();
  if (!commit || !await git.obtain(commit, `refs/pull/${pull.number}/head`)) return undefined;
  return await git.store.documents(commit, specFolder(context.config, issue));
}

/** The spec that a pull request should be judged by: that of the first of its issues to have one. */
export async function specBehind(context: Context, issues: readonly number[]): Promise<SpecFile[]> {
  const { store } = await context.git();
  for (const issue of issues.slice(0, 2)) {
    const [approved] = await specPulls(context, issue, (pull) => isApproved(context, pull));
    const files = (approved && await approvedSpec(context, issue, approved)) ||
      await store.documents(store.head, specFolder(context.config, issue));
    if (files.length) return files;
  }
  return [];
}

export function specSection(files: readonly SpecFile[]): Section {
  return { title: "The agreed spec", items: files.map(({ path, text }) => ({ name: path, text })) };
}

export function changedSinceApproval({ number }: Pull): Skip {
  return new Skip(
    message("create-implementation-from-issue.spec_changed_since_approval", { pr_refs: references([number]) }),
    "asked",
  );
}
