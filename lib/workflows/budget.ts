/** Caps on the agent runs that non-maintainers can cause. Each such run is noted in its comment's marker. */

import { Skip } from "../endings.ts";
import { tolerate } from "../github/client.ts";
import type { Comment } from "../github/model.ts";
import { message } from "../wording.ts";
import { markersOf } from "./threads.ts";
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

/** Throws unless another run fits in the thread's budget and the day's. */
export async function requireBudget(context: Context, number: number, daySpent = isDaySpent(context)): Promise<void> {
  const { runs_per_thread, runs_per_day } = context.config.budgets;
  const [comments, spent] = await Promise.all([context.github.thread(number).comments(), daySpent]);
  if (paidRuns(comments).length >= runs_per_thread) {
    throw new Skip(message("skipped.thread_budget", { limit: runs_per_thread }), "always");
  }
  if (spent) throw new Skip(message("skipped.day_budget", { limit: runs_per_day }), "always");
}
