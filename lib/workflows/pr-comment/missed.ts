/** For the sweep: on a fork, an inline comment or a review starts a run that can neither ask the agent nor reply. */

import { readComment } from "../../engine/activity.ts";
import type { Missed } from "../../engine/recent.ts";
import { requestsFor, vocabularyOf } from "../../engine/routing.ts";
import { markersOf } from "../../engine/status/comments.ts";
import { canRun } from "../../engine/threads.ts";
import { isAfter } from "../../github/model.ts";

export const missed: Missed = {
  async onPull(context, recent, pull) {
    if (!pull.fork || !pull.open) return [];
    const onPull = recent.comments.filter(({ number }) => number === pull.number);
    const reviews = canRun(context, "pr-comment") ? await context.github.thread(pull.number).reviews() : [];
    const answered = new Set(markersOf(onPull).map(({ request }) => request));
    const requests = [...onPull.filter(({ inline }) => inline), ...reviews]
      .filter(({ createdAt }) => isAfter(createdAt, recent.since))
      .map((comment) => readComment(comment, comment.inline ? "inline" : "review", pull, vocabularyOf(context)))
      .flatMap((readings) => requestsFor(readings, context.manifests))
      .filter(({ key }) => !answered.has(key));
    const byMaintainer = await Promise.all(requests.map(({ by }) => context.github.isKnownMaintainer(by)));
    // The pull request may have been edited since the comment, so it is not what the maintainer saw.
    return requests.filter((_, index) => byMaintainer[index]).map((request) => ({
      ...request,
      seen: undefined,
      swept: true,
    }));
  },
};
