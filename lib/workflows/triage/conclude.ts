/** From a triage, whoever made it, to labels and the comment. */

import type { Issue } from "../../github/model.ts";
import {
  bullets,
  codeList,
  isBlank,
  join,
  type Markdown,
  mention,
  NOTHING,
  oneLine,
  paragraphs,
  trusted,
} from "../../markdown/parts.ts";
import type { Say } from "../../wording.ts";
import type { Decision, RunInfo } from "../../engine/workflow.ts";
import { changeLabels, type KnownLabels, type LabelHistory } from "./labels.ts";

export const MAX_QUESTIONS = 5;

export interface Facts {
  readonly number: number;
  /** The issue was triaged before. */
  readonly again: boolean;
  /** The reporter has just answered. */
  readonly answered: boolean;
  /** A maintainer asked for this triage. */
  readonly asked: boolean;
  readonly labels: KnownLabels;
  readonly history: LabelHistory;
  /** The older issues that may be named as duplicates. */
  readonly shortlist: readonly number[];
}

export interface Triage {
  readonly labels: readonly string[];
  /** An agent's labels are its whole opinion. The `builtin` back end's are only those that it is sure of. */
  readonly complete: boolean;
  readonly statements: Markdown;
  readonly questions: readonly Markdown[];
  readonly duplicates: readonly IssueLine[];
  readonly details: Markdown;
}

interface IssueLine {
  readonly number: number;
  readonly reason: string;
}

export function issueList(issues: readonly IssueLine[]): Markdown {
  return bullets(issues.map(({ number, reason }) => join([trusted(`#${number}`), oneLine(reason)], ": ")));
}

/** Duplicates displace both findings and questions. */
function forReporter(say: Say, { author }: Issue, { statements, questions, duplicates }: Triage): Markdown {
  const reporter = author && !author.bot ? { reporter_mention: mention(author.login) } : undefined;
  if (duplicates.length) {
    const list = { duplicate_list_markdown: issueList(duplicates) };
    return reporter
      ? say("triage-new-issues.duplicate_with_reporter", { ...reporter, ...list })
      : say("triage-new-issues.duplicate_without_reporter", list);
  }
  const found = { statements_markdown: statements };
  const asked = {
    questions_markdown: join(questions.map((question, index) => join([trusted(`${index + 1}.`), question], " ")), "\n"),
  };
  return paragraphs(
    isBlank(statements)
      ? NOTHING
      : reporter
      ? say("triage-new-issues.statements_with_reporter", { ...reporter, ...found })
      : say("triage-new-issues.statements_without_reporter", found),
    !questions.length
      ? NOTHING
      : reporter
      ? say("triage-new-issues.follow_up_with_reporter", { ...reporter, ...asked })
      : say("triage-new-issues.follow_up_without_reporter", asked),
  );
}

function opening(say: Say, issue: Issue, triage: Triage, link: Markdown | undefined): Markdown {
  if (triage.duplicates.length || triage.questions.length || !isBlank(triage.statements)) {
    return paragraphs(
      forReporter(say, issue, triage),
      link && say("triage-new-issues.session_link_only", { session_link_markdown: link }),
    );
  }
  return link
    ? say("triage-new-issues.complete_without_user_facing_content_with_session", { session_link_markdown: link })
    : say("triage-new-issues.complete_without_user_facing_content_without_session");
}

export function conclude(
  { say, config }: RunInfo,
  facts: Facts,
  triage: Triage,
  issue: Issue,
  link?: Markdown,
): Decision {
  const { create, add, remove, ours } = changeLabels(config, facts, triage, issue.labels);
  return {
    effects: add.length || remove.length ? [{ type: "label", number: issue.number, create, add, remove }] : [],
    replacesStart: true,
    report(applied) {
      const labels = applied.label ? ours : ours.filter((label) => !add.includes(label));
      const details = paragraphs(
        triage.details,
        labels.length ? say("triage-new-issues.details_labels", { items: codeList(labels) }) : NOTHING,
      );
      return {
        text: paragraphs(
          opening(say, issue, triage, link),
          isBlank(details)
            ? NOTHING
            : say("triage-new-issues.maintainer_details", { maintainer_details_markdown: details }),
          say("triage-new-issues.disclaimer"),
        ),
        memory: { labels },
        postIfBlank: true,
      };
    },
  };
}
