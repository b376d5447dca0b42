/** Taking back the verdicts that no longer hold. */

import type { Request } from "../../engine/request.ts";
import type { Context, Decision, RunInfo } from "../../engine/workflow.ts";
import type { Planned } from "../../github/effects.ts";
import type { Pull, Review } from "../../github/model.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { isAsLastRead, readChange } from "./change.ts";
import { hasNewBaseSince, hasOurApproval, isCurrent, readRounds, reviewsInState, type Round } from "./rounds.ts";

export function dismissals({ say }: RunInfo, reviews: readonly Review[]): Planned[] {
  return reviews.map(({ number, id, state }) => ({
    type: "dismiss_review",
    number,
    id,
    reason: say(
      state === "APPROVED" ? "review-pull-request.approval_withdrawn" : "review-pull-request.verdict_withdrawn",
    ),
  }));
}

/** For a round with no record, which does not say what its base was. */
export async function isOnSameCommits({ github }: Context, pull: Pull, round: Round): Promise<boolean> {
  return isCurrent(round, pull) && !hasNewBaseSince(round, await github.thread(pull.number).events());
}

/** Whether the last round has read all of the present diff, and left no finding open. */
export async function isStillRead(context: Context, pull: Pull, last: Round): Promise<boolean> {
  if (!last.coverage) return await isOnSameCommits(context, pull, last);
  return !last.coverage.open.length && isAsLastRead(await readChange(context, pull, last.coverage));
}

/**
 * It needs no agent and posts no comment, so an approval goes even where no new review follows: in a draft, on a locked
 * pull request, past a limit, or after a failure.
 */
export async function checkApproval(context: Context, request: Request): Promise<Decision> {
  const thread = context.github.thread(request.number);
  const nothingToDo = new Skip(message("review-pull-request.no_stale_approval"), "never", "taken");
  if (!hasOurApproval(await thread.reviews())) throw nothingToDo;
  const [pull, rounds] = await Promise.all([thread.pull(), readRounds(context, request.number)]);
  if (!pull?.open || await isStillRead(context, pull, rounds.at(-1)!)) throw nothingToDo;
  return { effects: dismissals(context, reviewsInState(rounds, "APPROVED")) };
}
