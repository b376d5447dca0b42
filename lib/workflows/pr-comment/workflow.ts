/** Changes a pull request: as a maintainer's mention says, or to repair its failing checks and conflicts. */

import { diffSection, requestSection, threadSection } from "../../engine/prompt/material.ts";
import type { Request } from "../../engine/request.ts";
import { openPull, prefetch, requireModel } from "../../engine/threads.ts";
import type { Context, Decision, Section, Task, Workflow } from "../../engine/workflow.ts";
import { parentsOf } from "../../git/history.ts";
import type { Pull } from "../../github/model.ts";
import { specBehind, specSection } from "../../lifecycle/approval.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import { withMention } from "../../lifecycle/mention.ts";
import { PROTECTED_PATHS_FACT, PUSHED_FACT } from "../../lifecycle/publishing.ts";
import { discussionAt } from "../../lifecycle/pull_discussion.ts";
import { checkOutToRun } from "../../lifecycle/run_pull_request.ts";
import { ANSWER, type Answer } from "./answer.ts";
import { requireAttemptsOn, requireUntriedHead } from "./attempts.ts";
import { checkMaterial, readChecks } from "./checks.ts";
import { conclude, descriptionDigest, type Facts, mayRewrite } from "./conclude.ts";
import fixGuidance from "./fix_prompt.md" with { type: "text" };
import { conflictSection, mergeFacts, planMerge, whenToMergeFor } from "./merging.ts";
import { missed } from "./missed.ts";
import guidance from "./prompt.md" with { type: "text" };
import { needsMarker, scopeOfAttempt, scopeOfFix, scopeOfMention } from "./scope.ts";

/** An `attempt` is a `fix` that nobody asked for. */
type Kind = "mention" | "fix" | "attempt";

const KINDS: Partial<Record<Request["cause"], Kind>> = { command: "fix", checks: "attempt" };

const KEEPS_DESCRIPTION_FACT = "A person wrote the title and description, so they stay: give no `pr_title` or " +
  "`pr_summary`. If they no longer fit, say so in your summary.";

function linesSection({ comment }: Request): Section {
  const items = comment?.inline ? [{ name: comment.inline.path, text: comment.inline.hunk }] : [];
  return { title: "The lines that the request is on", verbatim: true, items };
}

async function planWork(context: Context, request: Request, pull: Pull, kind: Kind): Promise<Decision | Task<Facts>> {
  const thread = context.github.thread(pull.number);
  const [{ checkout, diff, seen }, defaultBranch, git] = await Promise.all([
    checkOutToRun(context, pull, request),
    context.github.defaultBranch(),
    context.git(),
  ]);
  const { commit: head, base } = checkout;
  const branch = pull.fork || pull.branch === defaultBranch ? undefined : pull.branch;
  const pushed = branch !== undefined && await git.isMadeFor(head, request.key);
  // The reply to an interrupted run is about what that run found, and what it pushed.
  const [start = head, mergedIn] = pushed ? await parentsOf(git.store, head) : [];
  const when = kind === "mention" ? whenToMergeFor(request.comment?.body ?? "", base.branch) : "if_conflicting";
  const [plan, checks, spec] = await Promise.all([
    planMerge(context, { head, base, canPush: branch !== undefined }, pushed ? "never" : when),
    readChecks(context, pull.number, start, base),
    thread.linkedIssues().then((linked) => specBehind(context, namedNumbers(context, seen, [], linked))),
  ]);
  const found = { ...plan, request, pull, base, checks };
  const scopes = {
    mention: () => scopeOfMention(context, found, spec.length > 0),
    fix: () => scopeOfFix(context, found, pushed),
    attempt: () => scopeOfAttempt(context, found),
  };
  const work = await scopes[kind]();
  if ("effects" in work) return work;

  if (branch) await git.requirePushable(branch, true);
  const [failures, discussion, inline] = await Promise.all([
    checkMaterial(context, checks),
    // Where nobody asked, the last go-ahead is the one that led to the pull request.
    discussionAt(context, pull, request.at ?? pull.createdAt),
    thread.inlineComments(),
  ]);
  const merging = { ...checkout, merges: plan.merge !== undefined };
  return {
    facts: {
      number: pull.number,
      checkout: merging,
      branch,
      pushed,
      pushedMerge: mergedIn !== undefined,
      requester: request.by,
      threads: Object.fromEntries(inline.map(({ id, inline }) => [id, inline?.thread ?? id])),
      askedInThread: request.comment?.inline?.thread,
      description: descriptionDigest(seen),
      remark: work.remark,
      ifPushed: work.ifPushed,
      ifUnchanged: work.ifUnchanged,
      unread: failures.unread,
      needsMarker: needsMarker(request),
    },
    start: work.start,
    checkout: merging,
    branch,
    prompt: {
      guidance: kind === "mention" ? guidance : fixGuidance,
      facts: [
        `The pull request is #${pull.number}, and the checkout is its head.`,
        ...kind === "mention" ? [] : ["The task is to repair its failing checks and its conflicts."],
        ...pushed ? [PUSHED_FACT] : [],
        ...mergeFacts(plan, pull.hasConflicts),
        ...failures.facts,
        ...mayRewrite(context, pull) ? [] : [KEEPS_DESCRIPTION_FACT],
        PROTECTED_PATHS_FACT,
      ],
      paths: diff.paths,
      unread: diff.unread,
      sections: [
        requestSection(request),
        linesSection(request),
        conflictSection(plan),
        failures.section,
        threadSection("The pull request", seen),
        discussion.threads,
        specSection(spec),
        discussion.conversation,
        diffSection("The diff", diff.files),
      ],
    },
  };
}

export const workflow: Workflow<Facts, Answer, Pull> = {
  repliesInThread: true,
  missed,

  async gather(context, request) {
    const kind = KINDS[request.cause] ?? "mention";
    const thread = context.github.thread(request.number);
    if (kind === "attempt") requireAttemptsOn(context);
    else prefetch(thread.inlineComments(), thread.reviews(), thread.linkedIssues());
    const pull = await openPull(context, request);
    requireModel(context, request);
    if (kind === "attempt") await requireUntriedHead(context, request, pull);
    return await planWork(context, kind === "mention" ? await withMention(context, request) : request, pull, kind);
  },

  agent: {
    answer: ANSWER,
    readAgain: (context, { number }) => openPull(context, { workflow: "pr-comment", number }),
    decide: conclude,
  },
};
