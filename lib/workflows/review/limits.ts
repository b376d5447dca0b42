/** Which pull requests are reviewed, and how often. */

import { isAsked, type Request } from "../../engine/request.ts";
import { markersOf } from "../../engine/status/comments.ts";
import { openPull, prefetch, requireModel } from "../../engine/threads.ts";
import type { Context, RunInfo } from "../../engine/workflow.ts";
import { hasName, type Pull } from "../../github/model.ts";
import { isEnforced, isRefusal } from "../../lifecycle/admission.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import type { ReviewMemory } from "./memory.ts";

/** Automatic re-reviews of one pull request, and likewise reviews that non-maintainers ask for. */
const LIMIT = 3;

/** Counts this request in one of the markers' lists, unless that list is full. */
export function countAgainstLimit(
  memories: readonly ReviewMemory[],
  list: "rereviews" | "asked",
  key: string,
): ReviewMemory {
  const others = new Set(memories.flatMap((memory) => memory[list] ?? []).filter((other) => other !== key));
  if (others.size < LIMIT) return { [list]: [...others, key] };
  if (list === "asked") throw new Skip(message("review-pull-request.request_limit", { limit: LIMIT }), "always");
  throw new Skip(message("review-pull-request.automatic_limit", { limit: LIMIT }), "always", "limit");
}

/** Whether a maintainer caused the review, which lifts the limits. */
export function isForMaintainer(context: Context, request: Request): Promise<boolean> {
  return request.cause === "manual"
    ? Promise.resolve(true)
    : context.github.isKnownMaintainer(request.by ?? request.author);
}

export function isIgnored({ config: { review: { ignore } } }: RunInfo, { author, labels }: Pull): boolean {
  const names = [author?.login, author?.login.replace(/\[bot\]$/, "")];
  return names.some((name) => hasName(ignore.authors, name)) || labels.some((label) => hasName(ignore.labels, label));
}

export async function requireReviewable(context: Context, request: Request): Promise<Pull> {
  const thread = context.github.thread(request.number);
  if (!isAsked(request)) requireModel(context, request);
  const people = [context.github.isMaintainer(request.author), isForMaintainer(context, request)];
  prefetch(thread.comments(), thread.reviews(), thread.inlineComments(), thread.linkedIssues(), ...people);

  const pull = await openPull(context, request);
  requireModel(context, request);
  if (isAsked(request)) return pull;
  if (pull.draft) throw new Skip(message("skipped.draft"), "never");
  if (isIgnored(context, pull)) throw new Skip(message("review-pull-request.ignored_pull_request"), "never");
  // Through `auto`, enforcement has just had its say.
  const mustCheckEnforcement = context.entrypoint === "review" && isEnforced(context);
  if (mustCheckEnforcement && isRefusal(markersOf(await thread.comments(), "enforce").at(-1))) {
    throw new Skip(message("skipped.refused"), "never");
  }
  return pull;
}
