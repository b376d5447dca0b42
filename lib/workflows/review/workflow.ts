/** Reviews a pull request's code or specs, and later only what has changed. */

import { requireBudget } from "../../engine/budget.ts";
import { diffSection, issueItem, threadSection } from "../../engine/prompt/material.ts";
import { isAsked, type Request } from "../../engine/request.ts";
import { alreadyHandled } from "../../engine/skips.ts";
import { isResumed, markersOf } from "../../engine/status/comments.ts";
import { openPull, prefetch, requireModel } from "../../engine/threads.ts";
import type { Context, Workflow } from "../../engine/workflow.ts";
import { readDiff } from "../../git/read_diff.ts";
import { isDone, type Marker } from "../../github/marker.ts";
import type { Issue, Pull, Review } from "../../github/model.ts";
import { isEnforced, isRefusal } from "../../lifecycle/admission.ts";
import { specBehind, specSection } from "../../lifecycle/approval.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import { isSpecOnly } from "../../lifecycle/names.ts";
import { automaticReviewKey } from "../../lifecycle/triggers.ts";
import { NOTHING, oneLine } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { conclude, type Facts, type Now } from "./conclude.ts";
import { changesSince, earlierRounds, lastReviewed, ourReviews } from "./earlier.ts";
import { ANSWER, type Answer } from "./findings.ts";
import { type ReviewMemory, reviewMemory } from "./memory.ts";
import { missed } from "./missed.ts";
import codeGuidance from "./prompt.md" with { type: "text" };
import specGuidance from "./spec_prompt.md" with { type: "text" };

/** Automatic re-reviews of one pull request, and likewise reviews that non-maintainers ask for. */
const LIMIT = 3;

/** Counts this request in one of the marker's lists, unless that list is full. */
function count(markers: readonly Marker[], list: "rereviews" | "asked", key: string): ReviewMemory {
  const others = new Set(
    markers.flatMap((marker) => reviewMemory(marker)[list] ?? []).filter((other) => other !== key),
  );
  if (others.size < LIMIT) return { [list]: [...others, key] };
  if (list === "asked") throw new Skip(message("review-pull-request.request_limit", { limit: LIMIT }), "always");
  throw new Skip(message("review-pull-request.automatic_limit", { limit: LIMIT }), "always", "limit");
}

/** Whether a maintainer caused the review, which lifts the limits. */
function isForMaintainer(context: Context, request: Request): Promise<boolean> {
  return request.cause === "manual"
    ? Promise.resolve(true)
    : context.github.isKnownMaintainer(request.by ?? request.author);
}

async function requireReviewable(context: Context, request: Request): Promise<Pull> {
  const thread = context.github.thread(request.number);
  if (!isAsked(request)) requireModel(context, request);
  const people = [context.github.isMaintainer(request.author), isForMaintainer(context, request)];
  prefetch(thread.comments(), thread.reviews(), thread.linkedIssues(), ...people);

  const pull = await openPull(context, request);
  requireModel(context, request);
  if (isAsked(request)) return pull;
  if (pull.draft) throw new Skip(message("skipped.draft"), "never");
  // Through `auto`, enforcement has just had its say.
  const mustHeed = context.entrypoint === "review" && isEnforced(context);
  if (mustHeed && isRefusal(markersOf(await thread.comments(), "enforce").at(-1))) {
    throw new Skip(message("skipped.refused"), "never");
  }
  return pull;
}

interface Round {
  readonly key: string;
  readonly markers: readonly Marker[];
  readonly reviews: readonly Review[];
  /** The commit that the round before this one read. */
  readonly last?: string;
}

/** Throws if this round has taken place already. */
async function findRound({ github }: Context, request: Request, pull: Pull): Promise<Round> {
  const thread = github.thread(pull.number);
  const key = isAsked(request) ? request.key : automaticReviewKey(pull.head);
  const markers = markersOf(await thread.comments(), "review");
  // What an interrupted run of this request posted is not an earlier round.
  const resumed = isResumed(markers, key);
  const reviews = ourReviews(await thread.reviews()).filter(({ marker }) => !(resumed && marker?.request === key));
  // A later automatic review may have taken over the comment that showed this request as finished.
  if (isAsked(request) && reviews.some(({ marker }) => marker?.request === key)) throw alreadyHandled();
  const last = lastReviewed(resumed ? markers.filter(isDone) : markers, reviews);
  if (!isAsked(request) && last === pull.head) throw new Skip(message("skipped.already_reviewed"), "never");
  return { key, markers, reviews, last };
}

