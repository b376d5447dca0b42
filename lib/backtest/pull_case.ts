/** A pull request as it was offered, and whether enforcement lets it through. */

import type { Pull, Thread } from "../dry_run/github/model/state.ts";
import { timestamp } from "../dry_run/github/model/store.ts";
import { isAfter } from "../github/model.ts";
import { findIssueReferences } from "../markdown/references.ts";
import type { History } from "./history.ts";
import type { ThreadRecord } from "./records.ts";
import type { Open } from "./replay.ts";
import type { PullCase } from "./report.ts";
import { rewind } from "./rewind.ts";

/** As many as enforcement itself looks up. */
const MAX_NAMED = 20;

interface Trial {
  readonly history: History;
  readonly place: { readonly repository: string; readonly serverUrl: string };
  readonly open: Open;
  readonly withoutModel: Open;
}

/** A draft is judged once it is marked as ready. */
function offeredAt({ events, createdAt }: ThreadRecord): string {
  const first = events.find(({ event }) => event === "ready_for_review" || event === "convert_to_draft");
  return first?.event === "ready_for_review" ? first.createdAt : createdAt;
}

/** Without its comments, among which an earlier verdict of Ozma's would settle the matter. */
function asOffered(today: ThreadRecord, time: string, details: Partial<Pull>): Thread {
  const thread = rewind(today, time);
  const pull = { ...today.pull!, ...details, draft: false, merged: null };
  return { ...thread, state: "open", closedAt: null, comments: [], pull };
}

async function namedIssues({ history, place }: Trial, pull: ThreadRecord, time: string): Promise<Thread[]> {
  const references = findIssueReferences(`${pull.title}\n\n${pull.body}`, place);
  const numbers = [...new Set(references.map(({ number }) => number))].slice(0, MAX_NAMED);
  const found = await Promise.all(numbers.map((number) => history.namedIssue(number, time)));
  return found.flatMap((issue) => issue && !issue.pull && !isAfter(issue.createdAt, time) ? rewind(issue, time) : []);
}

/** A model is not paid a second time to say so. */
async function isAllowedByMerge(trial: Trial, today: ThreadRecord, details: Partial<Pull>): Promise<boolean> {
  const justBefore = timestamp(Math.max(Date.parse(today.pull!.merged!.at) - 1000, Date.parse(offeredAt(today))));
  return (await trial.withoutModel(asOffered(today, justBefore, details), justBefore)).allowed;
}

export async function pullCase(trial: Trial, today: ThreadRecord): Promise<PullCase> {
  const { number, title, url, author, state } = today;
  const merged = today.pull!.merged !== null;
  const time = offeredAt(today);
  const files = await trial.history.filesOf(number);
  const byText = await trial.withoutModel(asOffered(today, time, { files }), time);
  const named = !byText.allowed || (merged && !today.byInsider) ? await namedIssues(trial, today, time) : [];
  // A link in the sidebar costs a request, so it is looked for only where it is likely to change the verdict.
  const linkedIssues = byText.allowed || named.length ? [] : [...await trial.history.linkedIssues(number)];
  const details = { files, linkedIssues };
  const did = byText.allowed ? byText : await trial.open(asOffered(today, time, details), time);
  return {
    number,
    title,
    url,
    author,
    allowed: did.allowed,
    merged,
    open: state === "open",
    closed_by_ozma: did.closed,
    allowed_by_merge: merged && !did.allowed ? await isAllowedByMerge(trial, today, details) : undefined,
    named_issues: named.map(({ number, labels }) => ({ number, labels })),
    paths: files.map(({ path }) => path),
    comment: did.comment,
    error: did.error,
  };
}
