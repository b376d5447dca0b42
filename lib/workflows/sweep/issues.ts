/** The sweep's issues: those that were never triaged. */

import { isDone } from "../../github/marker.ts";
import { hasName, isAfter, type Issue } from "../../github/model.ts";
import { NEEDS_INFO } from "../../lifecycle/names.ts";
import { isTriaged, isUnwantedBot, readyFor, type Request } from "../../engine/request.ts";
import { markersOf } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { deservesRetry, type Found, type Window } from "./window.ts";

async function untriaged(
  context: Context,
  window: Window,
  issues: readonly Issue[],
  cause: Request["cause"],
): Promise<Request[]> {
  const everyMarker = Map.groupBy(markersOf(window.comments, "triage"), ({ issue }) => issue);
  const requests: Request[] = [];
  for (const issue of issues) {
    const markers = everyMarker.get(issue.number) ?? [];
    const unfinished = markers.find((marker) => marker.request === "opened");
    const handled = isTriaged(issue.labels, context.config) || readyFor(issue.labels) ||
      hasName(issue.labels, NEEDS_INFO);
    if (issue.locked || isUnwantedBot(issue, context.config) || markers.some(isDone)) continue;
    // Where the comments that were read do not reach, only a backlog run pays to look.
    const wanted = unfinished
      ? await deservesRetry(context, unfinished)
      : !handled && (cause === "backlog" || window.commentsOn(issue));
    if (wanted) {
      requests.push({
        workflow: "triage",
        number: issue.number,
        cause,
        key: "opened",
        author: issue.author,
        swept: true,
      });
    }
  }
  return requests;
}

export async function newIssues(context: Context, window: Window): Promise<Found> {
  const isOld = (issue: Issue): boolean => isAfter(window.since, issue.createdAt);
  const { items, whole } = await context.github.issues({ state: "open", sort: "created", direction: "desc" }, {
    maxPages: 2,
    until: isOld,
  });
  return {
    requests: await untriaged(context, window, items.filter((issue) => !isOld(issue)).toReversed(), "opened"),
    whole,
  };
}

/** Oldest first. A shard takes the issues whose numbers leave its remainder, so shards never overlap. */
export async function backlog(context: Context, window: Window): Promise<Found> {
  const { shard = 1, shards = 1 } = context.backlog ?? {};
  const { items, whole } = await context.github.issues({ state: "open", sort: "created", direction: "asc" }, {
    maxPages: 100,
  });
  return {
    requests: await untriaged(
      context,
      window,
      items.filter(({ number }) => number % shards === shard % shards),
      "backlog",
    ),
    whole,
  };
}
