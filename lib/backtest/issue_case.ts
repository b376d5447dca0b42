/** An issue as it was opened, and what Ozma does with it beside what people did. */

import type { Repository } from "../config/repository.ts";
import type { Thread } from "../dry_run/github/model/state.ts";
import { hasName, sameName } from "../github/model.ts";
import { steeringLabels } from "../lifecycle/labels.ts";
import { commentsOf } from "./history.ts";
import type { ThreadRecord } from "./records.ts";
import type { Replayed } from "./replay.ts";
import type { IssueCase } from "./report.ts";
import { rewind } from "./rewind.ts";

/** GitHub records a template's labels as the author's, a moment after the opening. */
const OPENING_MS = 10_000;
/** How an issue ended is nothing that triage sets out to say. */
const ENDING_LABEL = /\b(duplicate|invalid|wont ?-?fix|stale|locked)\b/i;
const DUPLICATE_OF = /\b(?:duplicate|dupe?) of:? +(?:#|https:\/\/\S+\/issues\/)(\d{1,9})/gi;

/** Only a template's labels stay. An author with write access who picks more has done the triage already. */
export function asOpened(issue: ThreadRecord, { issueTemplates }: Repository): Thread {
  const ofTemplates = issueTemplates.flatMap(({ labels }) => labels);
  const events = issue.events.filter(({ event, actor, label, createdAt }) =>
    event === "labeled" && actor === issue.author && hasName(ofTemplates, label) &&
    Date.parse(createdAt) - Date.parse(issue.createdAt) <= OPENING_MS
  );
  const labels = [...new Set(events.map(({ label }) => label!))];
  const untouched = { state: "open", stateReason: null, closedAt: null } as const;
  return { ...rewind(issue, issue.createdAt), ...untouched, labels, events, comments: [], assignees: [] };
}

function namedOriginals(issue: ThreadRecord): number[] {
  const said = commentsOf(issue).filter(({ author }) => !author?.endsWith("[bot]")).map(({ body }) => body).join("\n");
  return [...new Set(Array.from(said.matchAll(DUPLICATE_OF), ([, number]) => Number(number)))];
}

function wasDuplicate(issue: ThreadRecord): boolean {
  const isMarked = issue.events.findLast(({ event }) => event.endsWith("marked_as_duplicate"))?.event ===
    "marked_as_duplicate";
  const hasLabel = issue.labels.some((label) => /\bduplicate\b/i.test(label));
  const closedAfterPointer = issue.state === "closed" && namedOriginals(issue).length > 0;
  return issue.stateReason === "duplicate" || isMarked || hasLabel || closedAfterPointer;
}

export function issueCase(issue: ThreadRecord, opened: Thread, did: Replayed, { config }: Repository): IssueCase {
  const { number, title, url, author, labels: actual } = issue;
  const isSteering = (label: string): boolean => hasName(steeringLabels(config), label);
  const isByBot = (label: string): boolean =>
    issue.events.findLast((event) => sameName(event.label, label))?.actor?.endsWith("[bot]") ?? false;
  const isPeoplesChoice = (label: string): boolean =>
    !isSteering(label) && !ENDING_LABEL.test(label) && !hasName(opened.labels, label) && !isByBot(label);
  return {
    number,
    title,
    url,
    author,
    labels: did.labels.filter((label) => !isSteering(label)),
    lifecycle_labels: did.labels.filter(isSteering),
    actual_labels: actual,
    opening_labels: opened.labels,
    expected_labels: actual.filter(isPeoplesChoice),
    duplicates: did.duplicates,
    was_duplicate: wasDuplicate(issue),
    actual_duplicates: namedOriginals(issue),
    maintainer_commented: commentsOf(issue).some((comment) => comment.byInsider && comment.author !== author),
    comment: did.comment,
    error: did.error,
  };
}
