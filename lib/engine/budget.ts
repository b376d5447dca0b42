/** Caps on the agent runs that non-maintainers can cause. Each such run is noted in the marker of what it posted. */

import { tolerate } from "../github/client.ts";
import { type Comment, hasName, type Issue } from "../github/model.ts";
import { Skip } from "../stops.ts";
import { message } from "../wording.ts";
import type { Context } from "./workflow.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
/** How many threads are looked into at a time. */
const STEP = 10;
const MAX_PAGES = 10;

function paidRuns(posts: readonly Comment[], since = 0): number {
  return posts.flatMap(({ marker }) => marker?.paid ?? []).filter((seconds) => seconds * 1000 > since).length;
}

/**
 * The runs that no comment records: those of reviews, and the first look at a new thread that called for no comment.
 * @param isNew it is new, and no comment on it records a run
 */
async function uncommentedRuns({ github }: Context, issue: Issue, since: number, isNew: boolean): Promise<number> {
  const thread = github.thread(issue.number);
  const reviews = issue.isPull ? paidRuns(await tolerate(thread.reviews(), "gone") ?? [], since) : 0;
  if (reviews || !isNew) return reviews;
  const wasPaidSilently = await thread.wasLookedAt() && !await github.isKnownMaintainer(issue.author);
  return wasPaidSilently ? 1 : 0;
}

/** Comments and threads that changed since then. More than a page of threads is read only if Ozma has been at work. */
async function readActivitySince(
  { github }: Context,
  since: string,
): Promise<{ comments: readonly Comment[]; threads: readonly Issue[] }> {
  const [comments, latest] = await Promise.all([
    tolerate(github.allComments("issues", since, MAX_PAGES), "gone"),
    tolerate(github.threadsSince(since, 1), "gone"),
  ]);
  const wasOzmaBusy = comments?.items.some(({ marker }) => marker) || latest?.items.some(({ eyes }) => eyes);
  const threads = latest?.whole === false && wasOzmaBusy ? await github.threadsSince(since, MAX_PAGES) : latest;
  return { comments: comments?.items ?? [], threads: threads?.items ?? [] };
}

/** GitHub lists no reviews or reactions across threads, so these are read only while they could tip the balance. */
export async function isDaySpent(context: Context): Promise<boolean> {
  const { config, config: { budgets } } = context;
  const since = Date.now() - DAY_MS;
  const { comments, threads } = await readActivitySince(context, new Date(since).toISOString());
  const paidComments = comments.filter((comment) => paidRuns([comment], since));
  const mayHideRun = ({ number, createdAt, eyes, labels }: Issue): boolean => {
    const mayHaveReaction = eyes === undefined ? hasName(labels, config.labels.triaged[0]) : eyes > 0;
    return mayHaveReaction && Date.parse(createdAt) > since && !paidComments.some((paid) => paid.number === number);
  };
  const unread = threads.filter((thread) => thread.isPull || mayHideRun(thread));
  const mostUnread = (): number => unread.reduce((sum, { isPull }) => sum + (isPull ? budgets.runs_per_thread : 1), 0);

  let spent = paidRuns(paidComments, since);
  while (spent < budgets.runs_per_day && spent + mostUnread() >= budgets.runs_per_day) {
    const runs = await Promise.all(
      unread.splice(0, STEP).map((thread) => uncommentedRuns(context, thread, since, mayHideRun(thread))),
    );
    spent += runs.reduce((sum, count) => sum + count, 0);
  }
  return spent >= budgets.runs_per_day;
}

/** The reason to skip, if a budget has no room for another run. */
export async function spentBudget(
  context: Context,
  number: number,
  daySpent = isDaySpent(context),
): Promise<Skip | undefined> {
  const { runs_per_thread, runs_per_day } = context.config.budgets;
  const thread = context.github.thread(number);
  const [comments, reviews, spent] = await Promise.all([
    thread.comments(),
    thread.lastSeen?.isPull ? thread.reviews() : [],
    daySpent,
  ]);
  if (paidRuns([...comments, ...reviews]) >= runs_per_thread) {
    return new Skip(message("skipped.thread_budget", { limit: runs_per_thread }), "always", "limit");
  }
  return spent ? new Skip(message("skipped.day_budget", { limit: runs_per_day }), "always", "day_limit") : undefined;
}

export async function requireBudget(context: Context, number: number, daySpent?: Promise<boolean>): Promise<void> {
  const spent = await spentBudget(context, number, daySpent);
  if (spent) throw spent;
}
