/** The decisions that enforcement can reach, and the one comment that states them. */

import type { Decision, Report, RunInfo } from "../../engine/workflow.ts";
import type { Planned } from "../../github/effects.ts";
import type { Pull } from "../../github/model.ts";
import { isDone } from "../../github/marker.ts";
import { type EnforceMemory, enforceMemory, rulingKey, rulingOf } from "../../lifecycle/admission.ts";
import { labelName } from "../../lifecycle/labels.ts";
import { join, type Markdown, NOTHING, oneLine, paragraphs, references } from "../../markdown/parts.ts";
import { digest } from "../../system/digest.ts";
import { message } from "../../wording.ts";
import type { Examined, Unmet } from "./examine.ts";

export const CHANGE_KIND = { change_kind: "implementation" };

/** Why a pull request is refused: its issues are not ready, the agent found no match, or no agent was asked. */
export type Verdict =
  | { readonly reason: "not ready" }
  | { readonly shown: string; readonly rationale: string }
  | {
    readonly reason:
      | "enforce-pr-issue-state.rationale_no_ready_issues"
      | "enforce-pr-issue-state.rationale_no_reference"
      | "enforce-pr-issue-state.rationale_capped";
  };

type Ruled = Decision<EnforceMemory>;

const MAX_RATIONALE = 600;

const authorOf = ({ author }: Pull): string[] => author ? [author.login] : [];

function clearViolation(
  { say }: RunInfo,
  { pull }: Examined,
  more: readonly Planned[],
  report: Report<EnforceMemory> | undefined,
): Ruled {
  const reopen: Planned[] = pull.open ? [] : [{ type: "reopen", number: pull.number }];
  return {
    effects: [...reopen, ...more.map((effect) => pull.open ? effect : { ...effect, needs: "reopen" as const })],
    allowsNext: true,
    notes: [message("summary.allowed", { issue_number: pull.number })],
    report: (applied) =>
      pull.open || applied.reopen ? report && { ...report, memory: { ...report.memory, closed: false } } : {
        text: say("enforce-pr-issue-state.reopen_refused"),
        key: rulingKey("reopen refused"),
        to: authorOf(pull),
        notifies: true,
        memory: report?.memory,
      },
  };
}

/** The rule is met: reopen what Ozma closed, and take the notice down. */
export function allow(run: RunInfo, examined: Examined): Ruled {
  const { pull, notice } = examined;
  if (!notice) return clearViolation(run, examined, [], undefined);
  const { matched: issue, rationale = "" } = enforceMemory(notice.marker);
  if (pull.open && issue && rulingOf(notice.marker) === "matched") {
    // A run that failed as it reported the match left the verdict in the marker alone.
    return isDone(notice.marker)
      ? clearViolation(run, examined, [], undefined)
      : matched(run, examined, issue, rationale);
  }
  // Its marker counts against the budget, so it is reworded instead of deleted.
  if (notice.marker.paid?.length) {
    return clearViolation(run, examined, [], {
      text: run.say("enforce-pr-issue-state.complete_lifted"),
      key: rulingKey("lifted"),
    });
  }
  return clearViolation(run, examined, [{ type: "delete_comment", number: pull.number, id: notice.id }], undefined);
}

export function matched(run: RunInfo, examined: Examined, issue: number, rationale: string): Ruled {
  const { say } = run;
  const text = paragraphs(
    say("enforce-pr-issue-state.start_matching_ready_issue", CHANGE_KIND),
    say("enforce-pr-issue-state.complete_matched", { issue_number: issue, rationale: oneLine(rationale) }),
  );
  const memory = { matched: issue, rationale: rationale.slice(0, MAX_RATIONALE) };
  return clearViolation(run, examined, [], { text, key: rulingKey("matched", issue), memory, postIfBlank: true });
}

function missingIssues({ say }: RunInfo, { missing }: Unmet): Markdown | undefined {
  if (!missing.length) return undefined;
  return say("enforce-pr-issue-state.rationale_missing_issue", { issue_refs: references(missing) });
}

