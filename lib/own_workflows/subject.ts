/** What an own workflow's agent is shown: an issue, a pull request, or what has lately happened in the repository. */

import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import {
  diffSection,
  discussionSection,
  findRoles,
  issueItem,
  pathsIn,
  threadSection,
} from "../engine/prompt/material.ts";
import type { Request } from "../engine/request.ts";
import type { Checkout, Context, PromptContent, Section } from "../engine/workflow.ts";
import { readDiff } from "../git/read_diff.ts";
import { isAfter, type Issue, type Pull } from "../github/model.ts";
import { issueAtGoAhead, threadAtGoAhead } from "../lifecycle/go_ahead.ts";
import { discussionAt } from "../lifecycle/pull_discussion.ts";
import { checkOutToRun } from "../lifecycle/run_pull_request.ts";

export type Shown = Omit<PromptContent, "guidance"> & { readonly checkout?: Checkout };

const DAY_MS = 86_400_000;
const MAX_RECENT_BODY = 600;

function labelsOf({ labels }: Issue): string {
  return `Its labels: ${labels.join(", ") || "none"}.`;
}

/** Only a maintainer's words may direct the agent, so the section says whose they are. */
export function commandSection({ comment }: Request, byStranger: boolean): Section {
  return discussionSection("The request", comment ? [comment] : [], () => byStranger ? "unverified" : "maintainer");
}

async function issueDiscussion(context: Context, issue: Issue, request: Request): Promise<Section> {
  const all = await context.github.thread(issue.number).comments();
  const comments = all.filter(({ id }) => id !== request.comment?.id);
  return discussionSection("The discussion", comments, await findRoles(context, issue.author, comments));
}

async function issueAsAsked(context: Context, request: Request, now: Issue): Promise<Section[]> {
  const { key, at, seen } = request;
  const issue = await issueAtGoAhead(context, request, { issue: now, id: key, key, at, seen });
  const [_request, ...sections] = await threadAtGoAhead(context, request, { issue, at });
  return sections;
}

export async function showIssue(context: Context, own: OwnWorkflow, request: Request, issue: Issue): Promise<Shown> {
  const sections = own.access === "read"
    ? [threadSection("The issue", issue), await issueDiscussion(context, issue, request)]
    : await issueAsAsked(context, request, issue);
  return { facts: [`The issue is #${issue.number}. ${labelsOf(issue)}`], paths: pathsIn(issue.body), sections };
}

async function checkOutToRead(context: Context, pull: Pull): Promise<Awaited<ReturnType<typeof checkOutToRun>>> {
  const git = await context.git();
  const { head, base, target } = await git.pullRequest(pull.number, pull.baseBranch, pull.head);
  return {
    checkout: { commit: head, ref: `refs/pull/${pull.number}/head`, untrusted: true, base: target },
    diff: await readDiff(git.store, base, head),
    seen: pull,
  };
}

export async function showPull(context: Context, own: OwnWorkflow, request: Request, pull: Pull): Promise<Shown> {
  const runsCode = own.access !== "read";
  const { checkout, diff, seen } =
    await (runsCode ? checkOutToRun(context, pull, request) : checkOutToRead(context, pull));
  const { conversation, threads } = await discussionAt(context, pull, runsCode ? request.at : undefined);
  return {
    checkout,
    facts: [
      `The pull request is #${pull.number}, and the checkout is its head. ${labelsOf(pull)}`,
      ...runsCode ? [] : ["Read its files, but run none of its code."],
    ],
    paths: diff.paths,
    unread: diff.unread,
    sections: [
      threadSection("The pull request", seen),
      diffSection("The diff", diff.files),
      conversation,
      threads,
    ],
  };
}

function stateOf(thread: Issue | Pull): string {
  if ("merged" in thread && thread.merged) return "merged";
  return thread.open ? "open" : "closed";
}

/** No maintainer has vouched for these texts, so an agent that runs code gets none of them. */
export async function showRepository({ github }: Context, own: OwnWorkflow): Promise<Shown> {
  const today = `Today is ${new Date().toISOString().slice(0, 10)}, and the checkout is the repository's.`;
  if (own.access !== "read") return { facts: [today], sections: [] };

  const since = new Date(Date.now() - (own.on.schedule === "daily" ? 1 : 7) * DAY_MS).toISOString();
  const isOld = ({ updatedAt }: Issue): boolean => isAfter(since, updatedAt);
  const query = { state: "all", sort: "updated", direction: "desc" };
  const [issues, pulls] = await Promise.all([
    github.issues({ ...query, since }, { maxPages: 2 }),
    github.pulls(query, { maxPages: 2, until: isOld }),
  ]);
  const section = (title: string, threads: readonly Issue[]): Section => ({
    title,
    items: threads.filter((thread) => !isOld(thread)).map((thread) => {
      const about = [stateOf(thread), `opened ${thread.createdAt.slice(0, 10)} by ${thread.author?.login ?? "ghost"}`];
      const name = `#${thread.number} (${[...about, ...thread.labels].join("; ")})`;
      return { ...issueItem(thread, MAX_RECENT_BODY), name };
    }),
  });
  return {
    facts: [today, `The material has the start of each issue and pull request that has changed since ${since}.`],
    unread: [...issues.whole ? [] : ["older issues"], ...pulls.whole ? [] : ["older pull requests"]],
    sections: [section("Issues", issues.items), section("Pull requests", pulls.items)],
  };
}
