/** What the agent is told for a triage. */

import {
  discussionSection,
  findRoles,
  issueItem,
  pathsIn,
  requestSection,
  threadSection,
} from "../../engine/prompt/material.ts";
import { isAsked, isCommanded, type Request } from "../../engine/request.ts";
import type { Context, PromptContent } from "../../engine/workflow.ts";
import type { Comment, Issue } from "../../github/model.ts";
import type { Facts } from "./conclude.ts";
import guidance from "./prompt.md" with { type: "text" };
import { type Similar, stateOf } from "./shortlist.ts";

const MOST_STAKEHOLDER_RULES = 300;
const SIMILAR_BODY_LENGTH = 1500;

const listed = (heading: string, lines: readonly string[]): string =>
  `${heading}:\n${lines.map((line) => `  - ${line}`).join("\n")}`;

function factsAbout({ config, repository }: Context, issue: Issue, { again, labels }: Facts): string[] {
  const offered = labels.offered.map(({ name, description }) => description ? `${name}: ${description}` : name);
  const rules = repository.stakeholders.slice(0, MOST_STAKEHOLDER_RULES)
    .map(({ pattern, owners }) => `${pattern} ${owners.join(" ")}`);
  const round = again ? "It was triaged before: ask nothing that has been asked or answered." : "It is new.";
  return [
    `The issue is #${issue.number}. ${round}`,
    `Its labels: ${issue.labels.join(", ") || "none"}.`,
    offered.length ? listed("The labels to choose from", offered) : "There are no labels to choose from.",
    ...rules.length ? [listed("Stakeholders, by path", rules)] : [],
    ...config.triage.comment === "never" ? ["Only your labels will be used, so write nothing but a summary."] : [],
  ];
}

export async function triagePrompt(
  context: Context,
  request: Request,
  facts: Facts,
  { issue, comments, similar }: { issue: Issue; comments: readonly Comment[]; similar: readonly Similar[] },
): Promise<PromptContent> {
  const { skills, issueTemplates } = context.repository;
  const roleOf = await findRoles(context, issue.author, isAsked(request) ? comments : []);
  return {
    guidance,
    facts: factsAbout(context, issue, facts),
    skills: [skills["triage-issue"], skills["dedupe-issue"]],
    paths: pathsIn(issue.body),
    sections: [
      requestSection(isCommanded(request) ? request : {}),
      threadSection("The issue", issue),
      discussionSection("The discussion", comments, roleOf, "reporter"),
      {
        title: "Older issues that may be the same",
        items: similar.map((other) => ({
          ...issueItem(other, SIMILAR_BODY_LENGTH),
          name: `#${other.number} (${stateOf(other)})`,
        })),
      },
      {
        title: "The issue templates",
        verbatim: true,
        items: issueTemplates.map(({ path, text }) => ({ name: path, text })),
      },
    ],
  };
}
