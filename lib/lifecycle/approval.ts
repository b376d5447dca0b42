/** Whether a spec is approved, and what was approved. A maintainer approves by a label, or by merging. */

import * as z from "zod";
import { memoryReader } from "../engine/memory.ts";
import { statusComments } from "../engine/status/comments.ts";
import type { Context, Section } from "../engine/workflow.ts";
import { isAfter, type Pull } from "../github/model.ts";
import { references } from "../markdown/parts.ts";
import { Skip } from "../stops.ts";
import { message } from "../wording.ts";
import { type Act, maintainersLabel } from "./authority.ts";
import { hasRole } from "./labels.ts";
import { specFolder } from "./names.ts";
import { openPulls, specsAmong } from "./spec_pulls.ts";

/** Each issue whose spec is looked for costs requests. */
const MAX_ISSUES = 2;

export interface SpecFile {
  readonly path: string;
  readonly text: string;
}

export const approvalMemory = memoryReader({
  /** The spec pull request, and its commit that was approved. */
  pull: z.number(),
  head: z.string(),
});

/** The act that approves the pull request as things stand, if any does. */
export async function approvalOf(context: Context, pull: Pull): Promise<Act | undefined> {
  const { github } = context;
  if (pull.merged && pull.baseBranch === await github.defaultBranch()) {
    const events = await github.thread(pull.number).events();
    return events.findLast(({ event }) => event === "merged") ?? { at: pull.updatedAt };
  }
  return pull.open || pull.merged ? await maintainersLabel(context, pull, "plan_approved") : undefined;
}

/** The issue's approved spec among the open pull requests. */
export async function approvedPull(context: Context, issue: number, open: readonly Pull[]): Promise<Pull | undefined> {
  const labelled = open.filter(({ labels }) => hasRole(context.config, "plan_approved", labels));
  for (const pull of await specsAmong(context, issue, labelled)) {
    if (await approvalOf(context, pull)) return pull;
  }
}

/** The commit that was approved; `undefined` if a fork has changed since and nothing recorded which it was. */
export async function approvedCommit(context: Context, issue: number, pull: Pull): Promise<string | undefined> {
  if (!pull.fork || pull.merged) return pull.head;
  const [comments, approval] = await Promise.all([context.github.thread(issue).comments(), approvalOf(context, pull)]);
  const approvedAt = approval?.at ?? pull.createdAt;
  const note = statusComments(comments, "plan-approved").findLast(({ marker }) =>
    approvalMemory(marker).pull === pull.number
  );
  if (note && !isAfter(approvedAt, note.updatedAt)) return approvalMemory(note.marker).head;
  const isUnchanged = pull.pushedAt && !isAfter(pull.pushedAt, approvedAt);
  return isUnchanged ? pull.head : undefined;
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

/** @param commit the default branch's; the run's checkout unless given */
export async function mergedSpec(context: Context, issue: number, commit?: string): Promise<SpecFile[]> {
  const { store } = await context.git();
  return await store.documents(commit ?? store.head, specFolder(context.config, issue));
}

/** The spec that a pull request should be judged by: that of the first of its issues to have one. */
export async function specBehind(context: Context, issues: readonly number[]): Promise<SpecFile[]> {
  for (const issue of issues.slice(0, MAX_ISSUES)) {
    const approved = await approvedPull(context, issue, await openPulls(context, issue));
    const files = (approved && await approvedSpec(context, issue, approved)) || await mergedSpec(context, issue);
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
