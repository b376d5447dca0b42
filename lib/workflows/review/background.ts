/** What the reviewer is shown beside the diff: the pull request, what it is for, and all that people have said. */

import { discussionSection, findRoles, issueItem, threadSection } from "../../engine/prompt/material.ts";
import type { Context, Section } from "../../engine/workflow.ts";
import type { Comment, Issue, Pull, Review } from "../../github/model.ts";
import { specBehind, specSection } from "../../lifecycle/approval.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import type { StillOpen } from "./history.ts";

const MAX_ISSUES = 2;
const MAX_ISSUE_LENGTH = 10_000;

const DECISIONS: Readonly<Record<string, string>> = {
  APPROVED: "(This review approves.)",
  CHANGES_REQUESTED: "(This review requests changes.)",
  DISMISSED: "(This review was dismissed.)",
};

function withDecision(review: Review): Comment {
  return { ...review, body: [DECISIONS[review.state], review.body].filter(Boolean).join("\n\n") };
}

async function conversation(context: Context, pull: Pull): Promise<Section[]> {
  const reader = context.github.thread(pull.number);
  const [comments, reviews, inline] = await Promise.all([reader.comments(), reader.reviews(), reader.inlineComments()]);
  const submitted = reviews.filter(({ state }) => state !== "PENDING").map(withDecision);
  const inOrder = (said: readonly Comment[]): Comment[] =>
    said.toSorted((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt));
  const [roleOf, threads] = await Promise.all([
    findRoles(context, pull.author, inOrder([...comments, ...submitted, ...inline])),
    inline.length ? reader.reviewThreads() : [],
  ]);
  const resolved = new Set(threads.filter(({ resolved }) => resolved).map(({ firstComment }) => firstComment));
  const isResolved = (comment: Comment): boolean => resolved.has(comment.inline?.thread ?? 0);
  return [
    discussionSection("Open review threads", inline.filter((comment) => !isResolved(comment)), roleOf),
    discussionSection("The conversation and the reviews", inOrder([...comments, ...submitted]), roleOf),
    discussionSection("Resolved review threads", inline.filter(isResolved), roleOf),
  ];
}

async function purpose(context: Context, pull: Pull, isSpec: boolean): Promise<Section[]> {
  const { github } = context;
  const numbers = namedNumbers(context, pull, [], await github.thread(pull.number).linkedIssues());
  const [issues, spec] = await Promise.all([
    Promise.all(numbers.slice(0, MAX_ISSUES).map((number) => github.thread(number).issue())),
    isSpec ? [] : specBehind(context, numbers),
  ]);
  const linked = issues.filter((issue): issue is Issue => issue !== undefined && !issue.isPull);
  return [{ title: "Its issues", items: linked.map((issue) => issueItem(issue, MAX_ISSUE_LENGTH)) }, specSection(spec)];
}

export async function readBackground(context: Context, pull: Pull, isSpec: boolean): Promise<Section[]> {
  const sections = await Promise.all([purpose(context, pull, isSpec), conversation(context, pull)]);
  return [threadSection("The pull request", pull), ...sections.flat()];
}

export function openFindingsSection(open: readonly StillOpen[]): Section {
  const lines = open.map(({ comment, path, critical }) =>
    `comment ${comment ?? "(deleted)"}, on ${path ?? "the change as a whole"}${critical ? " (critical)" : ""}`
  );
  return {
    title: "Your findings that are still open",
    items: lines.length ? [{ name: "open findings", text: lines.join("\n") }] : [],
  };
}
