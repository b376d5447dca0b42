/** Ending a request as skipped or failed, and telling whoever should hear of it. */

import { isDone } from "../../github/marker.ts";
import type { Memory } from "../../github/marker.ts";
import { paragraphs } from "../../markdown/parts.ts";
import { isSkip, Skip } from "../../stops.ts";
import type { Ending } from "../outcome.ts";
import { isAsked, isCommanded } from "../request.ts";
import type { RequestContext } from "../request_context.ts";
import { markersOf } from "../status/comments.ts";
import { addressed, askerOf, explain, tell } from "../status/phrases.ts";
import { claim } from "./claim.ts";

function endSilently({ runtime, request: { workflow, number } }: RequestContext, error: unknown): Ending {
  return { workflow, number, outcome: error instanceof Skip ? "skipped" : "failed", notes: [explain(runtime, error)] };
}

async function isByMaintainer({ runtime, request }: RequestContext): Promise<boolean> {
  return request.cause === "manual" || await runtime.github.isKnownMaintainer(request.by).catch(() => false);
}

async function reply(context: RequestContext, error: unknown, memory?: Memory): Promise<void> {
  const { runtime, request, status, text: { patchKept } } = context;
  const skip = error instanceof Skip ? error : undefined;
  const isAwaited = !skip || skip.reply === "always" || isAsked(request);
  // What an earlier run has said, such as why it closed a pull request, matters more than this failure.
  const wouldOverwrite = isDone(status.posted.marker) && !status.posted.isNew && !isAsked(request);
  if (!isAwaited || (wouldOverwrite && !skip)) return await status.sayNothing().then(() => status.recordPaid());

  const toMaintainer = await isByMaintainer(context);
  const text = paragraphs(tell(runtime, error, toMaintainer), toMaintainer ? patchKept : undefined);
  // Even with its text silenced, a failure that the sweep would meet again needs a marker to count the tries.
  const postIfBlank = !skip && (request.swept || status.isWorking || "paid" in status.paid);
  const outcome = skip ? "skipped" : "failed";
  await status.write({ text: addressed(text, askerOf(request)), status: outcome, skip, memory, postIfBlank });
}

/** The log and the summary have the reason even if GitHub takes nothing. */
export async function endEarly(context: RequestContext, error: unknown, memory?: Memory): Promise<Ending> {
  const { runtime, status, text: { patchKept } } = context;
  const ending = endSilently(context, error);
  if (isSkip(error, "taken", "superseded", "read_only") || (isSkip(error, "gone") && !status.posted.id)) return ending;
  const notes = patchKept ? [...ending.notes, patchKept] : ending.notes;
  try {
    await reply(context, error, memory);
  } catch (second) {
    // A thread that is locked or gone takes no comment, and the reason says as much.
    const isOwed = error instanceof Skip && !isSkip(error, "gone", "locked");
    if (isOwed) return { ...ending, outcome: "failed", notes: [...notes, explain(runtime, second)] };
  }
  return { ...ending, notes, commentUrl: status.posted.url };
}

function isMeantFor({ request }: RequestContext, { reply }: Skip): boolean {
  return { always: true, asked: isAsked(request), command: isCommanded(request), never: false }[reply];
}

async function deservesReply(context: RequestContext, error: unknown): Promise<boolean> {
  const { request, status } = context;
  if (status.isFinished) return false;
  if (status.isWorking) return true;
  if (!(error instanceof Skip)) return isAsked(request);
  if (!isMeantFor(context, error)) return false;
  if (isAsked(request) && await isByMaintainer(context)) return true;
  // Anyone can repeat a request, so others are told each thing once.
  const wasSaid = markersOf(await status.comments()).some(({ said }) => said === error.reason.id);
  return error.reply !== "command" && !wasSaid;
}

/** For a request that ends before its work has begun. */
export async function endUnstarted(context: RequestContext, error: unknown, mayReply: boolean): Promise<Ending> {
  if (!mayReply || isSkip(error, "gone", "locked", "superseded")) return endSilently(context, error);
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
