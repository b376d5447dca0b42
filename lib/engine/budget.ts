/** Caps on the agent runs that non-maintainers can cause. Each such run is noted in its comment's marker. */

import { Skip } from "../stops.ts";
import { tolerate } from "../github/client.ts";
import type { Comment } from "../github/model.ts";
import { message } from "../wording.ts";
import { markersOf } from "./status/comments.ts";
import type { Context } from "./workflow.ts";

const DAY_MS = 24 * 60 * 60 * 1000;

function paidRuns(comments: readonly Comment[]): number[] {
  return markersOf(comments).flatMap((marker) => marker.paid ?? []);
}

export async function isDaySpent({ github, config }: Context): Promise<boolean> {
  const since = Date.now() - DAY_MS;
  const recent = await tolerate(github.allComments("issues", new Date(since).toISOString(), 10), "gone");
  return paidRuns(recent?.items ?? []).filter((seconds) => seconds * 1000 > since).length >=
    config.budgets.runs_per_day;
}

/** The reason to skip, if a budget has no room for another run. */
export async function spentBudget(
  context: Context,
  number: number,
  daySpent = isDaySpent(context),
): Promise<Skip | undefined> {
  const { runs_per_thread, runs_per_day } = context.config.budgets;
  const [comments, spent] = await Promise.all([context.github.thread(number).comments(), daySpent]);
  if (paidRuns(comments).length >= runs_per_thread) {
    return new Skip(message("skipped.thread_budget", { limit: runs_per_thread }), "always", "limit");
  }
  return spent ? new Skip(message("skipped.day_budget", { limit: runs_per_day }), "always", "day_limit") : undefined;
}

export async function requireBudget(context: Context, number: number, daySpent?: Promise<boolean>): Promise<void> {
  const spent = await spentBudget(context, number, daySpent);
  if (spent) throw spent;
}
