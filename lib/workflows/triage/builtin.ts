/** Triage from the text alone, with no model. */

import { unfilledSections } from "../../config/files/unfilled_sections.ts";
import { ownersOf } from "../../config/files/stakeholders.ts";
import { pathsIn } from "../../engine/prompt/material.ts";
import { statusComments } from "../../engine/status/comments.ts";
import type { Context } from "../../engine/workflow.ts";
import { tolerate } from "../../github/client.ts";
import { type Comment, hasName, isAfter, type Issue } from "../../github/model.ts";
import { hasRole, steeringLabels } from "../../lifecycle/labels.ts";
import { codeList, NOTHING, oneLine, paragraphs } from "../../markdown/parts.ts";
import { type Facts, issueList, MAX_QUESTIONS, type Triage } from "./conclude.ts";
import { CONFIDENT, guessLabels, trainLabeler } from "./labeler/labeler.ts";
import { triageMemory } from "../../lifecycle/triage_memory.ts";
import type { Similar } from "./shortlist.ts";

const WORTH_MENTIONING = 0.5;
/** With fewer labelled issues than this, what the labels' names mean counts for more than the history. */
const ENOUGH_EXAMPLES = 10;
/** How an issue ended says nothing about a new one. */
const RESOLUTIONS = /^(duplicate|invalid|wont ?-?fix|stale)$/i;

/** The history with only the labels that people stand behind: Ozma would otherwise learn its own mistakes. */
async function examples({ github, config }: Context): Promise<Issue[]> {
  const [history, comments] = await Promise.all([
    github.history(),
    tolerate(github.allComments("issues", undefined, 2), "gone"),
  ]);
  const markers = Map.groupBy(statusComments(comments?.items ?? [], "triage"), ({ number }) => number);
  const readBackTo = comments?.items.at(-1)?.updatedAt;
  return history.items.flatMap((issue) => {
    const ours = markers.get(issue.number)?.map(({ marker }) => triageMemory(marker).labels);
    const allSeen = comments?.whole || issue.commentCount === 0 || (readBackTo && isAfter(issue.createdAt, readBackTo));
    // Triaged, but there is no telling which of its labels Ozma chose.
    if (ours ? ours.includes(undefined) : !allSeen && hasRole(config, "triaged", issue.labels)) return [];
    const labels = issue.labels.filter((label) =>
      !hasName([...steeringLabels(config), ...(ours ?? []).flatMap((list) => list ?? [])], label) &&
      !RESOLUTIONS.test(label)
    );
    return labels.length ? [{ ...issue, labels }] : [];
  });
}

async function likelyLabels(
  context: Context,
  issue: Issue,
  names: readonly string[],
): Promise<{ label: string; probability: number }[]> {
  const labeler = await context.github.cached("labeler", async () => {
    const known = await examples(context);
    return known.length < ENOUGH_EXAMPLES ? undefined : trainLabeler(known);
  });
  return (labeler?.(issue) ?? guessLabels(issue, names)).filter(({ label }) => hasName(names, label));
}

export async function triageFromText(
  context: Context,
  facts: Facts,
  issue: Issue,
  comments: readonly Comment[],
  similar: readonly Similar[],
): Promise<Triage> {
  const { say, repository } = context;
  const likely = await likelyLabels(context, issue, facts.labels.offered.map(({ name }) => name));
  const possible = likely.filter(({ label, probability }) =>
    probability >= WORTH_MENTIONING && probability < CONFIDENT && !hasName(issue.labels, label)
  );
  const line = ({ number, title }: Issue): { number: number; reason: string } => ({ number, reason: title });
  const duplicates = similar.filter(({ probable }) => probable).slice(0, 3);
  const related = similar.filter(({ probable }) => !probable).slice(0, 3);
  const owners = ownersOf(repository.stakeholders, pathsIn(`${issue.title}\n${issue.body}`));
  // Text alone cannot tell whether a reply has answered, so the template is asked about only until the reporter speaks.
  const mayAsk = !facts.again && !duplicates.length &&
    !comments.some((comment) => comment.author?.login === issue.author?.login && !comment.marker);
  const unfilled = mayAsk ? unfilledSections(repository.issueTemplates, issue).slice(0, MAX_QUESTIONS) : [];
  return {
    labels: likely.filter(({ probability }) => probability >= CONFIDENT).map(({ label }) => label),
    complete: false,
    statements: NOTHING,
    questions: unfilled.map((section) => say("triage-new-issues.unfilled_section", { section: oneLine(section) }))
      .filter(({ parts }) => parts.length),
    duplicates: duplicates.map(line),
    details: paragraphs(
      related.length
        ? say("triage-new-issues.details_related", { issues_markdown: issueList(related.map(line)) })
        : NOTHING,
      owners.length ? say("triage-new-issues.details_stakeholders", { items: codeList(owners.slice(0, 5)) }) : NOTHING,
      possible.length
        ? say("triage-new-issues.details_possible_labels", { items: codeList(possible.map(({ label }) => label)) })
        : NOTHING,
    ),
  };
}
