/** From the agent's answer and change to a push, or a patch, and the reply. */

import { stateChanged } from "../../engine/skips.ts";
import type { Checkout, Decision, Result, RunInfo } from "../../engine/workflow.ts";
import type { Planned, PushEffect } from "../../github/effects.ts";
import { parseMarker, withoutFooter } from "../../github/marker.ts";
import type { Person, Pull } from "../../github/model.ts";
import { isAsOzmaWroteIt } from "../../github/writes/pull_requests.ts";
import { referencesIn } from "../../lifecycle/associations.ts";
import { offerPatch } from "../../lifecycle/offer_patch.ts";
import { checksPassed, closes, pushEffect } from "../../lifecycle/publishing.ts";
import { withoutPersonalTicks } from "../../markdown/checkboxes.ts";
import {
  code,
  codeList,
  join,
  type Markdown,
  NOTHING,
  oneLine,
  paragraphs,
  prose,
  trusted,
} from "../../markdown/parts.ts";
import { Failure } from "../../stops.ts";
import { digest } from "../../system/digest.ts";
import { message } from "../../wording.ts";
import type { Answer } from "./answer.ts";
import { isOwnPull } from "./attempts.ts";
import type { Work } from "./scope.ts";

export interface Facts extends Pick<Work, "remark" | "ifPushed" | "ifUnchanged"> {
  readonly number: number;
  readonly checkout: Checkout;
  /** Absent where Ozma does not push: a fork's branch, or the default branch. */
  readonly branch?: string;
  /** An interrupted run of this very request pushed the head. */
  readonly pushed: boolean;
  readonly pushedMerge: boolean;
  readonly requester?: Person;
  /** The thread of each inline comment, by id. */
  readonly threads: Readonly<Record<number, number>>;
  readonly askedInThread?: number;
  /** The `descriptionDigest` of what the agent was shown. */
  readonly description: string;
  /** Says which checks and logs could not be read. */
  readonly unread: Markdown;
  /** Where no commit records the work, a comment must, even if its text is silenced. */
  readonly needsMarker: boolean;
}

type Change = NonNullable<Result<Answer>["change"]>;

export const descriptionDigest = ({ title, body }: Pull): string => digest(title, body);

export function mayRewrite(run: RunInfo, pull: Pull): boolean {
  return isOwnPull(run, pull) && isAsOzmaWroteIt(pull, run.botLogin);
}

/** Only Ozma's own text is rewritten, and the new one keeps its links to issues. */
function newDescription(run: RunInfo, facts: Facts, { answer, checks }: Result<Answer>, pull: Pull): Planned[] {
  const [title, summary] = [answer.pr_title?.trim(), answer.pr_summary?.trim()];
  if (!(title || summary) || !mayRewrite(run, pull) || facts.description !== descriptionDigest(pull)) return [];
  const links = referencesIn(run, pull.body).map(({ number, closing }) =>
    closing ? closes(number) : trusted(`#${number}`)
  );
  return [{
    type: "pull_request",
    number: pull.number,
    branch: pull.branch,
    base: pull.baseBranch,
    openedFor: parseMarker(pull.body)?.request,
    title: title || pull.title,
    body: summary
      ? paragraphs(prose(withoutPersonalTicks(summary)), checksPassed(run, checks), join(links, ", "))
      : trusted(withoutFooter(pull.body)),
  }];
}

function resolutions({ say }: RunInfo, { number, threads, askedInThread }: Facts, answer: Answer): Planned[] {
  const settled = new Map(
    (answer.resolved_review_comments ?? []).filter(({ comment_id }) => threads[comment_id])
      .map(({ comment_id, summary = "" }) => [threads[comment_id], summary]),
  );
  return [...settled].map(([thread, summary]) => ({
    type: "resolve_thread",
    number,
    thread,
    // The status comment is the reply in the thread where Ozma was asked.
    reply: thread === askedInThread
      ? NOTHING
      : say("respond-to-pr-comment.thread_resolved", { summary_markdown: oneLine(summary) }),
  }));
}

/** A conflict without markers looks settled from the start, so the agent must have touched it or vouched for it. */
function settledChange({ change, answer }: Result<Answer>): Change | undefined {
  const unsettled = change?.untouched?.filter((path) => !answer.kept_files?.includes(path)) ?? [];
  if (!unsettled.length) return change;
  if (!change?.patch.length) return undefined;
  throw new Failure(message("errors.merge_unsettled", { paths: codeList(unsettled) }));
}

function commitOf({ checkout, requester }: Facts, change: Change, { summary }: Answer, pull: Pull): PushEffect {
  const merged = checkout.merges ? checkout.base : undefined;
  if (merged && merged.branch !== pull.baseBranch) throw stateChanged(pull.number);
  const subject = merged
    ? `Merge ${merged.branch} into ${pull.branch}`
    : summary.trim().split(/(?<=\.)\s|\n/)[0] || pull.title;
  return {
    ...pushEffect({ branch: pull.branch, checkout }, change, subject, requester),
    parents: merged ? [checkout.commit, merged.commit] : [checkout.commit],
    base: pull.baseBranch,
    staysInPlace: true,
  };
}

export function conclude(run: RunInfo, facts: Facts, result: Result<Answer>, pull: Pull): Decision {
  const { say } = run;
  const { answer } = result;
  const { checkout: { merges }, remark, ifUnchanged, unread: details, needsMarker: postIfBlank } = facts;
  const change = settledChange(result);
  const base = { branch: code(pull.baseBranch) };
  const conflicts = say("respond-to-pr-comment.still_conflicts", base);
  if (!change && !facts.pushed) {
    const left = ifUnchanged ?? paragraphs(merges ? conflicts : NOTHING, remark);
    const text = paragraphs(say("respond-to-pr-comment.complete_no_diff"), prose(answer.summary), left);
    return { effects: [], report: () => ({ text, details, postIfBlank }), waiting: ifUnchanged !== undefined };
  }
  if (change && !facts.branch) {
    const text = paragraphs(offerPatch(run, answer.summary, change), remark);
    return { effects: [], report: () => ({ text, details, postIfBlank }) };
  }

  const summary_markdown = answer.summary;
  const text = paragraphs(
    merges || facts.pushedMerge
      ? say("respond-to-pr-comment.complete_merged", { ...base, summary_markdown })
      : say("respond-to-pr-comment.complete_pushed", { summary_markdown }),
    checksPassed(run, result.checks),
    remark,
  );
  const afterwards = [...newDescription(run, facts, result, pull), ...resolutions(run, facts, answer)];
  return {
    effects: [
      ...change ? [commitOf(facts, change, answer, pull)] : [],
      ...afterwards.map((effect): Planned => ({ ...effect, needs: change && "push" })),
    ],
    pullRequestUrl: pull.url,
    report: (applied) => applied.push || !change ? { text, next: facts.ifPushed, details } : undefined,
  };
}
