/** The decisions that enforcement can reach, and the one comment that states them. */

import type { Planned } from "../../github/effects.ts";
import { isDone, type State } from "../../github/marker.ts";
import { digest } from "../../system/digest.ts";
import { type Markdown, oneLine, paragraphs } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";
import { READY_TO_IMPLEMENT, references } from "../../lifecycle/names.ts";
import type { Decision, Report, RunInfo } from "../../engine/workflow.ts";
import type { Examined, Unmet } from "./examine.ts";

export const CHANGE_KIND = { change_kind: "implementation" };

/** Why a pull request is refused: its issues are not ready, the agent found no match, or no agent was asked. */
export type Verdict =
  | { readonly issues: readonly number[] }
  | { readonly shown: string; readonly rationale: string }
  | {
    readonly reason:
      | "enforce-pr-issue-state.rationale_no_ready_issues"
      | "enforce-pr-issue-state.rationale_no_reference"
      | "enforce-pr-issue-state.rationale_capped";
  };

const MAX_RATIONALE = 600;

function clearViolation(
  { say }: RunInfo,
  { pull }: Examined,
  more: readonly Planned[],
  report: Report | undefined,
): Decision {
  const reopen: Planned[] = pull.open ? [] : [{ type: "reopen", number: pull.number }];
  return {
    effects: [...reopen, ...more.map((effect) => pull.open ? effect : { ...effect, needs: "reopen" as const })],
    allowReview: true,
    replacesStart: true,
    notes: [message("summary.allowed", { issue_number: pull.number })],
    report: (applied) =>
      pull.open || applied.reopen
        ? report && { ...report, state: { ...report.state, closed: false } }
        : { text: say("enforce-pr-issue-state.reopen_refused"), key: "reopen refused", state: report?.state },
  };
}

/** The rule is met: reopen what Ozma closed, and take the notice down. */
export function allow(run: RunInfo, examined: Examined): Decision {
  const { pull, notice } = examined;
  if (!notice) return clearViolation(run, examined, [], undefined);
  const { request, matched: issue, rationale = "" } = notice.marker;
  if (pull.open && issue && request === `matched:${issue}`) {
    // A run that failed as it reported the match left the verdict in the marker alone.
    return isDone(notice.marker)
      ? clearViolation(run, examined, [], undefined)
      : matched(run, examined, issue, rationale);
  }
  // Its marker counts against the budget, so it is reworded instead of deleted.
  if (notice.marker.paid?.length) {
    return clearViolation(run, examined, [], {
      text: run.say("enforce-pr-issue-state.complete_lifted"),
      key: "lifted",
    });
  }
  return clearViolation(run, examined, [{ type: "delete_comment", number: pull.number, id: notice.id }], undefined);
}

export function matched(run: RunInfo, examined: Examined, issue: number, rationale: string): Decision {
  const { say } = run;
  const text = paragraphs(
    say("enforce-pr-issue-state.start_matching_ready_issue", CHANGE_KIND),
    say("enforce-pr-issue-state.complete_matched", { issue_number: issue, rationale: oneLine(rationale) }),
  );
  const state = { matched: issue, rationale: rationale.slice(0, MAX_RATIONALE) };
  return clearViolation(run, examined, [], { text, key: `matched:${issue}`, state, keep: true });
}

export function refusal(
  { say, serverUrl, repositoryName, repository }: RunInfo,
  { defaultBranch }: Unmet,
  verdict: Verdict,
  closed: boolean,
): Markdown {
  const home = `${serverUrl}/${repositoryName}`;
  const contribution_docs_url = repository.contributingPath
    ? encodeURI(`${home}/blob/${defaultBranch}/${repository.contributingPath}`)
    : home;
  const values = { ...CHANGE_KIND, required_label: READY_TO_IMPLEMENT, contribution_docs_url };
  if ("issues" in verdict) {
    return paragraphs(
      say("enforce-pr-issue-state.start_explicit_issue", CHANGE_KIND),
      say(
        closed
          ? "enforce-pr-issue-state.close_explicit_issue_not_ready"
          : "enforce-pr-issue-state.warn_explicit_issue_not_ready",
        {
          ...values,
          issue_refs: references(verdict.issues),
          associated_issue_noun: verdict.issues.length === 1 ? "issue" : "issues",
        },
      ),
    );
  }
  return paragraphs(
    say("enforce-pr-issue-state.start_matching_ready_issue", CHANGE_KIND),
    say(
      closed
        ? "enforce-pr-issue-state.close_no_matching_ready_issue"
        : "enforce-pr-issue-state.warn_no_matching_ready_issue",
      {
        ...values,
        association_rationale: "reason" in verdict ? say(verdict.reason) : oneLine(verdict.rationale),
      },
    ),
  );
}

export function refuse(run: RunInfo, unmet: Unmet, verdict: Verdict, closing: boolean): Decision {
  const { pull } = unmet;
  const miss: State = "shown" in verdict
    ? { matched: 0, shown: verdict.shown, rationale: verdict.rationale.slice(0, MAX_RATIONALE) }
    : {};
  const grounds = "issues" in verdict ? verdict.issues : miss.shown ?? "no issue";
  return {
    effects: closing && pull.open ? [{ type: "close", number: pull.number }] : [],
    allowReview: false,
    reportFirst: true,
    replacesStart: true,
    report(applied) {
      const closed = !pull.open || applied.close !== undefined;
      return {
        text: refusal(run, unmet, verdict, closed),
        key: `${closed ? "closed" : "warned"}:${digest(grounds)}`,
        state: { ...miss, closed },
        keep: closed || "shown" in verdict,
      };
    },
  };
}
