/** Applying a decision: its effects in order, its report, and how the request ended. */

import { describeEffect } from "../../github/describe_effect.ts";
import type { Applied, Effect, Planned, Receipt } from "../../github/effects.ts";
import { codeList, isBlank, NOTHING, paragraphs } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";
import type { Ending } from "../outcome.ts";
import type { RequestContext } from "../request_context.ts";
import { noteOf } from "../status/phrases.ts";
import { keepsRequest } from "../status/rivals.ts";
import type { Decision } from "../workflow.ts";
import { endEarly } from "./end_early.ts";
import { leaveTrace, outcomeOf, report } from "./report.ts";
import { screen } from "./vetoes.ts";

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
  // An agent's answer can lead to writes on the request's own thread only.
  const thread = status.agentRan ? status.posted.number : undefined;
  const limits = { kinds: manifest.writes, branch, secondBranch, thread };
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
    await keepsRequest(context, runtime.runId, commentCount).catch(() => {});
  }

  const notes = [
    ...(decision.notes ?? []).map((note) => noteOf(runtime, note)),
    isBlank(said) ? paragraphs(...screened.vetoes, text.closing) : said,
    declined.length ? noteOf(runtime, message("summary.declined", { items: codeList(declined) })) : NOTHING,
  ];
  const wroteNothing = !writes.length && status.posted.marker === markerBefore;
  return {
    workflow,
    number,
    writes,
    outcome: outcomeOf(decision, screened),
    notes: notes.filter((note) => !isBlank(note)),
    changedNothing: wroteNothing && !status.agentRan && !decision.batch,
    allowsNext: decision.allowsNext,
    waiting: decision.waiting && !screened.vetoes.length,
    pullRequestUrl: applied.pull_request?.url ?? decision.pullRequestUrl,
    commentUrl: status.posted.url,
    issueUrl: applied.issue?.url,
  };
}
