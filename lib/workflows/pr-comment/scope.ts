/** What a request comes to, once the checks and the merge are known: work for the agent, or only something to say. */

import type { Request } from "../../engine/request.ts";
import type { Context, Decision } from "../../engine/workflow.ts";
import type { Base } from "../../git/store.ts";
import type { Pull } from "../../github/model.ts";
import { code, isBlank, type Markdown, NOTHING, paragraphs } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message, render } from "../../wording.ts";
import { countAttempts, isWorthWaitingFor } from "./attempts.ts";
import { type CheckState, describeGaps, namesOf } from "./checks.ts";
import { STOPPED_KEY } from "./keys.ts";
import type { MergePlan } from "./merging.ts";

export interface PullState extends MergePlan {
  readonly request: Request;
  readonly pull: Pull;
  readonly base: Base;
  readonly checks: CheckState;
}

export interface Work {
  readonly start: Markdown;
  /** Follows the agent's summary. */
  readonly remark: Markdown;
  /** The next step, once a change is pushed. */
  readonly ifPushed?: Markdown;
  /** For a repair that nobody asked for: what to say if it changes nothing. */
  readonly ifUnchanged?: Markdown;
}

const STARTS = {
  inline: [
    "respond-to-pr-comment.start_review_reply_without_spec_context",
    "respond-to-pr-comment.start_review_reply_with_spec_context",
  ],
  review: [
    "respond-to-pr-comment.start_review_body_without_spec_context",
    "respond-to-pr-comment.start_review_body_with_spec_context",
  ],
  conversation: [
    "respond-to-pr-comment.start_conversation_comment_without_spec_context",
    "respond-to-pr-comment.start_conversation_comment_with_spec_context",
  ],
} as const;

/** The sweep takes up any request that is not in the conversation, until a marker answers it. */
export const needsMarker = ({ comment }: Request): boolean => comment?.kind !== "conversation";

function replyOnly({ request }: PullState, text: Markdown, next?: Markdown): Decision {
  return { effects: [], report: () => ({ text, next, postIfBlank: needsMarker(request) }) };
}

function obstacleText({ config }: Context, { obstacle }: PullState): Markdown {
  return obstacle ? render(config.wording, obstacle) : NOTHING;
}

function repairing({ say }: Context, { checks }: PullState): Pick<Work, "start" | "ifPushed"> {
  const caused = checks.failing.filter(({ failsOnBase }) => !failsOnBase);
  return {
    start: say("respond-to-pr-comment.start_fix"),
    ifPushed: caused.length ? say("respond-to-pr-comment.confirm_fix", { items: namesOf(caused) }) : undefined,
  };
}

export function scopeOfMention(context: Context, found: PullState, hasSpec: boolean): Work | Decision {
  if (found.obstacle) return replyOnly(found, obstacleText(context, found));
  const start = context.say(STARTS[found.request.comment?.kind ?? "conversation"][hasSpec ? 1 : 0]);
  // The request may have meant the conflict in words that were not understood.
  const leavesConflict = found.pull.hasConflicts && !found.merge && !found.pull.fork;
  const branch = code(found.base.branch);
  return { start, remark: leavesConflict ? context.say("respond-to-pr-comment.not_merged", { branch }) : NOTHING };
}

/** @param isResumed an interrupted run of this request pushed the head, and has yet to say so */
export function scopeOfFix(context: Context, found: PullState, isResumed: boolean): Work | Decision {
  const { say } = context;
  const { checks, merge, obstacle } = found;
  if (checks.failing.length || merge || isResumed) {
    return { ...repairing(context, found), remark: obstacleText(context, found) };
  }
  if (obstacle) return replyOnly(found, obstacleText(context, found));
  const gaps = describeGaps(say, checks);
  if (!isBlank(gaps)) return replyOnly(found, say("respond-to-pr-comment.no_failure_seen"), gaps);
  return replyOnly(
    found,
    checks.pending.length
      ? say("respond-to-pr-comment.nothing_to_fix_yet", { items: namesOf(checks.pending) })
      : say("respond-to-pr-comment.nothing_to_fix"),
  );
}

export async function scopeOfAttempt(context: Context, found: PullState): Promise<Work | Decision> {
  const { say, config } = context;
  const { pull, base, merge, obstacle } = found;
  const failing = found.checks.failing.filter(({ failsOnBase }) => !failsOnBase);
  const hasConflicts = Boolean(merge ?? obstacle);
  // A head gets one attempt, which should know of all its failures.
  const isRed = failing.length > 0 && !found.checks.pending.some(isWorthWaitingFor);
  if (!hasConflicts && !isRed) throw new Skip(message("skipped.nothing_to_repair"), "never");

  const made = await countAttempts(context, pull, base);
  const commit = code(pull.head.slice(0, 7));
  const left = paragraphs(
    failing.length ? say("respond-to-pr-comment.still_failing", { items: namesOf(failing), commit }) : NOTHING,
    hasConflicts ? say("respond-to-pr-comment.still_conflicts", { branch: code(base.branch) }) : NOTHING,
  );
  if (made >= config.fix.attempts) {
    const next = say("respond-to-pr-comment.attempts_used", { limit: config.fix.attempts });
    return { ...replyOnly(found, left, next), key: STOPPED_KEY, waiting: true };
  }
  if (obstacle && !isRed) return { ...replyOnly(found, obstacleText(context, found)), waiting: true };
  const attempt = say("respond-to-pr-comment.attempt", { count: made + 1, limit: config.fix.attempts });
  return {
    ...repairing(context, found),
    remark: paragraphs(obstacleText(context, found), attempt),
    ifUnchanged: paragraphs(left, say("respond-to-pr-comment.attempt_unchanged")),
  };
}
