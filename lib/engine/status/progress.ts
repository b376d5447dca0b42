/**
 * Showing that work has begun: with a start comment, or else with a reaction. Either is also the proof, before the
 * agent is paid, that the token can write and acts as `bot-login`.
 */

import { agentFor } from "../../config/config.ts";
import type { Receipt } from "../../github/effects.ts";
import { isBlank, type Markdown, paragraphs } from "../../markdown/parts.ts";
import { isAsked } from "../request.ts";
import type { RequestContext } from "../request_context.ts";
import { superseded } from "../skips.ts";
import type { Plan } from "../state_folder.ts";
import { sessionLink } from "./footer.ts";

export function workingText({ runtime, workflow }: RequestContext, plan: Plan, agentUrl?: string): Markdown {
  const { start, facts } = plan;
  const link = sessionLink(runtime, agentUrl);
  // The link alone is not worth a comment.
  if (!link || isBlank(start)) return start;
  const progress = workflow.agent?.progress?.(runtime.say, facts, link);
  return paragraphs(start, progress ?? runtime.say("shared.progress_session_session", { session_link_markdown: link }));
}

function wantsStartComment({ runtime: { config }, request, manifest }: RequestContext, start: Markdown): boolean {
  if (config.comments.progress !== "auto") return config.comments.progress === "always";
  // Maintainers ask for repairs in the config, and only a comment keeps a sweep from starting the same one meanwhile.
  const isLongWork = manifest.agent?.access !== "read" && (isAsked(request) || request.cause === "checks");
  const isReworded = Object.keys(config.wording.overrides).some((id) =>
    id.startsWith(`${manifest.namespace}.start`) && !config.wording.silenced.some((silenced) => silenced === id)
  );
  return !isBlank(start) && (isLongWork || isReworded);
}

/** Puts 👀 on the comment that asked, or else on the thread. It stays, as the record that the request was taken up. */
export function react(context: RequestContext, replaces?: number): Promise<Receipt | undefined> {
  const { runtime, request: { number, comment }, status } = context;
  // GitHub's REST API has no reactions to a review.
  const on = comment && comment.kind !== "review" ? { id: comment.id, inline: comment.kind === "inline" } : undefined;
  return runtime.execute({ type: "react", number, comment: on, replaces }, status.signature);
}

/** Another workflow's run may leave its reaction just after its comment. */
const MOMENT_MS = 10_000;

/** Whether a reaction from before this run is all that Ozma has left on the thread since. */
async function isUnanswered({ runtime, request, status, manifest }: RequestContext, since: string): Promise<boolean> {
  const thread = runtime.github.thread(request.number);
  const posts = [...await status.comments(), ...thread.lastSeen?.isPull ? await thread.reviews() : []];
  return !posts.some(({ marker, updatedAt }) => {
    const leeway = marker?.workflow === manifest.namespace ? 0 : MOMENT_MS;
    return marker && Date.parse(updatedAt) >= Date.parse(since) - leeway;
  });
}

/** What a run needs beside its agent's time. */
const SPARE_MINUTES = 5;

/**
 * The sweep runs beside the events' runs, so it leaves a request to one that may still be at work. One that cannot be
 * was killed, and only a comment's marker can count the tries that follow.
 */
async function followsLostRun(context: RequestContext, { id, since }: Receipt): Promise<boolean> {
  const { runtime, request } = context;
  const isFirstLook = !runtime.reactedOn.has(request.number);
  runtime.reactedOn.add(request.number);
  if (!since || !isFirstLook) return false;
  if (!request.swept || !await isUnanswered(context, since)) {
    // An earlier round's reaction is made anew, so that its time says when this round began.
    await react(context, id);
    return false;
  }
  const minutes = agentFor(runtime.config, request.workflow).timeout_minutes + SPARE_MINUTES;
  if (Date.now() - Date.parse(since) < minutes * 60_000) throw superseded();
  return true;
}

export async function showProgress(context: RequestContext, plan: Plan): Promise<void> {
  const { runtime, request, status } = context;
  const text = workingText(context, plan);
  const mayComment = !isBlank(text) && runtime.config.comments.progress !== "never";
  const wantsComment = mayComment && (status.isWorking || wantsStartComment(context, plan.start));
  const reaction = wantsComment && !request.comment ? undefined : await react(context);
  const needsComment = wantsComment || !reaction || await followsLostRun(context, reaction);
  if (mayComment && needsComment) await status.start(text);
}
