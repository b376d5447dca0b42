/** Makes the change that a maintainer asked for on a pull request. */

import * as z from "zod";
import { decode } from "../../git/git.ts";
import type { Planned } from "../../github/effects.ts";
import { type Comment, isAfter, type Person, type Pull } from "../../github/model.ts";
import { withoutPersonalTicks } from "../../markdown/checkboxes.ts";
import {
  code,
  codeBlock,
  join,
  type Markdown,
  NOTHING,
  oneLine,
  paragraphs,
  prose,
  trusted,
} from "../../markdown/parts.ts";
import { namedNumbers, referencesIn } from "../../lifecycle/associations.ts";
import { specBehind, specSection } from "../../lifecycle/approval.ts";
import {
  diffSection,
  discussionSection,
  findRoles,
  requestSection,
  threadSection,
} from "../../engine/prompt/material.ts";
import { withMention } from "../../lifecycle/mention.ts";
import { missed } from "./missed.ts";
import guidance from "./prompt.md" with { type: "text" };
import { checksPassed, closes, PROTECTED_PATHS_FACT, PUSHED_FACT, pushEffect } from "../../lifecycle/publishing.ts";
import { checkOutToRun } from "../../lifecycle/run_pull_request.ts";
import { openPull, prefetch, requireModel } from "../../engine/threads.ts";
import type { Checkout, Result, RunInfo, Workflow } from "../../engine/workflow.ts";

const ANSWER = z.object({
  summary: z.string().describe(
    "The reply to the maintainer: what you changed and how you checked it, or why you did not.",
  ),
  pr_title: z.string().optional().describe("Only if the pull request's scope changed: its new title."),
  pr_summary: z.string().optional().describe("Only if the pull request's scope changed: its whole new description."),
  resolved_review_comments: z.array(z.object({ comment_id: z.number().int(), summary: z.string().optional() }))
    .optional()
    .describe("The inline comments that your change fully settles, each with one sentence on how."),
});
type Answer = z.infer<typeof ANSWER>;

interface Facts {
  readonly number: number;
  readonly checkout: Checkout;
  /** Absent where Ozma does not push: a fork's branch, or the default branch. */
  readonly branch?: string;
  /** An interrupted run of this very request pushed the head. */
  readonly pushed: boolean;
  readonly requester?: Person;
  /** The thread of each inline comment, by id. */
  readonly threads: Readonly<Record<number, number>>;
  readonly askedInThread?: number;
  /** The description that the agent was shown. */
  readonly description: string;
}

const STARTS = {
  inline: [
    "respond-to-pr-comment.start_review_reply_without_spec_context",
    "respond-to-pr-comment.start_review_reply_with_spec_context",
  ],
  review: [
    "respond-to-pr-comment.start_review_body_without_spec_context",
    "respond-to-pr-comment.start_review_body_with_spec_context",
  ],
  conversation: [
    "respond-to-pr-comment.start_conversation_comment_without_spec_context",
    "respond-to-pr-comment.start_conversation_comment_with_spec_context",
  ],
} as const;

const MAX_SHOWN_PATCH = 40_000;

function offerPatch(
  { say }: RunInfo,
  summary_markdown: string,
  { patch, patchPath }: NonNullable<Result<Answer>["change"]>,
): Markdown {
  const text = decode(patch);
  // A comment keeps neither carriage returns nor bytes that are not UTF-8.
  return text.length > MAX_SHOWN_PATCH || /[\r\uFFFD]/.test(text)
    ? say("respond-to-pr-comment.complete_patch_too_long", { summary_markdown, patch_path: code(patchPath) })
    : say("respond-to-pr-comment.complete_patch_offered", {
      summary_markdown,
      patch_markdown: codeBlock(text, "diff"),
    });
}

/** The new text keeps the old one's links to issues, and gives way to an edit made meanwhile. */
function refresh(run: RunInfo, facts: Facts, { answer, checks }: Result<Answer>, pull: Pull): Planned[] {
  if (!answer.pr_title?.trim() && !answer.pr_summary?.trim()) return [];
  if (facts.description !== `${pull.title}\n${pull.body}`) return [];
  const edit = {
    type: "pull_request",
    number: pull.number,
    branch: pull.branch,
    base: pull.baseBranch,
  } as const;
  const title = answer.pr_title?.trim() || pull.title;
  if (!answer.pr_summary?.trim()) return [{ ...edit, title, existingBody: pull.body, body: NOTHING }];
  const links = referencesIn(run, pull.body).map(({ number, closing }) =>
    closing ? closes(number) : trusted(`#${number}`)
  );
  return [{
    ...edit,
    title,
    body: paragraphs(prose(withoutPersonalTicks(answer.pr_summary)), checksPassed(run, checks), join(links, ", ")),
  }];
}

