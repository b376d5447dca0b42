/** Answers a maintainer's question on a triaged issue, and changes nothing else. */

import * as z from "zod";
import guidance from "./prompt.md" with { type: "text" };
import { discussionSection, findRoles, pathsIn, requestSection, threadSection } from "../../engine/prompt/material.ts";
import { anyIssue, handOver, requireModel } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import { readyFor } from "../../lifecycle/labels.ts";
import { withMention } from "../../lifecycle/mention.ts";

const ANSWER = z.object({ analysis_comment: z.string().min(1).describe("The reply, with the answer first.") });

export const workflow: Workflow<{ number: number }, z.infer<typeof ANSWER>> = {
  async gather(context, given) {
    // A question about a closed issue is still a question.
    const issue = await anyIssue(context, given);
    const ready = readyFor(context.config, issue.labels);
    if (ready && given.cause === "mention") return handOver(context, given, ready);
    requireModel(context, given);
    const request = await withMention(context, given);
    const comments = (await context.github.thread(issue.number).comments()).filter(({ id }) =>
      id !== request.comment.id
    );
    return {
      facts: { number: issue.number },
      start: context.say("respond-to-triaged-issue.start"),
      prompt: {
        guidance,
        facts: [`The issue is #${issue.number}. Its labels: ${issue.labels.join(", ") || "none"}.`],
        paths: pathsIn(`${request.comment.body}\n${issue.body}`),
        sections: [
          requestSection(request),
          threadSection("The issue", issue),
          discussionSection("The discussion", comments, await findRoles(context, issue.author, comments), "reporter"),
        ],
      },
    };
  },

  agent: {
    answer: ANSWER,
    readAgain: (context, { number }) => anyIssue(context, { workflow: "answer", number }),
    decide: ({ say }, _facts, { answer }) => ({
      effects: [],
      report: () => ({ text: say("respond-to-triaged-issue.complete", { answer_markdown: answer.analysis_comment }) }),
    }),
  },
};
