/** What the agent reads in order to answer, on an issue and on a pull request. */

import {
  diffSection,
  discussionSection,
  findRoles,
  pathsIn,
  requestSection,
  threadSection,
} from "../../engine/prompt/material.ts";
import { anyPull } from "../../engine/threads.ts";
import type { Context, Task } from "../../engine/workflow.ts";
import { readDiff } from "../../git/read_diff.ts";
import type { Comment, Issue } from "../../github/model.ts";
import { findLikelyFiles, withLikelyFiles } from "../../lifecycle/likely_files.ts";
import type { Mentioned } from "../../lifecycle/mention.ts";
import guidance from "./prompt.md" with { type: "text" };

type Material = Pick<Task<unknown>, "prompt" | "checkout">;

const besides = ({ comment }: Mentioned, comments: readonly Comment[]): Comment[] =>
  comments.filter(({ id }) => id !== comment.id);

export async function issueMaterial(context: Context, request: Mentioned, issue: Issue): Promise<Material> {
  const comments = besides(request, await context.github.thread(issue.number).comments());
  const body = `${request.comment.body}\n\n${issue.body}`;
  const prompt = {
    guidance,
    facts: [`The issue is #${issue.number}. Its labels: ${issue.labels.join(", ") || "none"}.`],
    paths: pathsIn(body),
    sections: [
      requestSection(request),
      threadSection("The issue", issue),
      discussionSection("The discussion", comments, await findRoles(context, issue.author, comments), "reporter"),
    ],
  };
  const likely = await findLikelyFiles(context, { title: issue.title, body });
  return { prompt: await withLikelyFiles(context, "answer", likely, prompt) };
}

export async function pullMaterial(context: Context, request: Mentioned): Promise<Material> {
  const thread = context.github.thread(request.number);
  const [pull, git] = await Promise.all([anyPull(context, request), context.git()]);
  const [{ head, base, target }, inline, reviews, conversation] = await Promise.all([
    git.pullRequest(pull.number, pull.baseBranch, pull.head),
    thread.inlineComments(),
    thread.reviews(),
    thread.comments(),
  ]);
  const diff = await readDiff(git.store, base, head);
  const roleOf = await findRoles(context, pull.author, [...conversation, ...reviews, ...inline]);
  const inOrder = [...reviews, ...conversation].sort((a, b) => a.createdAt.localeCompare(b.createdAt));
  const lines = request.comment.inline;
  const merged = "It is merged, so its changes are part of its base branch, and the diff may be empty.";
  return {
    checkout: { commit: head, ref: `refs/pull/${pull.number}/head`, untrusted: true, base: target },
    prompt: {
      guidance,
      facts: [
        `The pull request is #${pull.number}, and the checkout is its head. Read its files, but run none of its code.`,
        ...pull.merged ? [merged] : [],
      ],
      paths: [...diff.paths, ...pathsIn(request.comment.body)],
      unread: diff.unread,
      sections: [
        requestSection(request),
        {
          title: "The lines that the question is on",
          verbatim: true,
          items: lines ? [{ name: lines.path, text: lines.hunk }] : [],
        },
        threadSection("The pull request", pull),
        discussionSection("Review threads", besides(request, inline), roleOf),
        discussionSection("Reviews and conversation", besides(request, inOrder), roleOf),
        diffSection("The diff", diff.files),
      ],
    },
  };
}
