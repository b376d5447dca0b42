/** Reviews a pull request's code or specs, and later only what has not been read. */

import { isAsked } from "../../engine/request.ts";
import { alreadyHandled } from "../../engine/skips.ts";
import { openPull } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { conclude, givesVerdicts } from "./conclude.ts";
import type { Facts, Now } from "./facts.ts";
import { ANSWER, type Answer } from "./findings.ts";
import { readHistory } from "./history.ts";
import { requireReviewable } from "./limits.ts";
import { APPROVAL_CHECK } from "./manifest.ts";
import { missed } from "./missed.ts";
import { finishLastRound, isHandled, readPast } from "./past.ts";
import { roundsOf } from "./rounds.ts";
import { secondLook } from "./second_look.ts";
import { readOwners } from "./stakeholders.ts";
import { startRound } from "./start_round.ts";
import { checkApproval } from "./withdraw.ts";

export const workflow: Workflow<Facts, Answer, Now> = {
  reusesComment: (request) => !isAsked(request) && request.argument !== APPROVAL_CHECK,
  missed,

  async gather(context, request) {
    if (!isAsked(request) && request.argument === APPROVAL_CHECK) return await checkApproval(context, request);
    const pull = await requireReviewable(context, request);
    const past = await readPast(context, pull);
    const task = await isHandled(context, request, pull, past)
      ? undefined
      : await startRound(context, request, pull, past);
    const work = task ?? await finishLastRound(context, pull, past);
    if (work) return work;
    throw isAsked(request) ? alreadyHandled() : new Skip(message("skipped.already_reviewed"), "never");
  },

  agent: {
    answer: ANSWER,
    followUp: secondLook,

    async readAgain(context, facts) {
      const { number, key } = facts;
      const thread = context.github.thread(number);
      const [pull, reviews, comments] = await Promise.all([
        openPull(context, { workflow: "review", number }),
        thread.reviews(),
        facts.rounds ? thread.comments() : [],
      ]);
      const all = roundsOf(comments, reviews);
      // This phase is being run again, and people may have acted on the review since.
      const posted = all.findIndex((round) => round.review && round.key === key);
      if (posted >= 0 && posted < all.length - 1) throw alreadyHandled();
      const rounds = posted < 0 ? all : all.slice(0, posted);
      const [history, owners] = await Promise.all([
        readHistory(context, number, rounds),
        readOwners(context, facts, pull),
      ]);
      const mayApprove = givesVerdicts(context, facts) && pull.head === facts.head;
      const { base } = mayApprove ? await (await context.git()).pullRequest(number, pull.baseBranch, pull.head) : facts;
      // Those reads took time, in which another run may have posted. The executor's look for that must be a fresh one.
      if (rounds.length || owners.owners.length || mayApprove) thread.forget();
      return { pull, base, reviews, rounds, history, ...owners };
    },
    decide: conclude,
  },
};
