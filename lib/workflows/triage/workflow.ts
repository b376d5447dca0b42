/** A first look at an issue: labels, questions and likely duplicates. */

import { isDaySpent, requireBudget } from "../../engine/budget.ts";
import {
  discussionSection,
  findRoles,
  issueItem,
  pathsIn,
  requestSection,
  threadSection,
} from "../../engine/prompt/material.ts";
import { isAsked, isCommanded } from "../../engine/request.ts";
import { stateChanged } from "../../engine/skips.ts";
import { markersOf } from "../../engine/status/comments.ts";
import { handOver, openIssue, prefetch } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import type { Issue } from "../../github/model.ts";
import { hasRole, isTriaged } from "../../lifecycle/labels.ts";
import { meaningOfMention } from "../../lifecycle/triggers.ts";
import { ANSWER, type Answer, fromAnswer } from "./answer.ts";
import { triageFromText } from "./builtin.ts";
import { conclude, type Facts } from "./conclude.ts";
import { requireUntriaged, wasInterrupted } from "./earlier.ts";
import { knownLabels, labelHistory } from "./labels.ts";
import { missed } from "./missed.ts";
import { shortlist } from "./shortlist.ts";
import guidance from "./prompt.md" with { type: "text" };

export const workflow: Workflow<Facts, Answer, Issue> = {
  missed,

  async gather(context, request) {
    const { github, say, repository } = context;
    const thread = github.thread(request.number);
    const hasModel = context.hasModel("triage");
    const mayCost = hasModel && (request.cause === "opened" || request.cause === "reply");
    const daySpent = mayCost ? isDaySpent(context) : undefined;
    prefetch(github.labels(), github.history(), daySpent, mayCost && github.isMaintainer(request.author));

    const issue = await openIssue(context, request);
    const comments = await thread.comments();
    const earlier = markersOf(comments, "triage");
    const unasked = request.cause === "opened" || request.cause === "backlog";
    const resumed = await wasInterrupted(context, request, issue, comments);
    if (unasked) await requireUntriaged(context, issue, comments, resumed);
    // Labels that the interrupted run set are no sign that the issue has moved on.
    if (request.cause === "reply" && !resumed && !hasRole(context.config, "needs_info", issue.labels)) {
      throw stateChanged(issue.number);
    }
    const meant = request.cause === "mention" && !resumed ? meaningOfMention(context.config, issue.labels) : "triage";
    if (meant !== "triage") return handOver(context, request, meant);

    const charged = mayCost && !await github.isKnownMaintainer(issue.author);
    if (charged) await requireBudget(context, issue.number, daySpent);
    const justOpened = request.cause === "opened" && !request.swept && !resumed && !earlier.length;
    const [labels, similar, events] = await Promise.all([
      knownLabels(context),
      shortlist(context, issue),
      justOpened ? [] : thread.events(),
    ]);
    const facts: Facts = {
      number: issue.number,
      again: request.cause === "reply" ||
        (isAsked(request) && (earlier.some(isDone) || isTriaged(context.config, issue.labels))),
      answered: request.cause === "reply",
      asked: isAsked(request),
      labels,
      history: labelHistory(context, issue, request.seen?.labels, earlier, events, resumed),
      shortlist: similar.map(({ number }) => number),
    };
    if (!hasModel) {
      return conclude(context, facts, await triageFromText(context, facts, issue, comments, similar), issue);
    }

    const roleOf = await findRoles(context, issue.author, isAsked(request) ? comments : []);
    const reply = request.comment && !comments.some(({ id }) => id === request.comment?.id) ? [request.comment] : [];
    return {
      facts,
      charged,
      start: say(facts.again ? "triage-new-issues.start_retriage" : "triage-new-issues.start_new"),
      prompt: {
        guidance,
        facts: [
          `The issue is #${issue.number}. ${
            facts.again ? "It was triaged before: ask nothing that has been asked or answered." : "It is new."
          }`,
          `Its labels: ${issue.labels.join(", ") || "none"}.`,
          `The labels to choose from:\n${
            labels.offered.map(({ name, description }) => `  - ${name}${description ? `: ${description}` : ""}`).join(
              "\n",
            )
          }`,
          ...repository.stakeholders.length
            ? [
              `Stakeholders, by path:\n${
                repository.stakeholders.slice(0, 300).map(({ pattern, owners }) => `  - ${pattern} ${owners.join(" ")}`)
                  .join("\n")
              }`,
            ]
            : [],
        ],
        skills: [repository.skills["triage-issue"], repository.skills["dedupe-issue"]],
        paths: pathsIn(issue.body),
        sections: [
          requestSection(isCommanded(request) ? request : {}),
          threadSection("The issue", issue),
          {
            title: "Older issues that may be the same",
            items: similar.map((other) => ({
              ...issueItem(other, 1500),
              name: `#${other.number} (${other.open ? "open" : "closed"})`,
            })),
          },
          {
            title: "The issue templates",
            verbatim: true,
            items: repository.issueTemplates.map(({ path, text }) => ({ name: path, text })),
          },
          discussionSection("The discussion", [...comments, ...reply], roleOf, "reporter"),
        ],
      },
    };
  },

  agent: {
    answer: ANSWER,
    progress: (say, { again }, link) =>
      say("triage-new-issues.session", {
        triage_verb: again ? "re-triaging" : "triaging",
        session_link_markdown: link,
      }),
    readAgain: (context, { number }) => openIssue(context, { workflow: "triage", number }),
    decide: (run, facts, { answer, link }, issue) => conclude(run, facts, fromAnswer(run, facts, answer), issue, link),
  },
};
