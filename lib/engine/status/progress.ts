/**
 * Showing that work has begun: with a start comment, or else with a reaction. Either is also the proof, before the
 * agent is paid, that the token can write and acts as `bot-login`.
 */

import type { Receipt } from "../../github/effects.ts";
import { isAfter } from "../../github/model.ts";
import { isBlank, type Markdown, paragraphs } from "../../markdown/parts.ts";
import { isAsked } from "../request.ts";
import type { RequestContext } from "../request_context.ts";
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
export function react({ runtime, request: { number, comment }, status }: RequestContext): Promise<Receipt | undefined> {
  // GitHub's REST API has no reactions to a review.
  const on = comment && comment.kind !== "review" ? { id: comment.id, inline: comment.kind === "inline" } : undefined;
  return runtime.execute({ type: "react", number, comment: on }, status.signature);
}

/** Whether an earlier run left its reaction and nothing since. If it was killed, only a marker can count the tries. */
async function followsLostRun({ runtime, request, status }: RequestContext, { since }: Receipt): Promise<boolean> {
  if (!request.swept || !since) return false;
  const thread = runtime.github.thread(request.number);
  const posts = [...await status.comments(), ...thread.lastSeen?.isPull ? await thread.reviews() : []];
  return !posts.some(({ marker, updatedAt }) => marker && !isAfter(since, updatedAt));
}

export async function showProgress(context: RequestContext, plan: Plan): Promise<void> {
  const { runtime, request, status } = context;
  const text = workingText(context, plan);
  const mayComment = !isBlank(text) && runtime.config.comments.progress !== "never";
  const wantsComment = mayComment && (status.isWorking || wantsStartComment(context, plan.start));
  const reaction = wantsComment && !request.comment ? undefined : await react(context);
  if (wantsComment || (mayComment && (!reaction || await followsLostRun(context, reaction)))) await status.start(text);
}
