/** For the sweep: issues that were never triaged, and answers that were never read. */

import { deservesRetry, type Missed, type Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { markersOf } from "../../engine/status/comments.ts";
import type { Context } from "../../engine/workflow.ts";
import { isDone } from "../../github/marker.ts";
import type { Issue } from "../../github/model.ts";
import { hasRole, isTriaged, readyFor } from "../../lifecycle/labels.ts";
import { isUnwantedBot } from "./bots.ts";
import { endedWithReaction, unappliedLabels } from "./earlier.ts";
import { askingRound, isUnreadBy, isWaiting, mayBeAnswered, requestToRead } from "./rounds.ts";

async function unreadAnswer(context: Context, recent: Recent, issue: Issue): Promise<Request[]> {
  const mayBeWaiting = !issue.locked && issue.commentCount > 0 &&
    isWaiting(context, issue, recent.knownComments(issue) ?? []);
  if (!mayBeWaiting) return [];
  const comments = await recent.commentsOn(issue);
  const round = askingRound(context, comments);
  if (!round || !isUnreadBy(round, issue, comments) || !mayBeAnswered(context, issue, comments)) return [];
  const last = markersOf(comments, "triage").at(-1)!;
  if (!isDone(last) && !await deservesRetry(context, last)) return [];
  return [{ ...requestToRead(issue, comments), swept: true }];
}

export const missed: Missed = {
  async onIssue(context, recent, issue) {
    const { config, backlog } = context;
    const { number, author, labels } = issue;
    const markers = markersOf(recent.comments.filter((comment) => comment.number === number), "triage");
    const cause = backlog ? "backlog" : "opened";
    const request: Request = { workflow: "triage", key: "opened", swept: true, number, cause, author };
    const isHandled = isTriaged(config, labels) || readyFor(config, labels) || hasRole(config, "needs_info", labels);
    if (isUnwantedBot(config, issue)) return [];
    if (markers.some(isDone)) return !isHandled && unappliedLabels(issue, markers, []).length ? [request] : [];
    const unfinished = markers.findLast((marker) => marker.request === "opened");
    if (unfinished) return await deservesRetry(context, unfinished) ? [request] : [];
    // Where the comments that were read do not reach, only a backlog run pays to look.
    const isKnown = backlog || recent.knownComments(issue);
    return !isHandled && isKnown && !await endedWithReaction(context, issue) ? [request] : [];
  },

  async elsewhere(context, recent) {
    return (await Promise.all(recent.updatedIssues.map((issue) => unreadAnswer(context, recent, issue)))).flat();
  },
};