/** Why no issue counts, for a pull request that names no open one. */
function rationaleOf(run: RunInfo, unmet: Unmet, verdict: Verdict): Markdown {
  const { say } = run;
  const absent = missingIssues(run, unmet);
  if ("rationale" in verdict) return join([absent, oneLine(verdict.rationale)], " ");
  if (verdict.reason !== "not ready") return absent ?? say(verdict.reason);
  const issue_refs = references(unmet.issues.map(({ number }) => number));
  return join([absent, say("enforce-pr-issue-state.rationale_closed_issue", { issue_refs })], " ");
}

function openIssuesOf({ issues }: Unmet): number[] {
  return issues.filter(({ open }) => open).map(({ number }) => number);
}

export function refusal(run: RunInfo, unmet: Unmet, verdict: Verdict, closed: boolean): Markdown {
  const { say, serverUrl, repositoryName, repository, config } = run;
  const home = `${serverUrl}/${repositoryName}`;
  const contribution_docs_url = repository.contributingPath
    ? encodeURI(`${home}/blob/${unmet.defaultBranch}/${repository.contributingPath}`)
    : home;
  const contribution_link = repository.contributingPath
    ? say("enforce-pr-issue-state.contribution_link", { contribution_docs_url })
    : NOTHING;
  const required_label = labelName(config, "ready_to_implement");
  const values = { ...CHANGE_KIND, required_label, contribution_docs_url, contribution_link };
  const action = closed ? "close" : "warn";
  const open = openIssuesOf(unmet);
  if (open.length) {
    const named = { issue_refs: references(open), associated_issue_noun: open.length === 1 ? "issue" : "issues" };
    return paragraphs(
      say("enforce-pr-issue-state.start_explicit_issue", CHANGE_KIND),
      missingIssues(run, unmet),
      say(`enforce-pr-issue-state.${action}_explicit_issue_not_ready`, { ...values, ...named }),
    );
  }
  const association_rationale = rationaleOf(run, unmet, verdict);
  return paragraphs(
    say("enforce-pr-issue-state.start_matching_ready_issue", CHANGE_KIND),
    say(`enforce-pr-issue-state.${action}_no_matching_ready_issue`, { ...values, association_rationale }),
  );
}

export function refuse(run: RunInfo, unmet: Unmet, verdict: Verdict, closing: boolean): Ruled {
  const { pull, isAdmitted, mayClose, missing } = unmet;
  const issues = unmet.issues.map(({ number }) => number);
  const miss: EnforceMemory = "shown" in verdict
    ? { matched: 0, shown: verdict.shown, rationale: verdict.rationale.slice(0, MAX_RATIONALE) }
    : {};
  // While these stay the same the comment is left as it is, so the usual ones keep the form that stored markers have.
  const named = issues.length ? issues : miss.shown ?? "no issue";
  const closedIssues = issues.filter((number) => !openIssuesOf(unmet).includes(number));
  const grounds = missing.length || closedIssues.length ? [named, missing, closedIssues] : named;
  const closes = closing && mayClose && pull.open;
  // The reaction outlasts the warning, should somebody delete that.
  const trace: Planned[] = unmet.notice ? [] : [{ type: "react", number: pull.number }];
  return {
    effects: closes ? [{ type: "close", number: pull.number }] : trace,
    allowsNext: isAdmitted,
    reportFirst: true,
    report(applied) {
      const closed = !pull.open || applied.close !== undefined;
      return {
        text: refusal(run, unmet, verdict, closed),
        key: rulingKey(closed ? "closed" : "warned", digest(grounds)),
        memory: { ...miss, closed, issues, admitted: isAdmitted, spared: !mayClose },
        postIfBlank: closed || "shown" in verdict,
        to: authorOf(pull),
        notifies: closes,
      };
    },
  };
}
