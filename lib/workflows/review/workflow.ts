/** Reviews a pull request's code or specs, and later only what has not been read. */

import { requireBudget } from "../../engine/budget.ts";
import { isAsked, type Request } from "../../engine/request.ts";
import { alreadyHandled } from "../../engine/skips.ts";
import { isResumed, statusComments } from "../../engine/status/comments.ts";
import { openPull } from "../../engine/threads.ts";
import type { Context, Decision, Task, Workflow } from "../../engine/workflow.ts";
import { pathsOf } from "../../git/read_diff.ts";
import type { Marker } from "../../github/marker.ts";
import { isAfter, type Pull } from "../../github/model.ts";
import { versionOf } from "../../lifecycle/coverage.ts";
import { isSpecOnly } from "../../lifecycle/names.ts";
import { automaticReviewKey } from "../../lifecycle/triggers.ts";
import { NOTHING, oneLine } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { readBackground } from "./background.ts";
import { type Change, readChange } from "./change.ts";
import { afterReview, conclude, givesVerdicts, settledRequests } from "./conclude.ts";
import type { Facts, Now } from "./facts.ts";
import { ANSWER, type Answer } from "./findings.ts";
import { readHistory } from "./history.ts";
import { count, isForMaintainer, requireReviewable } from "./limits.ts";
import { APPROVAL_CHECK } from "./manifest.ts";
import { type ReviewMemory, reviewMemory } from "./memory.ts";
import { missed } from "./missed.ts";
import { buildPrompts } from "./prompts.ts";
import { patchesToPlaceOn } from "./reading.ts";
import { isCurrent, nextAutomaticKey, readRounds, type Round, roundsOf } from "./rounds.ts";
import { secondLook, wantsSecondLook } from "./second_look.ts";
import { readOwners } from "./stakeholders.ts";
import { checkApproval, isOnSameCommits } from "./withdraw.ts";

interface Past {
  readonly rounds: readonly Round[];
  /** Of the status comments. */
  readonly markers: readonly Marker[];
  /** The comments on automatic reviews that failed in other runs. */
  readonly failures: Facts["failures"];
}

async function readPast(context: Context, { number }: Pull): Promise<Past> {
  const comments = statusComments(await context.github.thread(number).comments(), "review");
  const failed = comments.filter(({ marker }) =>
    marker.status === "failed" && marker.request?.startsWith(automaticReviewKey("")) &&
    marker.github_run_id !== context.runId
  );
  return {
    rounds: await readRounds(context, number),
    markers: comments.map(({ marker }) => marker),
    failures: failed.map(({ id, marker }) => ({ id, paid: marker.paid ?? [] })),
  };
}

/** The sweep cannot know the key of a label's event, so such a request is also answered by a later one of its kind. */
function answers({ key, review, at, head }: Round, request: Request): boolean {
  if (!review || !key) return false;
  const [kind] = request.key.split(":");
  const isByEvent = request.cause === "label" || request.cause === "review_request";
  const wasTakenUp = isByEvent && key.startsWith(`${kind}:`) && request.at !== undefined && isAfter(at, request.at);
  return key === request.key || (wasTakenUp && head === request.head);
}

/** A run may have posted the last review and then been cut short. `undefined` if it left nothing undone. */
function finishLastRound(context: Context, { rounds, markers }: Past): Decision | undefined {
  const last = rounds.at(-1);
  if (!last?.review || !last.coverage || !last.key) return undefined;
  const wasCutShort = isResumed(markers, last.key) || last.review.marker?.github_run_id === context.runId;
  const effects = [
    ...settledRequests(context, rounds.slice(0, -1), last),
    ...wasCutShort ? afterReview(last.review.number, last) : [],
  ];
  if (!effects.length && !isResumed(markers, last.key)) return undefined;
  return { key: last.key, effects };
}

/** Whether it is plain, without a look at git, that the last round saw this diff. */
async function isPlainlyReviewed(context: Context, pull: Pull, last: Round | undefined): Promise<boolean> {
  if (!last || !isCurrent(last, pull)) return false;
  // A base that is rewritten changes the diff under an approval, with no new head.
  if (last.coverage) return last.verdict !== "APPROVE";
  return !["APPROVED", "DISMISSED"].includes(last.review?.state ?? "") || await isOnSameCommits(context, pull, last);
}