function resolutions({ say }: RunInfo, { number, threads, askedInThread }: Facts, answer: Answer): Planned[] {
  const settled = new Map(
    (answer.resolved_review_comments ?? []).filter(({ comment_id }) => threads[comment_id])
      .map(({ comment_id, summary = "" }) => [threads[comment_id], summary]),
  );
  return [...settled].map(([thread, summary]) => ({
    type: "resolve_thread",
    number,
    thread,
    // The status comment is the reply in the thread where Ozma was asked.
    reply: thread === askedInThread
      ? NOTHING
      : say("respond-to-pr-comment.thread_resolved", { summary_markdown: oneLine(summary) }),
  }));
}

export const workflow: Workflow<Facts, Answer, Pull> = {
  repliesInThread: true,
  missed,

  async gather(context, given) {
    const thread = context.github.thread(given.number);
    prefetch(thread.inlineComments(), thread.reviews(), thread.linkedIssues());
    const pull = await openPull(context, given);
    requireModel(context, given);
    const request = await withMention(context, given);
    const { comment } = request;
    const [{ checkout, diff }, spec, defaultBranch, inline, reviews, conversation] = await Promise.all([
      checkOutToRun(context, pull, request),
      thread.linkedIssues().then((linked) => specBehind(context, namedNumbers(context, pull, [], linked))),
      context.github.defaultBranch(),
      thread.inlineComments(),
      thread.reviews(),
      thread.comments(),
    ]);
    const roleOf = await findRoles(context, pull.author, [...conversation, ...reviews, ...inline]);
    // The agent may edit and run code here, so it hears others only as far as the maintainer could have read them.
    const heard = (other: Comment): boolean =>
      ["maintainer", "Ozma"].includes(roleOf(other)) || !isAfter(other.updatedAt, comment.createdAt);
    const git = await context.git();
    const pushed = !pull.fork && await git.isMadeFor(checkout.commit, request.key);
    const branch = pull.fork || pull.branch === defaultBranch ? undefined : pull.branch;
    if (branch) await git.requirePushable(branch, true);
    return {
      facts: {
        number: pull.number,
        checkout,
        branch,
        pushed,
        requester: request.by,
        threads: Object.fromEntries(inline.map(({ id, inline }) => [id, inline?.thread ?? id])),
        askedInThread: comment.inline?.thread,
        description: `${pull.title}\n${pull.body}`,
      },
      start: context.say(STARTS[comment.kind][spec.length ? 1 : 0]),
      checkout,
      branch,
      prompt: {
        guidance,
        facts: [
          `The pull request is #${pull.number}, and the checkout is its head.`,
          ...pushed ? [PUSHED_FACT] : [],
          PROTECTED_PATHS_FACT,
        ],
        paths: diff.paths,
        unread: diff.unread,
        sections: [
          requestSection(request),
          {
            title: "The lines that the request is on",
            verbatim: true,
            items: comment.inline ? [{ name: comment.inline.path, text: comment.inline.hunk }] : [],
          },
          threadSection("The pull request", pull),
          discussionSection("Review threads", inline.filter(heard), roleOf),
          specSection(spec),
          discussionSection("Reviews and conversation", [...reviews, ...conversation].filter(heard), roleOf),
          diffSection("The diff", diff.files),
        ],
      },
    };
  },

  agent: {
    answer: ANSWER,
    readAgain: (context, { number }) => openPull(context, { workflow: "pr-comment", number }),

    decide(run, facts, result, pull) {
      const { say } = run;
      const { answer, change } = result;
      const { branch, checkout } = facts;
      if (!change && !facts.pushed) {
        return {
          effects: [],
          report: () => ({ text: paragraphs(say("respond-to-pr-comment.complete_no_diff"), prose(answer.summary)) }),
        };
      }
      if (change && !branch) {
        return { effects: [], report: () => ({ text: offerPatch(run, answer.summary, change) }) };
      }

      const subject = answer.summary.trim().split(/(?<=\.)\s|\n/)[0] || pull.title;
      const text = paragraphs(
        say("respond-to-pr-comment.complete_pushed", { summary_markdown: answer.summary }),
        checksPassed(run, result.checks),
      );
      const push = change && branch ? [pushEffect({ branch, checkout }, change, subject, facts.requester)] : [];
      const afterwards = [...refresh(run, facts, result, pull), ...resolutions(run, facts, answer)];
      return {
        effects: [...push, ...afterwards.map((effect): Planned => ({ ...effect, needs: change && "push" }))],
        pullRequestUrl: pull.url,
        report: (applied) => applied.push || !change ? { text } : undefined,
      };
    },
  },
};
