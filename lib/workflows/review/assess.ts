/** From the agents' answers to the pull request's new record, and the verdict that follows from it. */

import type { Result, RunInfo } from "../../engine/workflow.ts";
import {
  type Coverage,
  type OpenFinding,
  type Progress,
  recordFindings,
  recordProgress,
  type Verdict,
  verdictOn,
  WHOLE,
  WHOLE_CHANGE,
} from "../../lifecycle/coverage.ts";
import type { Facts, Now } from "./facts.ts";
import { type Answer, type Finding, isSerious, rankOf, sortFindings } from "./findings.ts";
import type { History, PostedFinding, StillOpen } from "./history.ts";
import { refutedAmong } from "./second_look.ts";

export interface Assessment {
  readonly verdict: Verdict;
  readonly coverage: Coverage;
  /** To be posted, the most severe first. */
  readonly findings: readonly Finding[];
  readonly refuted: ReadonlyMap<Finding, string>;
  readonly belowThreshold: readonly Finding[];
  /** Those of earlier rounds that stay open. */
  readonly stillOpen: readonly Omit<StillOpen, "hasMaintainersReply">[];
  /** Ozma's own threads that are now settled. */
  readonly fixed: readonly number[];
  /** The files that are neither ignored nor read to the end. */
  readonly unread: readonly string[];
  /** The pull request got another head or base while the agent worked. */
  readonly hasMoved: boolean;
}

/** A piece counts as read if its prompt held it whole, was answered, and follows on what was read before. */
function progressAfter(facts: Facts, { parts }: Result<Answer>): Progress {
  const progress = new Map(facts.files.map(({ path, read = 0 }) => [path, read]));
  for (const [index, { answer, leftOut }] of parts.entries()) {
    const cut = new Set(leftOut);
    for (const { name, path, from, to, total } of answer ? facts.parts[index] : []) {
      const read = progress.get(path)!;
      if (!cut.has(name) && from <= read) progress.set(path, Math.max(read, to === total ? WHOLE : to));
    }
  }
  // The rows of an edit are not those of the file's diff, so only all of them mean anything later.
  const halfEdits = facts.onlyEdits.filter((path) => progress.get(path) !== WHOLE);
  for (const path of [...halfEdits, ...facts.unreadable]) progress.delete(path);
  return progress;
}

/** A critical finding always stands in the way. Others do if they are the grounds of a request for changes. */
function blockingAmong(findings: readonly Finding[], all: readonly Finding[], result: Result<Answer>): Finding[] {
  return findings.filter((finding) => {
    if (finding.severity === "critical") return true;
    if (result.parts[finding.part].answer?.verdict !== "REQUEST_CHANGES") return false;
    return isSerious(finding) || !all.some((other) => other.part === finding.part && isSerious(other));
  });
}

interface Evidence {
  /** The comments that the answers name as fixed. */
  readonly named: ReadonlySet<number>;
  readonly allApprove: boolean;
  readonly unread: readonly string[];
}

/** Silence settles nothing. For a critical finding the agent's word needs new code, or a maintainer's word, behind it. */
function isSettled(finding: StillOpen, facts: Facts, { named, allApprove, unread }: Evidence): boolean {
  const { critical, comment, path, version, hasMaintainersReply } = finding;
  const wasShown = facts.history.open.some(({ id }) => id === finding.id);
  if (!wasShown || (path !== undefined && unread.includes(path))) return false;
  const hasNewCommits = !facts.head.startsWith(finding.commit);
  const isFileChanged = hasNewCommits && !facts.files.some((file) => file.version === version);
  if (comment && named.has(comment)) return !critical || hasMaintainersReply || hasNewCommits;
  return allApprove && (!critical || hasMaintainersReply || isFileChanged);
}

/** A maintainer took Ozma's approval of this very change away, and only a maintainer can ask for it back. */
function isApprovalRefused({ isForMaintainer, head, base }: Facts, { rounds }: Now): boolean {
  const last = rounds.findLast(({ verdict }) => verdict === "APPROVE");
  const isSameChange = last?.head === head && last.coverage?.base === base;
  return isSameChange && last.review?.state === "DISMISSED" && !isForMaintainer &&
    rounds.slice(rounds.indexOf(last)).every((round) => round.head === head && !round.coverage?.open.length);
}

