/** The contribution policy: a pull request that changes code needs an issue that is ready to implement. */

import * as z from "zod";
import { spentBudget } from "../../engine/budget.ts";
import { issueItem } from "../../engine/prompt/material.ts";
import type { Request } from "../../engine/request.ts";
import type { RunInfo, Workflow } from "../../engine/workflow.ts";
import { vouchFor } from "../../config/files/vouched.ts";
import { type EnforceMemory, enforceMemory, isRefusal, reviewRequest } from "../../lifecycle/admission.ts";
import { isEnforced } from "../../lifecycle/contribution_policy.ts";
import { paragraphs } from "../../markdown/parts.ts";
import { Failure } from "../../stops.ts";
import { digest } from "../../system/digest.ts";
import { detail, message } from "../../wording.ts";
import { examine, type Met, notClosable, type Unmet, wasNoticeDeleted } from "./examine.ts";
import { missed } from "./missed.ts";
import { allow, CHANGE_KIND, matched, refusal, refuse, type Verdict } from "./notice.ts";
import guidance from "./prompt.md" with { type: "text" };

const ANSWER = z.object({
  matched: z.boolean().describe("True only if the pull request is work on one of the listed issues."),
  rationale: z.string().describe("One or two kind sentences for the pull request's author."),
  issue_number: z.number().int().optional().describe("The matched issue."),
});

const NOT_READY: Verdict = { reason: "not ready" };
const NO_REFERENCE: Verdict = { reason: "enforce-pr-issue-state.rationale_no_reference" };

interface Facts {
  readonly request: Request;
  readonly offered: readonly number[];
  readonly shown: string;
}

/** Only opening, reopening or making ready can lead to a close. Unset, the mode is to close only when run by name. */
function mayClose({ config, entrypoint }: RunInfo, request: Request): boolean {
  return request.cause === "opened" &&
    (config.enforce.mode ?? (entrypoint === "enforce" ? "close" : "warn")) === "close";
}

/** A miss stands until what the agent was shown changes. */
function fingerprint({ pull, ready }: Unmet): string {
  return digest(pull.title, pull.body, ready.map(({ number, title, body }) => digest(number, title, body)).sort());
}

/** The refusal that needs no agent, if there is one. */
function settled(run: RunInfo, unmet: Unmet): Verdict | undefined {
  if (unmet.issues.length) return NOT_READY;
  const { matched, shown, rationale = "" } = enforceMemory(unmet.notice?.marker);
  if (matched === 0 && shown === fingerprint(unmet)) return { shown, rationale };
  if (!unmet.ready.length) return { reason: "enforce-pr-issue-state.rationale_no_ready_issues" };
  const isDenounced = vouchFor(run.repository.vouches, unmet.pull.author?.login) === "denounced";
  return run.hasModel("enforce") && !isDenounced && !unmet.isAdmitted ? undefined : NO_REFERENCE;
}

/** A label's event starts no review by itself, so one that the refusal held back follows here. */
function reviewAfterExemption({ entrypoint }: RunInfo, { cause, by }: Request, { pull, notice }: Met): Request[] {
  const wasHeldBack = entrypoint === "auto" && cause === "label" && isRefusal(notice?.marker);
  return wasHeldBack ? [{ ...reviewRequest(pull, "changed"), swept: false, by }] : [];
}

export const workflow: Workflow<Facts, z.infer<typeof ANSWER>, Met | Unmet, EnforceMemory> = {
  handlesDisabled: true,
  reusesComment: () => true,
  missed,
  async gather(context, request) {
    if (!isEnforced(context)) {
      return {
        effects: [],
        skipped: true,
        allowsNext: true,
        notes: [message("skipped.disabled", { workflow: "enforce" })],
      };
    }
    const found = await examine(context, request);
    if (found.met) return { ...allow(context, found), next: reviewAfterExemption(context, request, found) };
    const isOffered = request.cause === "opened" || request.cause === "manual";
    if (!isOffered && !found.notice && !found.isAdmitted) throw notClosable(request);
    const verdict = settled(context, found);
    // A first opening that comes again may follow a run that was killed, or a close that must be made good.
    const startsAfresh = request.cause === "manual" || (request.created && (!verdict || mayClose(context, request)));
    if (!startsAfresh && await wasNoticeDeleted(context, found)) {
      const notes = [message("skipped.notice_deleted", { issue_number: request.number })];
      return { effects: [], skipped: true, allowsNext: found.isAdmitted, notes };
    }
    if (verdict) return refuse(context, found, verdict, mayClose(context, request));

    const charged = request.cause !== "manual";
    if (charged && await spentBudget(context, request.number)) {
      return refuse(context, found, { reason: "enforce-pr-issue-state.rationale_capped" }, false);
    }
    const shown = fingerprint(found);
    return {
      facts: { request, shown, offered: found.ready.map(({ number }) => number) },
      key: `matching:${shown}`,
      charged,
      // A closed pull request's comment goes on saying why, should the agent fail.
      start: found.pull.open
        ? context.say("enforce-pr-issue-state.start_matching_ready_issue", CHANGE_KIND)
        : refusal(context, found, NO_REFERENCE, true),
      prompt: {
        guidance,
        facts: [`The pull request is #${request.number}. Its code is not in the checkout.`],
        sections: [
          { title: "The pull request", items: [issueItem(found.pull)] },
          { title: "Its changed files", items: [{ name: "paths", text: found.paths.slice(0, 300).join("\n") }] },
          { title: "The ready issues", items: found.ready.map((issue) => issueItem(issue, 2000)) },
        ],
      },
    };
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
      const number = answer.matched
        ? answer.issue_number ?? (offered.length === 1 ? offered[0] : undefined)
        : undefined;
      if (answer.matched && number === undefined) {
        throw new Failure(
          message("agent-errors.invalid_answer", { detail_markdown: detail("matched: true needs an issue_number") }),
        );
      }
      if (number && offered.includes(number) && now.ready.some((issue) => issue.number === number)) {
        return matched(run, now, number, answer.rationale);
      }
      if (now.issues.length) return refuse(run, now, NOT_READY, mayClose(run, request));
      // A match with an issue that is not ready grants nothing, and is no ground for closing either.
      if (answer.matched) return refuse(run, now, NO_REFERENCE, false);
      // Nor is a verdict on text that has changed since.
      const closing = mayClose(run, request) && shown === fingerprint(now);
      return refuse(run, now, { shown, rationale: answer.rationale }, closing);
    },
  },
};
