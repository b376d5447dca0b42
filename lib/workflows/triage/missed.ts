/** For the sweep: issues that were never triaged. */

import { deservesRetry, type Missed } from "../../engine/recent.ts";
import { markersOf } from "../../engine/status/comments.ts";
import { isDone } from "../../github/marker.ts";
import { hasRole, isTriaged, readyFor } from "../../lifecycle/labels.ts";
import { isUnwantedBot } from "./bots.ts";

export const missed: Missed = {
  async onIssue(context, recent, issue) {
    const { config, backlog } = context;
    const { number, author, labels } = issue;
    const markers = markersOf(recent.comments.filter((comment) => comment.number === number), "triage");
    if (isUnwantedBot(config, issue) || markers.some(isDone)) return [];
    const unfinished = markers.find((marker) => marker.request === "opened");
    const isHandled = isTriaged(config, labels) || readyFor(config, labels) || hasRole(config, "needs_info", labels);
    // Where the comments that were read do not reach, only a backlog run pays to look.
    const isKnown = backlog || recent.knownComments(issue);
    const isWanted = unfinished ? await deservesRetry(context, unfinished) : !isHandled && isKnown;
    const cause = backlog ? "backlog" : "opened";
    return isWanted ? [{ workflow: "triage", key: "opened", swept: true, number, cause, author }] : [];
  },
};