function requireFilesToReview({ present, ignored, reverted }: Change, focus?: string): void {
  if (!present.files.length) throw new Skip(message("skipped.nothing_changed"), "asked");
  const isAllIgnored = ignored.size === present.files.length && !reverted.length && !focus;
  if (isAllIgnored) throw new Skip(message("review-pull-request.all_ignored"), "asked");
}

/** `undefined` if nobody asked, and the diff is as it was last read. */
async function startRound(
  context: Context,
  request: Request,
  pull: Pull,
  past: Past,
): Promise<Task<Facts> | undefined> {
  const { github, say } = context;
  const { number } = pull;
  const { rounds } = past;
  const isFirst = !rounds.length;
  const key = isAsked(request) ? request.key : nextAutomaticKey(rounds, pull);
  const isPrivileged = await isForMaintainer(context, request);
  const focus = isPrivileged && request.cause === "command" ? request.argument?.trim() : undefined;
  const change = await readChange(context, pull, rounds.at(-1)?.coverage);
  requireFilesToReview(change, focus);
  if (!isAsked(request) && !change.unread.length && !change.reverted.length) return undefined;

  const memories: ReviewMemory[] = [...past.markers.map(reviewMemory), ...rounds];
  const isCounted = isAsked(request) ? !isPrivileged : !isFirst;
  const counted = isCounted ? count(memories, isAsked(request) ? "asked" : "rereviews", key) : undefined;
  const { from: base, to: head, files } = change.present;
  const isSpec = isSpecOnly(context.config, pathsOf(files));
  const [history, background, isByMaintainer] = await Promise.all([
    readHistory(context, number, rounds),
    readBackground(context, pull, isSpec),
    github.isMaintainer(pull.author),
    isPrivileged || requireBudget(context, number),
  ]);
  const brief = { number, change, history, background, isSpec, isFirst, focus, isAsked: isAsked(request) };
  const { reading, prompts: [prompt, ...moreParts] } = await buildPrompts(context, brief);
  const { parts, onlyEdits, unreadable } = reading;
  const patches = await patchesToPlaceOn(change, reading);

  const facts: Facts = {
    ...{ number, key, base, head, onlyEdits, unreadable, history, isSpec, counted },
    branch: pull.baseBranch,
    files: files.map((file) => ({
      path: file.path,
      oldPath: file.oldPath,
      version: versionOf(file.path, file.after.split(" ")[1]),
      read: change.progress.get(file.path),
      patch: patches.get(file.path),
    })),
    parts: parts.map((pieces) => pieces.map(({ text: _, ...piece }) => piece)),
    ignored: [...change.ignored].filter((path) => !patches.has(path)),
    selfMarked: [...change.selfMarked],
    rounds: rounds.length,
    // An automatic review takes the failure's comment as its own.
    failures: isAsked(request) ? past.failures : [],
    background: wantsSecondLook(context) ? background : [],
    isByOutsider: !isByMaintainer && !pull.author?.bot,
    isForMaintainer: isPrivileged && isAsked(request),
    reviewersAsked: memories.flatMap(({ reviewers = [] }) => reviewers),
  };
  return {
    ...{ facts, key, prompt, moreParts },
    memory: counted,
    charged: !isPrivileged,
    start: say(`review-pull-request.start_${isFirst ? "first_review" : "rereview"}_${isSpec ? "spec" : "code"}`, {
      focus_suffix: focus ? say("review-pull-request.focus_suffix", { focus: oneLine(focus) }) : NOTHING,
    }),
    checkout: { commit: head, ref: `refs/pull/${number}/head`, untrusted: true, base: change.target },
  };
}

export const workflow: Workflow<Facts, Answer, Now> = {
  reusesComment: (request) => !isAsked(request) && request.argument !== APPROVAL_CHECK,
  missed,

  async gather(context, request) {
    if (!isAsked(request) && request.argument === APPROVAL_CHECK) return await checkApproval(context, request);
    const pull = await requireReviewable(context, request);
    const past = await readPast(context, pull);
    const { rounds } = past;
    const last = rounds.at(-1);
    const isDone = isAsked(request)
      ? rounds.some((round) => answers(round, request))
      : await isPlainlyReviewed(context, pull, last);
    const task = isDone ? undefined : await startRound(context, request, pull, past);
    const work = task ?? finishLastRound(context, past);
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
      return { pull, base, reviews, rounds, history, ...owners };
    },
    decide: conclude,
  },
};
