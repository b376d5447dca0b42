/** The contribution policy: a pull request that changes code needs an issue that is ready to implement. */

import * as z from "zod";
import { spentBudget } from "../../engine/budget.ts";
import { issueItem } from "../../engine/prompt/material.ts";
import type { Request } from "../../engine/request.ts";
import type { RunInfo, Task, Workflow } from "../../engine/workflow.ts";
import { vouchFor } from "../../config/files/vouched.ts";
import { type EnforceMemory, enforceMemory, isRefusal, reviewRequest } from "../../lifecycle/admission.ts";
import { isEnforced } from "../../lifecycle/contribution_policy.ts";
import { paragraphs } from "../../markdown/parts.ts";
import { Failure } from "../../stops.ts";
import { digest } from "../../system/digest.ts";
import { detail, message } from "../../wording.ts";
import { examine, type Met, notClosable, type Unmet, wasNoticeDeleted } from "./examine.ts";
import { missed } from "./missed.ts";
import { allow, CHANGE_KIND, matched, refusalText, refuse, type Verdict } from "./notice.ts";
import guidance from "./prompt.md" with { type: "text" };

const ANSWER = z.object({
  matched: z.boolean().describe("True only if the pull request is work on one of the listed issues."),
  rationale: z.string().describe("One or two kind sentences for the pull request's author."),
  issue_number: z.number().int().optional().describe("The matched issue."),
});
type Answer = z.infer<typeof ANSWER>;

const MAX_PATHS = 300;
const MAX_ISSUE_LENGTH = 2000;
const NOT_READY: Verdict = { reason: "issues_not_ready" };
const NO_REFERENCE: Verdict = { reason: "no_reference" };

interface Facts {
  readonly request: Request;
  /** The ready issues that the agent chooses among. */
  readonly offered: readonly number[];
  /** The `fingerprint` of what it is shown. */
  readonly shown: string;
}

/** Only opening, reopening or making ready can lead to a close. Unset, the mode is to close only when run by name. */
function mayClose({ config, entrypoint }: RunInfo, request: Request): boolean {
  return request.cause === "opened" &&
    (config.enforce.mode ?? (entrypoint === "enforce" ? "close" : "warn")) === "close";
}

/** The agent's "no match" stands until this changes. */
function fingerprint({ pull, ready }: Unmet): string {
  return digest(pull.title, pull.body, ready.map(({ number, title, body }) => digest(number, title, body)).sort());
}

function verdictWithoutAgent(run: RunInfo, unmet: Unmet): Verdict | undefined {
  if (unmet.issues.length) return NOT_READY;
  const { matched, shown, rationale = "" } = enforceMemory(unmet.notice?.marker);
  if (matched === 0 && shown === fingerprint(unmet)) return { reason: "no_match", shown, rationale };
  if (!unmet.ready.length) return { reason: "no_ready_issues" };
  const isDenounced = vouchFor(run.repository.vouches, unmet.pull.author?.login) === "denounced";
  return run.hasModel("enforce") && !isDenounced && !unmet.isAdmitted ? undefined : NO_REFERENCE;
}

/** A label's event starts no review by itself, so one that the refusal held back follows here. */
function reviewAfterExemption({ entrypoint }: RunInfo, { cause, by }: Request, { pull, notice }: Met): Request[] {
  const wasHeldBack = entrypoint === "auto" && cause === "label" && isRefusal(notice?.marker);
  return wasHeldBack ? [{ ...reviewRequest(pull, "changed"), swept: false, by }] : [];
}

/** A first opening that comes again may follow a run that was killed, or a close that did not take place. */
function ignoresDeletedNotice(run: RunInfo, request: Request, verdict: Verdict | undefined): boolean {
  if (request.cause === "manual") return true;
  return request.created === true && (!verdict || mayClose(run, request));
}

