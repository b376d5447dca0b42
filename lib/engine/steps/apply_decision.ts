/** Applying a decision: the hooks' veto, the effects in order, and a comment that claims only what took place. */

import { Skip } from "../../stops.ts";
import { type Applied, type Effect, EFFECT_KINDS, type Planned, type Receipt } from "../../github/effects.ts";
import type { State } from "../../github/marker.ts";
import { code, codeList, isBlank, type Markdown, NOTHING, paragraphs } from "../../markdown/parts.ts";
import { detail, message } from "../../wording.ts";
import type { Request } from "../request.ts";
import type { Decision } from "../workflow.ts";
import { describeEffect, textOfEffect } from "../observer.ts";
import type { Ending } from "../outcome.ts";
import { explain, noteOf } from "../status/phrases.ts";
import type { Runtime } from "../runtime.ts";
import type { Status } from "../status/status.ts";

/** A request on its way to its end. */
export interface RequestContext {
  readonly runtime: Runtime;
  readonly request: Request;
  readonly status: Status;
  /** The start text and the link under it. */
  readonly opening?: Markdown;
  /** Goes below the report. */
  readonly closing?: Markdown;
  /** Says where the agent's patch is, should it not be published. */
  readonly patchKept?: Markdown;
}

/** Ends the request as skipped or failed. The log and the summary have the report even if GitHub takes nothing. */
export async function endEarly(
  underway: RequestContext,
  error: unknown,
  { reply = true, state }: { reply?: boolean; state?: State } = {},
): Promise<Ending> {
  const { runtime, request, status, opening, patchKept } = underway;
  const { text, note, said } = explain(runtime, error);
  const notes = [note, ...patchKept ? [patchKept] : []];
  let outcome: "skipped" | "failed" = error instanceof Skip ? "skipped" : "failed";
  try {
    if (reply) await status.write({ text: paragraphs(opening, text, patchKept), status: outcome, said, state });
  } catch (second) {
    // A thread that is locked or gone takes no comment, and the reason says as much.
    const isOutOfReach = said === "skipped.gone" || said === "skipped.locked";
    if (!isOutOfReach) outcome = "failed";
    if (!isOutOfReach && said) notes.push(explain(runtime, second).note);
  }
  return {
    workflow: request.workflow,
    number: request.number,
    outcome,
    notes,
    commentUrl: reply ? status.posted.url : undefined,
  };
}

/** What to say of the hook that vetoes the effect, if one does. */
async function veto({ runtime, request }: RequestContext, effect: Effect): Promise<Markdown | undefined> {
  const kind = EFFECT_KINDS[effect.type];
  const {
    body: _body,
    wholeBody: _whole,
    comments: _comments,
    marker: _marker,
    reply: _reply,
    reason: _reason,
    ...fields
  } = effect as Effect & Record<string, unknown>;
  const { blocked } = await runtime.hooks({
    event: "before_write",
    request,
    names: [kind],
    paths: effect.type === "push" ? effect.paths : undefined,
    context: { effect: { ...fields, kind, text: textOfEffect(effect) || undefined } },
  });
  return blocked &&
    runtime.say("shared.hook_stopped_effect", {
      hook: code(blocked.name),
      items: code(kind),
      detail_markdown: detail(blocked.output),
    });
}

/** Every hook has its say before the first effect is applied. */
async function screen(
  underway: RequestContext,
  decision: Decision,
): Promise<{ effects: Planned[]; vetoes: Markdown[]; expected: Applied; mute: boolean }> {
  const effects: Planned[] = [];
  const vetoes: Markdown[] = [];
  const expected: Applied = {};
  for (const effect of decision.effects) {
    if (effect.needs && !expected[effect.needs]) continue;
    const stopped = await veto(underway, effect);
    if (stopped) vetoes.push(stopped);
    if (stopped) continue;
    effects.push(effect);
    expected[effect.type] = effect.type === "pull_request" ? { url: underway.runtime.repositoryUrl } : {};
  }
  const { status } = underway;
  const body = status.posted.number ? decision.report?.(expected)?.text : undefined;
  const stopped = body &&
    await veto(underway, {
      type: "comment",
      number: status.posted.number,
      body,
      marker: status.signature.marker("issue-status"),
    });
  if (!stopped) return { effects, vetoes, expected, mute: false };
  // With no comment, the author would not learn why, and no marker would let Ozma reopen it.
  return {
    effects: effects.filter(({ type }) => type !== "close"),
    vetoes: [...vetoes, stopped],
    expected: { ...expected, close: undefined },
    mute: true,
  };
}

