/** Triage from the text alone, with no model. */

import type { Context } from "../../engine/workflow.ts";
import { type Comment, hasName, type Issue } from "../../github/model.ts";
import { bullets, codeList, isBlank, join, type Markdown, NOTHING, oneLine } from "../../markdown/parts.ts";
import { quietLink } from "../../markdown/quiet_links.ts";
import { type Facts, MAX_QUESTIONS, type Triage } from "./conclude.ts";
import { examples } from "./examples.ts";
import { gapsIn } from "./gaps.ts";
import { CONFIDENT, guessLabels, type LabelGuess, trainLabeler } from "./labeler/labeler.ts";
import { askingRound, reportersComments } from "./rounds.ts";
import { type Similar, stateOf } from "./shortlist.ts";

const WORTH_MENTIONING = 0.5;
/** With fewer labelled issues than this, what the labels' names mean counts for more than the history. */
const ENOUGH_EXAMPLES = 10;
const MOST_ISSUES_NAMED = 3;
/** One real issue in four has a related one, and one in ten has one this close, which is worth a comment by itself. */
const CLOSELY_RELATED = 0.3;

async function likelyLabels(context: Context, issue: Issue, names: readonly string[]): Promise<LabelGuess[]> {
  const labeler = await context.github.cached("labeler", async () => {
    const known = await examples(context);
    return known.length < ENOUGH_EXAMPLES ? undefined : trainLabeler(known);
  });
  const report = { ...issue, present: issue.labels };
  return (labeler?.(report) ?? guessLabels(report, names)).filter(({ label }) => hasName(names, label));
}

async function questionsAbout({ say, repository, github }: Context, issue: Issue): Promise<Markdown[]> {
  const { sections, isBare } = gapsIn(repository.issueTemplates, issue);
  if (sections.length) {
    return sections.map((section) => say("triage-new-issues.unfilled_section", { section: oneLine(section) }));
  }
  // A maintainer's two words are a note to themselves.
  const isOutsider = async (): Promise<boolean> =>
    issue.author?.bot === false && !await github.isKnownMaintainer(issue.author);
  return isBare && await isOutsider() ? [say("triage-new-issues.bare_report")] : [];
}

/** Its links leave no entry on those issues. */
function relatedNote({ say, serverUrl, repositoryName: repository }: Context, related: readonly Similar[]): Markdown {
  const lines = related.map((other) =>
    join([quietLink({ serverUrl, repository }, other.number), oneLine(other.title)], ": ")
  );
  return related.length ? say("triage-new-issues.details_related", { issues_markdown: bullets(lines) }) : NOTHING;
}

export async function triageFromText(
  context: Context,
  facts: Facts,
  issue: Issue,
  comments: readonly Comment[],
  similar: readonly Similar[],
): Promise<Triage> {
  const likely = await likelyLabels(context, issue, facts.labels.offered.map(({ name }) => name));
  const possible = likely.filter(({ label, probability }) =>
    probability >= WORTH_MENTIONING && probability < CONFIDENT && !hasName(issue.labels, label)
  ).map(({ label }) => label);
  // The same text has the same matches, and they were named before. Only a round with questions had none.
  const matches = facts.answered && !askingRound(context, comments) ? [] : similar;
  const duplicates = matches.filter(({ probable }) => probable).slice(0, MOST_ISSUES_NAMED);
  const related = similar.filter(({ related, probable }) => related && !probable).slice(0, MOST_ISSUES_NAMED);
  // Text alone cannot tell whether a reply has answered, so nothing is asked once the reporter has spoken.
  const mayAsk = !facts.answered && !duplicates.length && !reportersComments(issue, comments).length;
  const questions = mayAsk ? await questionsAbout(context, issue) : [];
  return {
    labels: likely.filter(({ probability }) => probability >= CONFIDENT).map(({ label }) => label),
    complete: false,
    statements: NOTHING,
    questions: questions.filter((question) => !isBlank(question)).slice(0, MAX_QUESTIONS),
    duplicates: duplicates.map((other) => ({ number: other.number, state: stateOf(other), reason: other.title })),
    notes: [
      { text: relatedNote(context, related), isNews: !facts.answered && related[0]?.score >= CLOSELY_RELATED },
      {
        text: possible.length
          ? context.say("triage-new-issues.details_possible_labels", { items: codeList(possible) })
          : NOTHING,
      },
    ],
  };
}
