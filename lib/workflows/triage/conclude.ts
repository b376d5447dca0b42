/** From a triage, whoever made it, to labels and a comment. */

import type { Decision, Report, RunInfo } from "../../engine/workflow.ts";
import type { Effect } from "../../github/effects.ts";
import type { Comment, Issue, IssueEvent } from "../../github/model.ts";
import { hasRole } from "../../lifecycle/labels.ts";
import type { Markdown } from "../../markdown/parts.ts";
import { triageComment } from "./comment.ts";
import { type LabelHistory, takenOffByPeople } from "./label_history.ts";
import { changeLabels, type KnownLabels } from "./labels.ts";
import { digestOfReport, fold, hasQuestions, requestToRead, unfoldedRounds } from "./rounds.ts";
import type { State } from "./shortlist.ts";

export const MAX_QUESTIONS = 5;

/** A part of the notes for maintainers. */
export interface Note {
  readonly text: Markdown;
  /** It is worth a comment by itself. */
  readonly isNews?: boolean;
}

export interface Facts {
  readonly number: number;
  /** The issue was triaged before. */
  readonly again: boolean;
  /** The reporter has just answered. */
  readonly answered: boolean;
  /** A maintainer asked for this triage. */
  readonly asked: boolean;
  /** The digest of what the reporter had written, and when the issue last changed. */
  readonly read: string;
  readonly updatedAt: string;
  readonly labels: KnownLabels;
  readonly history: LabelHistory;
  /** The older issues that may be named as duplicates. */
  readonly shortlist: readonly Omit<Duplicate, "reason">[];
  readonly files: Note;
}

export interface Duplicate {
  readonly number: number;
  readonly state: State;
  readonly reason: string;
}

export interface Triage {
  readonly labels: readonly string[];
  /** An agent's labels are its whole opinion. The `builtin` back end's are only those that it is sure of. */
  readonly complete: boolean;
  readonly statements: Markdown;
  readonly questions: readonly Markdown[];
  readonly duplicates: readonly Duplicate[];
  readonly notes: readonly Note[];
}

/** The issue as it is when the decision is made. */
export interface Now {
  readonly issue: Issue;
  readonly comments: readonly Comment[];
  /** Empty if nothing has happened since the issue was first read. */
  readonly events: readonly IssueEvent[];
}

export function conclude(run: RunInfo, facts: Facts, found: Triage, now: Now, link?: Markdown): Decision {
  const { issue, issue: { number }, comments } = now;
  const triage = run.config.triage.comment === "never" ? { ...found, questions: [] } : found;
  const removedByPeople = [...facts.history.removedByPeople, ...takenOffByPeople(run, now.events)];
  const history = { ...facts.history, removedByPeople };
  const { create, add, remove, ours } = changeLabels(run.config, { ...facts, history }, triage, issue.labels);
  const commentWith = (labels: readonly string[]): Report | undefined =>
    triageComment(run, facts, triage, issue, labels, link);
  const posts = commentWith(ours) !== undefined;
  const asks = triage.questions.length > 0;
  const memory = { duplicates: triage.duplicates.map(({ number }) => number), read: facts.read, asks };

  const labelling: Effect[] = add.length || remove.length ? [{ type: "label", number, create, add, remove }] : [];
  // The engine reacts before an agent runs. Without one, a comment and a label that ends the round are sign enough.
  const addsEnd = hasRole(run.config, "triaged", add) || hasRole(run.config, "needs_info", add);
  const isShown = facts.again || run.hasModel("triage") || (posts && addsEnd);
  const reaction: Effect[] = isShown ? [] : [{ type: "react", number }];
  const outdated = unfoldedRounds(comments).filter((round) => posts || hasQuestions(run, round));
  const folds = outdated.map((round) => fold(run, round, posts ? {} : { labels: [...ours] }));
  const hasUnread = asks && digestOfReport(issue, comments) !== facts.read;
  return {
    // The labels and the reaction say that triage is done, so they come once the comment stands.
    reportFirst: true,
    effects: [...labelling, ...reaction, ...folds],
    report(applied) {
      const labels = applied.label ? ours : ours.filter((label) => !add.includes(label));
      const comment = commentWith(labels);
      return comment && { ...comment, memory: { ...memory, labels } };
    },
    next: hasUnread ? [requestToRead(issue, comments)] : [],
  };
}