interface Found {
  /** This round's findings that count: not refuted, waived or below the threshold. */
  readonly current: readonly Finding[];
  readonly all: readonly Finding[];
}

interface Open {
  readonly kept: readonly StillOpen[];
  readonly raised: readonly OpenFinding[];
}

function hasId(findings: readonly { id: string }[], id: string): boolean {
  return findings.some((finding) => finding.id === id);
}

/** The earlier open findings that this round leaves open, and those that it raises. */
function openAfter(facts: Facts, result: Result<Answer>, history: History, found: Found, evidence: Evidence): Open {
  const { current, all } = found;
  const commit = facts.head.slice(0, 12);
  const raised = blockingAmong(current, all, result).map(({ id, severity, path }): OpenFinding => ({
    id,
    path,
    commit,
    critical: severity === "critical" || history.open.some((earlier) => earlier.id === id && earlier.critical),
    version: facts.files.find((file) => file.path === path)?.version,
  }));
  const kept = history.open.filter((finding) => hasId(current, finding.id) || !isSettled(finding, facts, evidence));
  const givesNoReason = result.parts.some(({ answer }) =>
    answer?.verdict === "REQUEST_CHANGES" && !answer.comments?.length
  );
  const objectsToWhole = givesNoReason && !raised.length && !kept.length && !history.waived.length;
  return { kept, raised: objectsToWhole ? [{ id: WHOLE_CHANGE, critical: false, commit }] : raised };
}

export function assess(run: RunInfo, facts: Facts, result: Result<Answer>, now: Now): Assessment {
  const { branch, base, head, files } = facts;
  const { history } = now;
  const answers = result.parts.map(({ answer }) => answer);
  const { fresh, repeated, belowThreshold } = sortFindings(run, facts, answers);
  const refuted = refutedAmong(fresh, result.followUp);
  const findings = fresh.filter((finding) => !refuted.has(finding));
  const current = [...findings, ...repeated.filter(({ id }) => !history.waived.includes(id))];

  const paths = files.map(({ path }) => path);
  const progress = progressAfter(facts, result);
  const ignored = new Set(facts.ignored);
  const unread = paths.filter((path) => !ignored.has(path) && progress.get(path) !== WHOLE);
  const evidence = {
    named: new Set(answers.flatMap((answer) => answer?.fixed ?? [])),
    allApprove: answers.every((answer) => answer?.verdict === "APPROVE"),
    unread,
  };

  const all = [...fresh, ...repeated, ...belowThreshold];
  const { kept, raised } = openAfter(facts, result, history, { current, all }, evidence);
  const open = [...kept, ...raised];
  const reopened = raised.filter(({ id }) => hasId(repeated, id) && !hasId(kept, id))
    .map((finding) => ({ ...finding, url: history.posted.findLast(({ id }) => id === finding.id)?.url }));
  const isFixed = ({ id, comment }: PostedFinding): boolean =>
    evidence.named.has(comment) && !hasId(open, id) && !hasId(current, id);
  const hasMoved = now.pull.head !== head || now.pull.baseBranch !== branch || now.base !== base;
  return {
    verdict: verdictOn({
      open,
      isAllRead: !hasMoved && !unread.length && !facts.selfMarked.length,
      isRecommended: evidence.allApprove && !current.some(isSerious) && !isApprovalRefused(facts, now),
    }),
    coverage: { branch, base, head, ...recordProgress(paths, progress), ...recordFindings(open, history.waived) },
    findings: findings.toSorted((a, b) => rankOf(b.severity) - rankOf(a.severity)),
    refuted,
    belowThreshold,
    stillOpen: [...kept, ...reopened],
    fixed: history.posted.filter(isFixed).map(({ comment }) => comment),
    unread,
    hasMoved,
  };
}