/** Asks the agent whether a pull request that names no issue is work on a ready one. */
function matchingTask(run: RunInfo, request: Request, unmet: Unmet): Task<Facts, EnforceMemory> {
  const { pull, paths, ready } = unmet;
  const shown = fingerprint(unmet);
  return {
    facts: { request, shown, offered: ready.map(({ number }) => number) },
    key: `matching:${shown}`,
    charged: request.cause !== "manual",
    // A closed pull request's comment goes on saying why, should the agent fail.
    start: pull.open
      ? run.say("enforce-pr-issue-state.start_matching_ready_issue", CHANGE_KIND)
      : refusalText(run, unmet, NO_REFERENCE, true),
    prompt: {
      guidance,
      facts: [`The pull request is #${request.number}. Its code is not in the checkout.`],
      sections: [
        { title: "The pull request", items: [issueItem(pull)] },
        { title: "Its changed files", items: [{ name: "paths", text: paths.slice(0, MAX_PATHS).join("\n") }] },
        { title: "The ready issues", items: ready.map((issue) => issueItem(issue, MAX_ISSUE_LENGTH)) },
      ],
    },
  };
}

/** A match that names no issue means the only one offered. */
function matchedNumber({ matched, issue_number }: Answer, offered: readonly number[]): number | undefined {
  if (!matched) return undefined;
  if (issue_number !== undefined) return issue_number;
  if (offered.length === 1) return offered[0];
  throw new Failure(
    message("agent-errors.invalid_answer", { detail_markdown: detail("matched: true needs an issue_number") }),
  );
}

export const workflow: Workflow<Facts, Answer, Met | Unmet, EnforceMemory> = {
  handlesDisabled: true,
  reusesComment: () => true,
  missed,

  async gather(context, request) {
    if (!isEnforced(context)) {
      const notes = [message("skipped.disabled", { workflow: "enforce" })];
      return { effects: [], skipped: true, allowsNext: true, notes };
    }
    const found = await examine(context, request);
    if (found.met) return { ...allow(context, found), next: reviewAfterExemption(context, request, found) };
    const isOffered = request.cause === "opened" || request.cause === "manual";
    if (!isOffered && !found.notice && !found.isAdmitted) throw notClosable(request);

    const verdict = verdictWithoutAgent(context, found);
    if (!ignoresDeletedNotice(context, request, verdict) && await wasNoticeDeleted(context, found)) {
      const notes = [message("skipped.notice_deleted", { issue_number: request.number })];
      return { effects: [], skipped: true, allowsNext: found.isAdmitted, notes };
    }
    if (verdict) return refuse(context, found, verdict, mayClose(context, request));

    const task = matchingTask(context, request, found);
    const isOverBudget = task.charged && await spentBudget(context, request.number);
    return isOverBudget ? refuse(context, found, { reason: "budget_spent" }, false) : task;
  },

  agent: {
    answer: ANSWER,
    progress: (say, _facts, link) =>
      paragraphs(
        say("enforce-pr-issue-state.matching"),
        say("shared.progress_session_session", { session_link_markdown: link }),
      ),
    allowsNext: (answer) => answer.matched,
    readAgain: (context, { request }) => examine(context, request),

    decide(run, { request, offered, shown }, { answer }, now) {
      if (now.met) return allow(run, now);
      const number = matchedNumber(answer, offered);
      if (number && offered.includes(number) && now.ready.some((issue) => issue.number === number)) {
        return matched(run, now, number, answer.rationale);
      }
      if (now.issues.length) return refuse(run, now, NOT_READY, mayClose(run, request));
      // A match with an issue that is not ready grants nothing, and is no ground for closing either.
      if (answer.matched) return refuse(run, now, NO_REFERENCE, false);
      // Nor is a verdict on text that has changed since.
      const closing = mayClose(run, request) && shown === fingerprint(now);
      return refuse(run, now, { reason: "no_match", shown, rationale: answer.rationale }, closing);
    },
  },
};
