/** Answers a maintainer's question on an issue or pull request, and changes nothing else. */

import * as z from "zod";
import { anyThread, handOver, requireModel } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import { readyFor } from "../../lifecycle/labels.ts";
import { withMention } from "../../lifecycle/mention.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { issueMaterial, pullMaterial } from "./material.ts";

const ANSWER = z.object({ analysis_comment: z.string().trim().min(1).describe("The reply, with the answer first.") });

/** The command has nothing beside it but mentions and punctuation. */
function lacksQuestion(body: string): boolean {
  return /^\/oz-ask$/i.test(body.replace(/@[\w-]+(\[bot\])?|[\s.,:!?]/g, ""));
}

export const workflow: Workflow<{ number: number }, z.infer<typeof ANSWER>> = {
  repliesInThread: true,

  async gather(context, given) {
    // A question about something closed is still a question.
    const thread = await anyThread(context, given);
    const ready = readyFor(context.config, thread.labels);
    if (ready && given.cause === "mention") return handOver(context, given, ready);
    requireModel(context, given);
    const request = await withMention(context, given);
    if (lacksQuestion(request.comment.body)) throw new Skip(message("skipped.needs_question"), "asked");
    return {
      facts: { number: thread.number },
      start: context.say("respond-to-triaged-issue.start"),
      ...await (thread.isPull ? pullMaterial(context, request) : issueMaterial(context, request, thread)),
    };
  },

  agent: {
    answer: ANSWER,
    readAgain: (context, { number }) => anyThread(context, { workflow: "answer", number }),
    decide: ({ say }, _facts, { answer }) => ({
      effects: [],
      report: () => ({ text: say("respond-to-triaged-issue.complete", { answer_markdown: answer.analysis_comment }) }),
    }),
  },
};
