/** Asks every workflow what events have missed or never delivered, and ends the comments of runs that died. */

import type { Request } from "../../engine/request.ts";
import { isAbandoned, repair, workingElsewhere } from "../../engine/status/abandoned.ts";
import type { Batch, Context, Workflow } from "../../engine/workflow.ts";
import { isAfter, type Issue } from "../../github/model.ts";
import { detail, type Message, message } from "../../wording.ts";
import { type Lists, readLists } from "./lists.ts";
import { lostCommands } from "./lost_commands.ts";
import { RecentActivity } from "./recent_activity.ts";

type Found = Pick<Batch, "requests" | "failures">;

function hasRequestsToSpare({ github, config }: Context): boolean {
  return github.requestsLeft > config.sweep.reserve_requests;
}

/** One look for missed requests. */
type Search = () => Promise<Request[]> | undefined;

async function findMissed(context: Context, recent: RecentActivity, { issues }: Lists): Promise<Found> {
  const loaded = await Promise.all(context.manifests.map(({ load }) => load()));
  const finders = loaded.flatMap(({ workflow }) => workflow.missed ?? []);
  const requests: Request[] = [];
  const errors = new Map<number, unknown>();
  // A failure stops no other search, and only the first on each thread is reported.
  const collect = async (number: number, searches: readonly Search[]): Promise<void> => {
    for (const search of searches) {
      try {
        requests.push(...await search() ?? []);
      } catch (error) {
        if (!errors.has(number)) errors.set(number, error);
      }
    }
  };

  await collect(0, finders.map((missed) => () => missed.elsewhere?.(context, recent)));
  for (const thread of [...recent.updatedIssues, ...recent.updatedPulls]) {
    await collect(thread.number, [() => lostCommands(context, recent, thread)]);
  }
  for (const pull of recent.updatedPulls) {
    if (!hasRequestsToSpare(context) || !await recent.deservesLook(pull)) continue;
    await collect(pull.number, finders.map((missed) => () => missed.onPull?.(context, recent, pull)));
  }
  const isNew = ({ createdAt }: Issue): boolean => context.backlog !== undefined || !isAfter(recent.since, createdAt);
  for (const issue of issues.items.filter((issue) => !issue.locked && isNew(issue))) {
    await collect(issue.number, finders.map((missed) => () => missed.onIssue?.(context, recent, issue)));
  }
  return { requests, failures: [...errors].map(([number, error]) => ({ number, error })) };
}

/** Each request once, and none that another would start as its `ifAllowed`. */
function distinct(requests: readonly Request[]): Request[] {
  const nameOf = ({ workflow, number, key }: Request): string => `${workflow} ${number} ${key}`;
  const followers = new Set(requests.flatMap(({ ifAllowed }) => ifAllowed ? nameOf(ifAllowed) : []));
  return [...new Map(requests.map((request) => [nameOf(request), request])).values()]
    .filter((request) => !followers.has(nameOf(request)));
}

/** Short work leaves no start comment, so only the list of runs shows that an event's own run is still at it. */
async function threadsBeingServed(context: Context, lists: Lists, requests: readonly Request[]): Promise<number[]> {
  if (context.backlog || !requests.some(({ workflow }) => context.hasModel(workflow))) return [];
  const titles = await context.github.titlesOfOtherRuns(context.runId);
  return [...lists.issues.items, ...lists.pulls.items].filter(({ title }) => titles.includes(title))
    .map(({ number }) => number);
}

function notesOn(context: Context, recent: RecentActivity, { issues, pulls, conversation, inline }: Lists): Message[] {
  const isCutShort = [issues, pulls].some(({ whole, error }) => !whole && !error) ||
    (recent.updatedPulls.length > 0 && !hasRequestsToSpare(context));
  const reports = [conversation, inline].flatMap(({ error }) => error?.report ?? []);
  return [
    ...isCutShort ? [message("summary.sweep_unread")] : [],
    ...reports.map((report) => message("summary.sweep_list_failed", { detail_markdown: detail(report) })),
  ];
}

export const workflow: Workflow = {
  async gather(context) {
    const { backlog, config: { sweep, disabled_workflows } } = context;
    const since = new Date(Date.now() - sweep.lookback_hours * 3_600_000).toISOString();
    const lists = await readLists(context, since);
    const recent = new RecentActivity(context, since, lists);
    const found = await findMissed(context, recent, lists);
    // A thread's own comments stand in for the repository's, but nothing stands in for these.
    const unlisted = [lists.issues, lists.pulls].flatMap(({ error }) => error ? { number: 0, error } : []);

    const working = workingElsewhere(context, recent.comments);
    const isDead = await Promise.all(working.map((comment) => isAbandoned(context, comment, false)));
    const busy = new Set([
      ...working.filter((_, index) => !isDead[index]).map(({ number }) => number),
      ...await threadsBeingServed(context, lists, found.requests),
    ]);
    const repairs = working.filter((_, index) => isDead[index]).slice(0, sweep.max_items);
    const requests = distinct(found.requests)
      .filter(({ number, workflow }) => !busy.has(number) && !disabled_workflows.includes(workflow));
    return {
      // Shards run side by side, and only one of them should write to a comment.
      effects: backlog ? [] : repairs.map((comment) => repair(context, comment, recent.comments)),
      skipped: !repairs.length,
      batch: { requests, failures: [...unlisted, ...found.failures], limit: backlog?.size ?? sweep.max_items },
      notes: notesOn(context, recent, lists),
    };
  },
};