function countRound(request: Request, { markers, key, last }: Round, privileged: boolean): ReviewMemory | undefined {
  if (isAsked(request)) return privileged ? undefined : count(markers, "asked", key);
  return last ? count(markers, "rereviews", key) : undefined;
}

export const workflow: Workflow<Facts, Answer, Now> = {
  reusesComment: (request) => !isAsked(request),
  missed,

  async gather(context, request) {
    const { github, say, repository } = context;
    const thread = github.thread(request.number);
    const asked = isAsked(request);
    const pull = await requireReviewable(context, request);
    const round = await findRound(context, request, pull);
    const { key, markers, reviews, last } = round;
    const privileged = await isForMaintainer(context, request);
    const memory = countRound(request, round, privileged);
    const numbers = namedNumbers(context, pull, [], await thread.linkedIssues());
    const git = await context.git();
    const [{ head, base }, issues, spec, earlier, byMaintainer] = await Promise.all([
      git.pullRequest(pull.number, pull.baseBranch, pull.head),
      Promise.all(numbers.slice(0, 2).map((number) => github.thread(number).issue())),
      specBehind(context, numbers),
      earlierRounds(context, pull, reviews),
      github.isMaintainer(pull.author),
      privileged || requireBudget(context, pull.number),
    ]);
    const diff = await readDiff(git.store, base, head);
    if (!diff.paths.length) throw new Skip(message("skipped.nothing_changed"), "asked");
    const changes = last && last !== head ? await changesSince(git, pull.number, last, head, base, diff) : undefined;
    if (!asked && changes?.length === 0) throw new Skip(message("skipped.already_reviewed"), "never");

    const kind = isSpecOnly(context.config, diff.paths) ? "spec" : "code";
    const focus = privileged && request.cause === "command" ? request.argument?.trim() : undefined;
    const onlyChanges = changes?.length ? changes : undefined;
    const linked = issues.filter((issue): issue is Issue => issue !== undefined && !issue.isPull);
    return {
      facts: {
        number: pull.number,
        head,
        files: diff.files,
        paths: diff.paths,
        outsider: !byMaintainer && !pull.author?.bot,
        specOnly: kind === "spec",
        raised: earlier.raised,
        reviewersAsked: markers.flatMap((marker) => reviewMemory(marker).reviewers ?? []),
        isCounted: memory !== undefined,
      },
      key,
      memory,
      charged: !privileged,
      start: say(`review-pull-request.start_${last ? "rereview" : "first_review"}_${kind}`, {
        focus_suffix: focus ? say("review-pull-request.focus_suffix", { focus: oneLine(focus) }) : NOTHING,
      }),
      checkout: { commit: head, ref: `refs/pull/${pull.number}/head`, untrusted: true },
      prompt: {
        guidance: kind === "spec" ? specGuidance : codeGuidance,
        facts: [
          `The pull request is #${pull.number}, and the checkout is its head. Read its files, but run none of its code.`,
          "Each line of the diff carries its numbers. A comment's `line` is the new number with `side` RIGHT, or for a deleted line the old number with LEFT.",
          ...last
            ? [
              "This is a re-review. Repeat no earlier finding, in any words. One that was declined or resolved is settled.",
            ]
            : [],
          ...onlyChanges
            ? [
              "The diff holds only what changed since the last review. Comment on nothing else, but give your verdict on the whole.",
            ]
            : [],
        ],
        skills: [repository.skills[kind === "spec" ? "review-spec" : "review-pr"]],
        paths: diff.paths,
        unread: diff.unread,
        sections: [
          {
            title: "What to look at most closely",
            items: focus ? [{ name: "a maintainer's focus", text: focus }] : [],
          },
          threadSection("The pull request", pull),
          { title: "Its issues", items: linked.map((issue) => issueItem(issue, 10_000)) },
          specSection(kind === "code" ? spec : []),
          ...earlier.sections,
          diffSection("The diff", onlyChanges ?? diff.files),
        ],
      },
    };
  },

  agent: {
    answer: ANSWER,
    async readAgain(context, { number }) {
      const [pull, reviews] = await Promise.all([
        openPull(context, { workflow: "review", number }),
        context.github.thread(number).reviews(),
      ]);
      return { pull, reviews };
    },
    decide: conclude,
  },
};
