/** Applying a decision: its effects in order, and a report that claims only what took place. */

import { describeEffect } from "../../github/describe_effect.ts";
import type { Applied, Effect, Planned, Receipt } from "../../github/effects.ts";
import { codeList, isBlank, type Markdown, NOTHING, paragraphs } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";
import type { Ending } from "../outcome.ts";
import { isAsked } from "../request.ts";
import type { RequestContext } from "../request_context.ts";
import { addressed, askerOf, noteOf } from "../status/phrases.ts";
import { react } from "../status/progress.ts";
import type { Decision, Report } from "../workflow.ts";
import { endEarly } from "./end_early.ts";
import { screen, type Screened } from "./vetoes.ts";

/** Filled in as the effects are applied, so that a failure keeps what there is. */
interface Progress {
  readonly applied: Applied;
  readonly writes: string[];
  readonly declined: string[];
}

/** Whether GitHub took all of the effect. */
function isWhole(effect: Effect, receipt: Receipt | undefined): boolean {
  const asked = "reviewers" in effect ? effect.reviewers ?? [] : [];
  return receipt !== undefined && (receipt.reviewers ?? asked).length === asked.length;
}

async function applyEffects(
  { runtime, request, workflow, status, manifest }: RequestContext,
  effects: readonly Planned[],
  branch: string | undefined,
  { applied, writes, declined }: Progress,
): Promise<void> {
  const secondBranch = workflow.agent?.secondBranch?.(runtime, request);
  const limits = { kinds: manifest.writes, branch, secondBranch, thread: status.credit.shown && status.posted.number };
  for (const effect of effects) {
    if (effect.needs && !applied[effect.needs]) continue;
    const receipt = await runtime.execute(effect, status.signature, limits);
    if (!isWhole(effect, receipt)) declined.push(describeEffect(effect));
    if (!receipt) continue;
    applied[effect.type] = receipt;
    writes.push(describeEffect(effect));
    if (effect.type === "delete_comment" && effect.id === status.posted.id) status.forget();
  }
}

function outcomeOf(decision: Decision, { effects, expected }: Screened): "skipped" | "done" {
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
async function report(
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
  if (!hasNews) return await status.sayNothing().then(() => NOTHING);

  const wasNotPushed = decision.effects.some(({ type }) => type === "push") && !claims.push;
  const obstacles = paragraphs(...vetoes, wasNotPushed ? patchKept : NOTHING);
  const said = commentVetoed ? obstacles : compose(context, found, obstacles);
  const text = addressed(said, found?.to ?? askerOf(request));
  await status.write({ ...found, text, status: outcomeOf(decision, screened) });
  return said;
}

/** Work that ends without a comment must still be known to the budgets, and to the sweep. */
async function leaveTrace(context: RequestContext, { next }: Decision, applied: Applied): Promise<void> {
  const { request, status } = context;
  if (!applied.review) await status.recordPaid();
  const hasReacted = status.credit.shown || applied.react;
  const isSeenThrough = status.posted.id || hasReacted || next?.length;
  if (request.comment && isAsked(request) && !isSeenThrough) await react(context);
}

/** @param branch the only one that may be pushed to */
export async function applyDecision(context: RequestContext, decision: Decision, branch?: string): Promise<Ending> {
  const { runtime, request: { workflow, number }, status, text } = context;
  const screened = await screen(context, decision);
  const progress: Progress = { applied: {}, writes: [], declined: [] };
  const { applied, writes, declined } = progress;
  const { id: idBefore, marker: markerBefore } = status.posted;

  let said = NOTHING;
  try {
    if (decision.reportFirst) said = await report(context, decision, screened, screened.expected);
    await applyEffects(context, screened.effects, branch, progress);
    if (!decision.reportFirst) said = await report(context, decision, screened, applied);
    await leaveTrace(context, decision, applied);
  } catch (error) {
    if (applied.push) text.patchKept = undefined;
    const ending = await endEarly(context, error, decision.report?.(applied)?.memory);
    return { ...ending, writes, pullRequestUrl: applied.pull_request?.url };
  }
  // Two runs may have posted at once. The work is done either way, so a failed look changes nothing.
  const commentCount = (applied.close ?? applied.unassign)?.commentCount;
  if (status.posted.id && status.posted.id !== idBefore) {
    await status.confirm(runtime.runId, commentCount).catch(() => {});
  }

  const notes = [
    ...(decision.notes ?? []).map((note) => noteOf(runtime, note)),
    isBlank(said) ? paragraphs(...screened.vetoes, text.closing) : said,
    declined.length ? noteOf(runtime, message("summary.declined", { items: codeList(declined) })) : NOTHING,
  ];
  return {
    ...{ workflow, number, writes },
    outcome: outcomeOf(decision, screened),
    notes: notes.filter((note) => !isBlank(note)),
    changedNothing: !writes.length && status.posted.marker === markerBefore && !status.credit.shown && !decision.batch,
    allowsNext: decision.allowsNext,
    waiting: decision.waiting && !screened.vetoes.length,
    pullRequestUrl: applied.pull_request?.url ?? decision.pullRequestUrl,
    commentUrl: status.posted.url,
    issueUrl: applied.issue?.url,
  };
}