/** Whether GitHub took all of the effect. */
function isWhole(effect: Effect, receipt: Receipt | undefined): boolean {
  const asked = "reviewers" in effect ? effect.reviewers ?? [] : [];
  return receipt !== undefined && (receipt.reviewers ?? asked).length === asked.length;
}

export async function applyDecision(underway: RequestContext, decision: Decision): Promise<Ending> {
  const { runtime, request, status, opening, closing, patchKept } = underway;
  const { effects, vetoes, expected, mute } = await screen(underway, decision);
  const applied: Applied = {};
  const writes: string[] = [];
  const declined: string[] = [];
  const wasPosted = status.posted.id !== undefined;
  const outcome = decision.skipped || (decision.effects.length > 0 && !effects.length && !decision.report?.(expected))
    ? "skipped"
    : "done";
  let said: Markdown = NOTHING;

  const report = async (claims: Applied): Promise<void> => {
    const found = decision.report?.(claims);
    const isUnfinished = status.posted.marker?.status === "working";
    if (mute ? !isUnfinished : !found && !vetoes.length && !isUnfinished) return;
    const unpushed = decision.effects.some(({ type }) => type === "push") && !claims.push;
    said = paragraphs(
      mute ? NOTHING : found?.text,
      ...vetoes,
      unpushed ? patchKept : NOTHING,
      mute ? NOTHING : closing,
    );
    await status.write({
      ...found,
      text: paragraphs(decision.replacesStart ? NOTHING : opening, said),
      status: outcome,
    });
  };

  try {
    if (decision.reportFirst) await report(expected);
    for (const effect of effects) {
      if (effect.needs && !applied[effect.needs]) continue;
      const receipt = await runtime.execute(effect, status.signature);
      if (!isWhole(effect, receipt)) declined.push(describeEffect(effect));
      if (!receipt) continue;
      applied[effect.type] = receipt;
      writes.push(describeEffect(effect));
      if (effect.type === "delete_comment" && effect.id === status.posted.id) status.forget();
    }
    if (!decision.reportFirst) await report(applied);
    // Two runs may have posted at once. The work is done either way, so a failed look changes nothing.
    const commentCount = (applied.close ?? applied.unassign)?.commentCount;
    if (!wasPosted && status.posted.id) await status.confirm(runtime.runId, commentCount).catch(() => {});
  } catch (error) {
    const unpublished = {
      ...underway,
      opening: decision.replacesStart ? undefined : opening,
      patchKept: applied.push ? undefined : patchKept,
    };
    const { state } = decision.report?.(applied) ?? {};
    return { ...await endEarly(unpublished, error, { state }), writes, pullRequestUrl: applied.pull_request?.url };
  }
  return {
    workflow: request.workflow,
    number: request.number,
    outcome,
    notes: [
      ...(decision.notes ?? []).map((note) => noteOf(runtime, note)),
      isBlank(said) ? paragraphs(...vetoes) : said,
      declined.length ? noteOf(runtime, message("summary.declined", { items: codeList(declined) })) : NOTHING,
    ].filter((note) => !isBlank(note)),
    writes,
    allowReview: decision.allowReview,
    waiting: decision.waiting && !vetoes.length,
    pullRequestUrl: applied.pull_request?.url ?? decision.pullRequestUrl,
    commentUrl: status.posted.url,
  };
}
