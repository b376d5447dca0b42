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

/** Why a pull request is refused. */
export type Verdict =
  | { readonly reason: "issues_not_ready" | keyof typeof UNMATCHED_TEXTS }
  /** The agent found no match. `shown` is a digest of what it was given. */
  | { readonly reason: "no_match"; readonly shown: string; readonly rationale: string };

/** For a pull request that names no issue, where the agent has given no reason. */
const UNMATCHED_TEXTS = {
  no_ready_issues: "enforce-pr-issue-state.rationale_no_ready_issues",
  no_reference: "enforce-pr-issue-state.rationale_no_reference",
  budget_spent: "enforce-pr-issue-state.rationale_capped",
} as const;

type EnforceDecision = Decision<EnforceMemory>;

const MAX_RATIONALE = 600;

const authorOf = ({ author }: Pull): string[] => author ? [author.login] : [];

/** Lets the pull request through. If Ozma closed it, the rest is done only once GitHub has reopened it. */
function clearViolation(
  { say }: RunInfo,
  { pull }: Examined,
  { effects = [], report }: { effects?: readonly Planned[]; report?: Report<EnforceMemory> } = {},
): EnforceDecision {
  const afterReopening = effects.map((effect): Planned => ({ ...effect, needs: "reopen" }));
  return {
    effects: pull.open ? effects : [{ type: "reopen", number: pull.number }, ...afterReopening],
    allowsNext: true,
    notes: [message("summary.allowed", { issue_number: pull.number })],
    report(applied) {
      if (pull.open || applied.reopen) return report && { ...report, memory: { ...report.memory, closed: false } };
      return {
        text: say("enforce-pr-issue-state.reopen_refused"),
        key: rulingKey("reopen refused"),
        to: authorOf(pull),
        notifies: true,
        memory: report?.memory,
      };
    },
  };
}

/** The rule is met: reopen what Ozma closed, and take the notice down. */
export function allow(run: RunInfo, examined: Examined): EnforceDecision {
  const { pull, notice } = examined;
  if (!notice) return clearViolation(run, examined);
  const { matched: issue, rationale = "" } = enforceMemory(notice.marker);
  if (pull.open && issue && rulingOf(notice.marker) === "matched") {
    // A run that failed as it reported the match left the verdict in the marker alone.
    return isDone(notice.marker) ? clearViolation(run, examined) : matched(run, examined, issue, rationale);
  }
  // Its marker counts against the budget, so it is reworded instead of deleted.
  if (notice.marker.paid?.length) {
    const report = { text: run.say("enforce-pr-issue-state.complete_lifted"), key: rulingKey("lifted") };
    return clearViolation(run, examined, { report });
  }
  return clearViolation(run, examined, { effects: [{ type: "delete_comment", number: pull.number, id: notice.id }] });
}

export function matched(run: RunInfo, examined: Examined, issue: number, rationale: string): EnforceDecision {
  const { say } = run;
  const text = paragraphs(
    say("enforce-pr-issue-state.start_matching_ready_issue", CHANGE_KIND),
    say("enforce-pr-issue-state.complete_matched", { issue_number: issue, rationale: oneLine(rationale) }),
  );
  const memory = { matched: issue, rationale: rationale.slice(0, MAX_RATIONALE) };
  const report = { text, key: rulingKey("matched", issue), memory, postIfBlank: true };
  return clearViolation(run, examined, { report });
}

function missingIssues({ say }: RunInfo, { missing }: Unmet): Markdown | undefined {
  if (!missing.length) return undefined;
  return say("enforce-pr-issue-state.rationale_missing_issue", { issue_refs: references(missing) });
}

/** Why no issue counts, for a pull request that names no open one. */
function rationaleOf(run: RunInfo, unmet: Unmet, verdict: Verdict): Markdown {
  const { say } = run;
  const absent = missingIssues(run, unmet);
  if (verdict.reason === "no_match") return join([absent, oneLine(verdict.rationale)], " ");
  if (verdict.reason !== "issues_not_ready") return absent ?? say(UNMATCHED_TEXTS[verdict.reason]);
  const issue_refs = references(unmet.issues.map(({ number }) => number));
  return join([absent, say("enforce-pr-issue-state.rationale_closed_issue", { issue_refs })], " ");
}

export function refusalText(run: RunInfo, unmet: Unmet, verdict: Verdict, closed: boolean): Markdown {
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
  const open = unmet.issues.filter(({ open }) => open).map(({ number }) => number);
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

/** The notice is rewritten only when this changes. Stored markers hold it, so what goes into it must keep its form. */
function groundsDigest({ issues, missing }: Unmet, { shown }: EnforceMemory): string {
  const named = issues.length ? issues.map(({ number }) => number) : shown ?? "no issue";
  const closedIssues = issues.filter(({ open }) => !open).map(({ number }) => number);
  return digest(missing.length || closedIssues.length ? [named, missing, closedIssues] : named);
}

export function refuse(run: RunInfo, unmet: Unmet, verdict: Verdict, closing: boolean): EnforceDecision {
  const { pull, isAdmitted, mayClose } = unmet;
  const issues = unmet.issues.map(({ number }) => number);
  const miss: EnforceMemory = verdict.reason === "no_match"
    ? { matched: 0, shown: verdict.shown, rationale: verdict.rationale.slice(0, MAX_RATIONALE) }
    : {};
  const closes = closing && mayClose && pull.open;
  // The reaction outlasts the warning, should somebody delete that.
  const reaction: Planned[] = unmet.notice ? [] : [{ type: "react", number: pull.number }];
  return {
    effects: closes ? [{ type: "close", number: pull.number }] : reaction,
    allowsNext: isAdmitted,
    reportFirst: true,
    report(applied) {
      const closed = !pull.open || applied.close !== undefined;
      return {
        text: refusalText(run, unmet, verdict, closed),
        key: rulingKey(closed ? "closed" : "warned", groundsDigest(unmet, miss)),
        memory: { ...miss, closed, issues, admitted: isAdmitted, spared: !mayClose },
        postIfBlank: closed || verdict.reason === "no_match",
        to: authorOf(pull),
        notifies: closes,
      };
    },
  };
}
