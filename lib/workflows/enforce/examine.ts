/** Reads what enforcement decides by. */

import type { Request } from "../../engine/request.ts";
import type { StatusComment } from "../../engine/status/comments.ts";
import { anyPull, prefetch } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { type Issue, type Pull, sameName } from "../../github/model.ts";
import {
  type Admission,
  admissionOf,
  enforceMemory,
  isAutomaticReview,
  noticeAmong,
} from "../../lifecycle/admission.ts";
import { referencesIn } from "../../lifecycle/associations.ts";
import { hasPolicy, issuesAmong, readyIssues, type Shortfall } from "../../lifecycle/contribution_policy.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";

export interface Examined {
  readonly pull: Pull;
  /** Ozma's earlier comment. */
  readonly notice?: StatusComment;
}

export interface Met extends Examined {
  readonly met: true;
}

export interface Unmet extends Examined, Shortfall, Omit<Admission, "shortfall"> {
  readonly met: false;
  readonly defaultBranch: string;
  /** The open ready issues, which are read only if it names no issue. */
  readonly ready: readonly Issue[];
}

/** Whether Ozma is sure that it did not close the pull request. A run that failed does not know. */
export function leftOpen({ marker }: StatusComment): boolean {
  return enforceMemory(marker).closed === false && marker.status !== "failed";
}

/** A pull request that a person closed, before or after Ozma did, stays closed. */
export async function wasClosedByOzma({ github, botLogin }: Context, { pull, notice }: Examined): Promise<boolean> {
  if (pull.merged || !notice || leftOpen(notice)) return false;
  const closing = (await github.thread(pull.number).events()).findLast(({ event }) => event === "closed");
  return closing ? sameName(closing.actor?.login, botLogin) : enforceMemory(notice.marker).closed === true;
}

/**
 * Ozma's 👀 with no notice beside it means that somebody took the warning down. A review leaves the same reaction, so
 * a pull request that has been pushed to since its review is still owed one.
 */
export async function wasNoticeDeleted({ github }: Context, { pull, notice, isAdmitted }: Unmet): Promise<boolean> {
  const thread = github.thread(pull.number);
  if (notice || !await thread.wasLookedAt()) return false;
  if (!isAdmitted || (await thread.events()).some(({ event }) => event === "comment_deleted")) return true;
  const reviews = [...await thread.comments(), ...await thread.reviews()].filter((post) => isAutomaticReview(post));
  return !reviews.length || reviews.some((post) => isAutomaticReview(post, pull.head));
}

/** Only an opening starts enforcement. A later change to a pull request that it never refused is left alone. */
export function notClosable({ number }: Request): Skip {
  return new Skip(message("skipped.not_closable", { issue_number: number }), "never");
}

/** The event says enough for the usual reads to share one round trip. */
function readAhead(context: Context, { number, author, seen }: Request): void {
  const { github } = context;
  const thread = github.thread(number);
  const named = referencesIn(context, `${seen?.title ?? ""}\n\n${seen?.body ?? ""}`).slice(0, 1);
  prefetch(thread.comments(), thread.files(), thread.linkedIssues(), github.isMaintainer(author));
  prefetch(named.length ? issuesAmong(context, [named[0].number]) : hasPolicy(context));
}

export async function examine(context: Context, request: Request): Promise<Met | Unmet> {
  const { github } = context;
  readAhead(context, request);
  const pull = await anyPull(context, request);
  const examined = { pull, notice: noticeAmong(await github.thread(request.number).comments()) };
  if (!pull.open && !await wasClosedByOzma(context, examined)) {
    throw new Skip(message("skipped.closed", { issue_number: pull.number }), "never");
  }
  const { shortfall, ...admission } = await admissionOf(context, pull, request);
  if (!shortfall && admission.isAdmitted) return { ...examined, met: true };
  if (!shortfall) throw notClosable(request);
  return {
    ...examined,
    ...admission,
    ...shortfall,
    met: false,
    ready: shortfall.issues.length ? [] : await readyIssues(context),
    defaultBranch: await github.defaultBranch(),
  };
}
