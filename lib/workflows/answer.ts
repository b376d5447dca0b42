/** Answers a maintainer's question on a triaged issue, and changes nothing else. */

import * as z from "zod";
import guidance from "./answer.md" with { type: "text" };
import { discussionSection, pathsIn, requestSection, standings, threadSection } from "./material.ts";
import { withMention } from "./mention.ts";
import { readyFor } from "./request.ts";
import { anyIssue, handOver, requireModel } from "./threads.ts";
import type { Workflow } from "./workflow.ts";

const ANSWER = z.object({ analysis_comment: z.string().min(1).describe("The reply, with the answer first.") });

export const workflow: Workflow<{ number: number }, z.infer<typeof ANSWER>> = {
  openTo: [],

  async gather(context, given) {
    // A question about a closed issue is still a question.
    const issue = await anyIssue(context, given);
    const ready = readyFor(issue.labels);
    if (ready && given.cause === "mention") return handOver(context, given, ready);
    requireModel(context, given);
    const request = await withMention(context, given);
    const comments = (await context.github.thread(issue.number).comments()).filter(({ id }) =>
      id !== request.comment.id
    );
    return {
      facts: { number: issue.number },
      start: context.say("respond-to-triaged-issue.start"),
      brief: {
        guidance,
        facts: [`The issue is #${issue.number}. Its labels: ${issue.labels.join(", ") || "none"}.`],
        paths: pathsIn(`${request.comment.body}\n${issue.body}`),
        sections: [
          requestSection(request),
          threadSection("The issue", issue),
          discussionSection("The discussion", comments, await standings(context, issue.author, comments), "reporter"),
        ],
      },
    };
  },

  agent: {
    task: "answer",
    access: "read",
    answer: ANSWER,
    recheck: (context, { number }) => anyIssue(context, { workflow: "answer", number }),
    decide: ({ say }, _facts, { answer }) => ({
      effects: [],
      report: () => ({ text: say("respond-to-triaged-issue.complete", { answer_markdown: answer.analysis_comment }) }),
    }),
  },
};
