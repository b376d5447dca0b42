/** A first look at an issue: labels, questions, likely duplicates and likely files. */

import { isDaySpent, requireBudget } from "../../engine/budget.ts";
import { isAsked, type Request } from "../../engine/request.ts";
import { isResumed, markersOf } from "../../engine/status/comments.ts";
import { handOver, openIssue, prefetch } from "../../engine/threads.ts";
import type { Context, Workflow } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import { isTriaged } from "../../lifecycle/labels.ts";
import { findLikelyFiles, withLikelyFiles } from "../../lifecycle/likely_files.ts";
import { meaningOfMention } from "../../lifecycle/triggers.ts";
import { ANSWER, type Answer, fromAnswer } from "./answer.ts";
import { triageFromText } from "./builtin.ts";
import { conclude, type Facts, type Now } from "./conclude.ts";
import { requireAnswer, requireUntriaged, unappliedLabels } from "./earlier.ts";
import { filesNote } from "./files_note.ts";
import { labelHistory } from "./label_history.ts";
import { knownLabels, lateLabelling } from "./labels.ts";
import { missed } from "./missed.ts";
import { triagePrompt } from "./prompt.ts";
import { digestOfReport, reportersComments } from "./rounds.ts";
import { shortlist, stateOf } from "./shortlist.ts";

async function readThread(context: Context, request: Request): Promise<Now> {
  const thread = context.github.thread(request.number);
  const issue = await openIssue(context, request);
  const isUntouched = request.cause === "opened" && request.at === issue.updatedAt && !issue.commentCount &&
    !issue.eyes;
  const [listed, events] = await Promise.all([thread.comments(), isUntouched ? [] : thread.events()]);
  // GitHub's list can lag behind its event.
  const late = request.comment && !listed.some(({ id }) => id === request.comment?.id) ? [request.comment] : [];
  return { issue, comments: [...listed, ...late], events };
}

export const workflow: Workflow<Facts, Answer, Now> = {
  missed,

  async gather(context, request) {
    const { github, config, say } = context;
    const hasModel = context.hasModel("triage");
    const answered = request.cause === "reply" || request.cause === "changed";
    const mayCost = hasModel && (request.cause === "opened" || answered);
    const daySpent = mayCost ? isDaySpent(context) : undefined;
    prefetch(github.labels(), github.history(), daySpent, mayCost && github.isMaintainer(request.author));

    const now = await readThread(context, request);
    const { issue, comments, events } = now;
    const earlier = markersOf(comments, "triage");
    // Labels that the interrupted run set are no sign that the issue has moved on.
    const resumed = isResumed(earlier, request.key);
    const history = labelHistory(context, issue, request.seen?.labels, earlier, events, resumed);
    const asked = isAsked(request);
    if (!asked && !answered) {
      const unapplied = unappliedLabels(issue, earlier, events);
      if (unapplied.length) return { effects: [await lateLabelling(context, issue, unapplied)] };
      await requireUntriaged(context, issue, comments, events, resumed);
    }
    if (answered && !resumed) requireAnswer(context, request, issue, comments, history.ours);
    const meant = request.cause === "mention" && !resumed ? meaningOfMention(config, issue.labels) : "triage";
    if (meant !== "triage") return handOver(context, request, meant);

    const charged = mayCost && !await github.isKnownMaintainer(issue.author);
    if (charged) await requireBudget(context, issue.number, daySpent);
    const written = [issue, ...reportersComments(issue, comments)].map(({ body }) => body).join("\n\n");
    const [labels, similar, likely] = await Promise.all([
      knownLabels(context),
      shortlist(context, issue),
      findLikelyFiles(context, { title: issue.title, body: written }),
    ]);
    const files = filesNote(context, issue, likely);
    const facts: Facts = {
      number: issue.number,
      updatedAt: issue.updatedAt,
      answered,
      asked,
      labels,
      history,
      again: answered || (asked && (earlier.some(isDone) || isTriaged(config, issue.labels))),
      read: digestOfReport(issue, comments),
      shortlist: similar.map((other) => ({ number: other.number, state: stateOf(other) })),
      files: { ...files, isNews: files.isNews && !answered },
    };
    if (!hasModel) return conclude(context, facts, await triageFromText(context, facts, issue, comments, similar), now);

    const prompt = await triagePrompt(context, request, facts, { issue, comments, similar });
    return {
      facts,
      charged,
      start: say(facts.again ? "triage-new-issues.start_retriage" : "triage-new-issues.start_new"),
      prompt: await withLikelyFiles(context, "triage", likely, prompt),
    };
  },

  agent: {
    answer: ANSWER,
    progress: (say, { again }, link) =>
      say("triage-new-issues.session", {
        triage_verb: again ? "re-triaging" : "triaging",
        session_link_markdown: link,
      }),

    async readAgain(context, { number, updatedAt }) {
      const thread = context.github.thread(number);
      const issue = await openIssue(context, { workflow: "triage", number });
      const [comments, events] = await Promise.all([
        issue.commentCount ? thread.comments() : [],
        issue.updatedAt === updatedAt ? [] : thread.events(),
      ]);
      return { issue, comments, events };
    },

    decide: (run, facts, { answer, link }, now) => conclude(run, facts, fromAnswer(run, facts, answer), now, link),
  },
};
