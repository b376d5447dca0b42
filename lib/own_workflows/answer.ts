/** An own workflow's answer: the fields that its `writes` calls for, and what is made of any others. */

import * as z from "zod";
import type { Config } from "../config/config.ts";
import { isGoAhead, type OwnWorkflow } from "../config/own_workflows/definition.ts";
import { hasName } from "../github/model.ts";

export interface Answer {
  readonly comment?: string;
  readonly labels?: readonly string[];
  readonly pr_title?: string;
  readonly pr_summary?: string;
  readonly issue_title?: string;
  readonly issue_body?: string;
}

const FIELDS = ["comment", "labels", "pr_title", "pr_summary", "issue_title", "issue_body"] as const;

function shapeOf({ writes }: OwnWorkflow): Partial<Record<keyof Answer, z.ZodType>> {
  const text = (meaning: string): z.ZodType => z.string().optional().describe(meaning);
  const labels = `The labels to add, from these alone: ${JSON.stringify(writes.labels)}.`;
  return {
    ...writes.comment && { comment: text("Your comment on the thread. Leave it out if you have nothing to say.") },
    ...writes.labels.length && { labels: z.array(z.string()).optional().describe(labels) },
    ...writes.pull_request.length && {
      pr_title: text("If you changed files: the pull request's title, imperative, under 70 characters."),
      pr_summary: text("If you changed files: the pull request's description."),
    },
    ...writes.issue && {
      issue_title: text("The title of this workflow's issue."),
      issue_body: text("The whole new text of this workflow's issue. Leave it out to change nothing."),
    },
  };
}

/** The agent is shown a closed schema. Other fields are still read, so that leaving them out can be said. */
export function answerSchema(own: OwnWorkflow): z.ZodType<Answer> {
  return z.looseObject(shapeOf(own)).meta({ additionalProperties: false }) as z.ZodType<Answer>;
}

export interface Screened {
  /** With nothing that is blank, and each label spelt as in the workflow's file. */
  readonly answer: Answer;
  readonly refusedLabels: readonly string[];
  readonly refusedFields: readonly string[];
}

export function withinWrites(own: OwnWorkflow, config: Config, given: Answer, byStranger: boolean): Screened {
  const shape = shapeOf(own);
  const filled = FIELDS.filter((field) => [given[field] ?? []].flat().some((value) => `${value}`.trim()));
  const answer: Answer = Object.fromEntries(filled.flatMap((field) => shape[field] ? [[field, given[field]]] : []));

  const named = [given.labels ?? []].flat().map((label) => `${label}`.trim()).filter(Boolean);
  const allowed = own.writes.labels.filter((label) => !byStranger || !isGoAhead(config, label));
  // Beside a push, these two only describe it.
  const isRefused = (field: keyof Answer): boolean =>
    !shape[field] && field !== "labels" && !(field.startsWith("pr_") && own.writes.push.length > 0);
  return {
    answer: { ...answer, labels: allowed.filter((label) => hasName(named, label)) },
    refusedLabels: [...new Set(named.filter((label) => !hasName(allowed, label)))],
    refusedFields: filled.filter(isRefused),
  };
}
