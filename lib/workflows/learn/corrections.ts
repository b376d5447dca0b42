/** What maintainers corrected in the last seven days. */

import { issueItem } from "../../engine/prompt/material.ts";
import { statusComments } from "../../engine/status/comments.ts";
import type { Context, Section } from "../../engine/workflow.ts";
import { withoutFooter } from "../../github/marker.ts";
import {
  type Comment,
  hasName,
  isAfter,
  type Issue,
  type IssueEvent,
  type Person,
  sameName,
} from "../../github/model.ts";
import { referencesIn } from "../../lifecycle/associations.ts";
import { steeringLabels } from "../../lifecycle/labels.ts";
import { triageMemory } from "../../lifecycle/triage_memory.ts";

type Correction = Section["items"][number];

const WEEK_MS = 7 * 24 * 60 * 60 * 1000;
/** Each costs up to three requests. */
const MAX_THREADS = 40;
const EXCERPT = 1500;

function weekAgo(): string {
  return new Date(Date.now() - WEEK_MS).toISOString();
}

async function byMaintainers<T>(
  { github }: Context,
  items: readonly T[],
  personOf: (item: T) => Person | undefined,
): Promise<T[]> {
  const answers = await Promise.all(items.map((item) => github.isKnownMaintainer(personOf(item))));
  return items.filter((_, index) => answers[index]);
}

/** Reads the week's likeliest issues one after another, as there is no hurry. */
async function inRecentIssues(
  context: Context,
  isLikely: (issue: Issue) => boolean,
  read: (issue: Issue, comments: readonly Comment[], events: readonly IssueEvent[]) => Promise<string | undefined>,
): Promise<Correction[]> {
  const { github } = context;
  const recent = await github.cached(
    "the week's issues",
    () => github.issues({ state: "all", sort: "updated", since: weekAgo() }, { maxPages: 5 }),
  );
  const corrections = [];
  for (const issue of recent.items.filter(isLikely).slice(0, MAX_THREADS)) {
    const thread = github.thread(issue.number);
    const [comments, events] = await Promise.all([thread.comments(), thread.events()]);
    const correction = await read(issue, comments, events.filter(({ at }) => isAfter(at, weekAgo())));
    if (correction) {
      corrections.push({ name: `#${issue.number}`, text: `${correction}\n\n${issueItem(issue, EXCERPT).text}` });
    }
  }
  return corrections;
}

export function labelCorrections(context: Context): Promise<Correction[]> {
  const mayBeTriaged = ({ commentCount, labels }: Issue): boolean => commentCount > 0 || labels.length > 0;
  return inRecentIssues(context, mayBeTriaged, async (issue, comments, events) => {
    const isAboutTopic = ({ event, subject }: IssueEvent): boolean =>
      (event === "labeled" || event === "unlabeled") && !hasName(steeringLabels(context.config), subject);
    // Triage may leave no comment. Under a person's token, its labels bear a maintainer's name.
    const isOzmas = ({ actor }: IssueEvent): boolean => sameName(actor?.login, context.botLogin);
    const [triage] = statusComments(comments, "triage");
    const applied = (await context.github.thread(issue.number).events())
      .filter((event) => event.event === "labeled" && isOzmas(event));
    const triagedAt = applied[0]?.at ?? triage?.createdAt;
    if (!triagedAt) return undefined;
    const later = events.filter((event) => isAboutTopic(event) && !isOzmas(event) && !isAfter(triagedAt, event.at));
    const changes = await byMaintainers(context, later, ({ actor }) => actor);
    if (!changes.length) return undefined;
    const list = changes.map(({ event, subject }) => `${event === "labeled" ? "added" : "removed"} "${subject}"`);
    const chosen = triageMemory(triage?.marker).labels ?? applied.filter(isAboutTopic).map(({ subject }) => subject);
    return `Triage chose: ${chosen.join(", ") || "no label"}. A maintainer then ${list.join(", ")}.`;
  });
}

export function duplicateCorrections(context: Context): Promise<Correction[]> {
  const mayBeDuplicate = ({ open, stateReason, labels, commentCount }: Issue): boolean =>
    !open && (stateReason !== "completed" || hasName(labels, "duplicate") || commentCount > 0);
  return inRecentIssues(context, mayBeDuplicate, async (issue, comments, events) => {
    const claims = comments.filter(({ body, marker }) => !marker && /\bduplicate of\b/i.test(body));
    const said = await byMaintainers(context, claims, ({ author }) => author);
    const marked = issue.stateReason === "duplicate" || hasName(issue.labels, "duplicate") ||
      events.some(({ event }) => event === "marked_as_duplicate");
    if (!marked && !said.length) return undefined;
    const closings = events.filter(({ event }) => event === "closed");
    if (!(await byMaintainers(context, closings, ({ actor }) => actor)).length) return undefined;
    const [reference] = said.flatMap(({ body }) => referencesIn(context, body));
    const original = reference && await context.github.thread(reference.number).issue();
    const of = original ? ` of #${original.number}:\n\n${issueItem(original, EXCERPT).text}\n\nThe duplicate:` : ":";
    return `A maintainer closed this as a duplicate${of}`;
  });
}

export async function reviewCorrections(context: Context): Promise<Correction[]> {
  const { items } = await context.github.allComments("pulls", weekAgo(), 5);
  const replies = await byMaintainers(
    context,
    items.filter(({ id, inline, marker }) => !marker && inline?.thread !== id),
    ({ author }) => author,
  );
  const corrections = [];
  for (const reply of replies.slice(0, MAX_THREADS)) {
    const finding = (await context.github.thread(reply.number).inlineComments()).find(({ id }) =>
      id === reply.inline?.thread
    );
    if (!finding || !sameName(finding.author?.login, context.botLogin)) continue;
    corrections.push({
      name: `#${reply.number}, ${finding.inline?.path}`,
      text: `The review said:\n\n${withoutFooter(finding.body)}\n\nA maintainer replied:\n\n${reply.body}`,
    });
  }
  return corrections;
}
