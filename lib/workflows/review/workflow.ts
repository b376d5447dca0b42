/** Reviews a pull request's code or specs, and later only what has changed. */

import { Skip } from "../../stops.ts";
import { readDiff } from "../../git/read_diff.ts";
import { isDone, type Marker, type State } from "../../github/marker.ts";
import type { Issue } from "../../github/model.ts";
import { NOTHING, oneLine } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import { requireBudget } from "../../engine/budget.ts";
import { standsRefused } from "../../lifecycle/admission.ts";
import { specBehind, specSection } from "../../lifecycle/approval.ts";
import { diffSection, issueItem, threadSection } from "../../engine/prompt/material.ts";
import { isSpecOnly } from "../../lifecycle/names.ts";
import { isAsked, type Request } from "../../engine/request.ts";
import codeGuidance from "./prompt.md" with { type: "text" };
import { conclude, type Facts, type Now } from "./conclude.ts";
import { changesSince, earlierRounds, lastReviewed, ourReviews } from "./earlier.ts";
import { ANSWER, type Answer } from "./findings.ts";
import specGuidance from "./spec_prompt.md" with { type: "text" };
import { alreadyHandled, isResumed, markersOf, openPull, prefetch, requireModel } from "../../engine/threads.ts";
import type { Context, Workflow } from "../../engine/workflow.ts";

/** Automatic re-reviews of one pull request, and likewise reviews that non-maintainers ask for. */
const LIMIT = 3;

const STARTS = {
  code: ["review-pull-request.start_first_review_code", "review-pull-request.start_rereview_code"],
  spec: ["review-pull-request.start_first_review_spec", "review-pull-request.start_rereview_spec"],
} as const;

/** Counts this request in one of the marker's lists, unless that list is full. */
function count(markers: readonly Marker[], list: "rereviews" | "asked", key: string): State {
  const others = new Set(markers.flatMap((marker) => marker[list] ?? []).filter((other) => other !== key));
  if (others.size < LIMIT) return { [list]: [...others, key] };
  throw new Skip(
    message(list === "asked" ? "review-pull-request.request_limit" : "review-pull-request.automatic_limit", {
      limit: LIMIT,
    }),
    "always",
  );
}

/** Whether a maintainer caused the review, which lifts the limits. */
function isForMaintainer(context: Context, request: Request): Promise<boolean> {
  return request.cause === "manual"
    ? Promise.resolve(true)
    : context.github.isKnownMaintainer(request.by ?? request.author);
}

export const workflow: Workflow<Facts, Answer, Now> = {
  openTo: ["opened", "changed", "command", "label", "review_request"],

  async gather(context, request) {
    const { github, say, repository } = context;
    const thread = github.thread(request.number);
    const asked = isAsked(request);
    if (!asked) requireModel(context, request);
    prefetch(
      thread.comments(),
      thread.reviews(),
      thread.linkedIssues(),
      github.isMaintainer(request.author),
      isForMaintainer(context, request),
    );

    const pull = await openPull(context, request);
    requireModel(context, request);
    if (!asked && pull.draft) throw new Skip(message("skipped.draft"), "never");
    // Through `auto`, enforcement has just had its say.
    if (!asked && context.entrypoint === "review" && standsRefused(context, await thread.comments())) {
      throw new Skip(message("skipped.refused"), "never");
    }
    const key = asked ? request.key : `head:${pull.head}`;
    const markers = markersOf(await thread.comments(), "review");
    // What an interrupted run of this request posted is not an earlier round.
    const resumed = isResumed(markers, key);
    const reviews = ourReviews(await thread.reviews()).filter(({ marker }) => !(resumed && marker?.request === key));
    // A later automatic review may have taken over the comment that showed this request as finished.
    if (asked && reviews.some(({ marker }) => marker?.request === key)) throw alreadyHandled();
    const last = lastReviewed(resumed ? markers.filter(isDone) : markers, reviews);
    if (!asked && last === pull.head) throw new Skip(message("skipped.already_reviewed"), "never");

    const privileged = await isForMaintainer(context, request);
    const state = asked
      ? (privileged ? {} : count(markers, "asked", key))
      : last
      ? count(markers, "rereviews", key)
      : {};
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

    const kind = isSpecOnly(diff.paths) ? "spec" : "code";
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
        reviewersAsked: markers.flatMap((marker) => marker.reviewers ?? []),
      },
      key,
      state,
      charged: !privileged,
      start: say(STARTS[kind][last ? 1 : 0], {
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
    task: "review",
    access: "read",
    answer: ANSWER,
    async recheck(context, { number }) {
      const [pull, reviews] = await Promise.all([
        openPull(context, { workflow: "review", number }),
        context.github.thread(number).reviews(),
      ]);
      return { pull, reviews };
    },
    decide: conclude,
  },
};
