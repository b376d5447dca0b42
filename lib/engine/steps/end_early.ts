/** Ending a request as skipped or failed, and telling whoever should hear of it. */

import type { Memory } from "../../github/marker.ts";
import { paragraphs } from "../../markdown/parts.ts";
import { isSkip, Skip } from "../../stops.ts";
import type { Ending } from "../outcome.ts";
import { isAsked, isCommanded } from "../request.ts";
import type { RequestContext } from "../request_context.ts";
import { markersOf } from "../status/comments.ts";
import { explain } from "../status/phrases.ts";
import { claim } from "./claim.ts";

function endSilently({ runtime, request: { workflow, number } }: RequestContext, error: unknown): Ending {
  return {
    workflow,
    number,
    outcome: error instanceof Skip ? "skipped" : "failed",
    notes: [explain(runtime, error).note],
  };
}

/** The log and the summary have the reason even if GitHub takes nothing. */
export async function endEarly(context: RequestContext, error: unknown, memory?: Memory): Promise<Ending> {
  const { runtime, request: { workflow, number }, status, text: { opening, patchKept } } = context;
  if (isSkip(error, "taken") || (isSkip(error, "gone") && !status.posted.id)) return endSilently(context, error);
  const { text, note } = explain(runtime, error);
  const skip = error instanceof Skip ? error : undefined;
  const outcome = skip ? "skipped" : "failed";
  const ending: Ending = { workflow, number, outcome, notes: patchKept ? [note, patchKept] : [note] };
  try {
    await status.write({ text: paragraphs(opening, text, patchKept), status: outcome, skip, memory });
  } catch (second) {
    // A thread that is locked or gone takes no comment, and the reason says as much.
    const isOwed = skip && !isSkip(skip, "gone", "locked");
    if (isOwed) return { ...ending, outcome: "failed", notes: [...ending.notes, explain(runtime, second).note] };
  }
  return { ...ending, commentUrl: status.posted.url };
}

function isMeantFor({ request }: RequestContext, { reply }: Skip): boolean {
  return { always: true, asked: isAsked(request), command: isCommanded(request), never: false }[reply];
}

async function deservesReply(context: RequestContext, error: unknown): Promise<boolean> {
  const { runtime, request, status } = context;
  if (status.isFinished) return false;
  if (status.isWorking) return true;
  if (!(error instanceof Skip)) return isAsked(request);
  if (!isMeantFor(context, error)) return false;

  const maintainerAsked = request.cause === "manual" ||
    (isAsked(request) && await runtime.github.isKnownMaintainer(request.by));
  if (maintainerAsked) return true;
  // Anyone can repeat a request, so others are told each thing once.
  const wasSaid = markersOf(await status.comments()).some(({ said }) => said === error.reason.id);
  return error.reply !== "command" && !wasSaid;
}

/** For a request that ends before its work has begun. */
export async function endUnstarted(context: RequestContext, error: unknown, mayReply: boolean): Promise<Ending> {
  if (!mayReply || isSkip(error, "gone", "locked")) return endSilently(context, error);
  try {
    await claim(context);
    if (!await deservesReply(context, error)) return endSilently(context, error);
  } catch (second) {
    // Without the thread's comments, a reply might be a second one. One that was owed makes this a failure.
    const wasOwed = error instanceof Skip && error.reply !== "never";
    return endSilently(context, wasOwed ? second : error);
  }
  return await endEarly(context, error);
}
