/** Saying what came of a decision, and claiming only what took place. */

import type { Applied } from "../../github/effects.ts";
import { isBlank, type Markdown, NOTHING, paragraphs } from "../../markdown/parts.ts";
import { isAsked } from "../request.ts";
import type { RequestContext } from "../request_context.ts";
import { addressed, askerOf } from "../status/phrases.ts";
import { react } from "../status/progress.ts";
import type { Decision, Report } from "../workflow.ts";
import type { Screened } from "./vetoes.ts";

export function outcomeOf(decision: Decision, { effects, expected }: Screened): "skipped" | "done" {
  const wasAllVetoed = decision.effects.length > 0 && !effects.length && !decision.report?.(expected);
  return decision.skipped || wasAllVetoed ? "skipped" : "done";
}

/** In the order in which a reader needs it: the result, the one next step, and then details for maintainers. */
function compose({ runtime, text }: RequestContext, report: Report | undefined, obstacles: Markdown): Markdown {
  const result = paragraphs(report?.text, obstacles);
  const hasDetails = report?.details && !isBlank(report.details);
  const details = hasDetails ? runtime.say("shared.details", { maintainer_details_markdown: report.details }) : NOTHING;
  if (isBlank(paragraphs(result, report?.next, details))) return NOTHING;
  return paragraphs(result, text.closing, report?.next, details);
}

/** Resolves to what was said. */
export async function report(
  context: RequestContext,
  decision: Decision,
  screened: Screened,
  claims: Applied,
): Promise<Markdown> {
  const { request, status, text: { patchKept } } = context;
  const { vetoes, commentVetoed } = screened;
  const found = decision.report?.(claims);
  // A vetoed comment is not posted. Only someone who has seen the work begin is told why nothing follows.
  const hasNews = commentVetoed ? status.isWorking : found !== undefined || vetoes.length > 0;
  if (!hasNews) {
    await status.sayNothing();
    return NOTHING;
  }

  const wasNotPushed = decision.effects.some(({ type }) => type === "push") && !claims.push;
  const obstacles = paragraphs(...vetoes, wasNotPushed ? patchKept : NOTHING);
  const said = commentVetoed ? obstacles : compose(context, found, obstacles);
  const text = addressed(said, found?.to ?? askerOf(request));
  await status.write({ ...found, text, status: outcomeOf(decision, screened) });
  return said;
}

/** Work that ends without a comment must still be known to the budgets, and to the sweep. */
export async function leaveTrace(context: RequestContext, { next }: Decision, applied: Applied): Promise<void> {
  const { request, status } = context;
  if (!applied.review) await status.recordPaid();
  const hasReacted = status.agentRan || applied.react;
  const isSeenThrough = status.posted.id || hasReacted || next?.length;
  if (request.comment && isAsked(request) && !isSeenThrough) await react(context);
}
