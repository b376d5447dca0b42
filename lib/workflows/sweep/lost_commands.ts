/** Maintainers' commands and mentions whose event never started a run. */

import { readComment } from "../../engine/activity.ts";
import type { Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { requestsFor, vocabularyOf } from "../../engine/routing.ts";
import { canRun } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { isAfter, type Issue } from "../../github/model.ts";

/** Other work posts no start comment, so nothing would stop the event's run from repeating it, should that come late. */
function isLongWork(context: Context, { workflow }: Request): boolean {
  const access = context.manifest(workflow).agent?.access;
  return (access === "run" || access === "edit") && canRun(context, workflow);
}

/** Only the last thing that happened on a thread counts. An earlier one may have had an answer that a person deleted. */
export async function lostCommands(context: Context, recent: Recent, thread: Issue): Promise<Request[]> {
  const last = recent.commentsSinceOn(thread).findLast(({ inline }) => !inline);
  if (!last || !thread.open || thread.locked || isAfter(thread.updatedAt, last.createdAt)) return [];
  const requests = requestsFor(readComment(last, "conversation", thread, vocabularyOf(context)), context.manifests)
    .filter((request) => isLongWork(context, request));
  if (!requests.length || !await context.github.isKnownMaintainer(last.author)) return [];
  return requests.map((request) => ({ ...request, swept: true }));
}
