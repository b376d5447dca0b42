/** What a review says: its verdict first, then the agent's words, then what was not read. */

import type { Result, RunInfo } from "../../engine/workflow.ts";
import { parseDiff } from "../../git/diff.ts";
import type { ReviewEffect } from "../../github/effects.ts";
import {
  bullets,
  code,
  codeList,
  isBlank,
  join,
  type Markdown,
  mention,
  NOTHING,
  paragraphs,
  prose,
  trusted,
} from "../../markdown/parts.ts";
import type { Say } from "../../wording.ts";
import { anchor, type Anchored, plainSuggestions } from "./anchors.ts";
import type { Assessment } from "./assess.ts";
import type { Facts } from "./facts.ts";
import type { Answer, Finding } from "./findings.ts";

/** Silencing a severity's template takes away the label, never the finding. */
function labelled(say: Say, { severity }: Finding, body: string): Markdown {
  // A fence has to start its line.
  const text = prose(severity && /^\s*(```|~~~)/.test(body) ? `\n\n${body}` : body);
  const said = severity ? say(`review-pull-request.finding_${severity}`, { finding_markdown: text }) : NOTHING;
  return isBlank(said) ? text : said;
}

function listFindings(say: Say, findings: readonly Finding[]): Markdown {
  if (!findings.length) return NOTHING;
  const entryOf = (finding: Finding): Markdown =>
    paragraphs(code(`${finding.path}:${finding.line}`), labelled(say, finding, plainSuggestions(finding.body)));
  const findings_markdown = paragraphs(...findings.map(entryOf));
  const said = say("review-pull-request.other_findings", { findings_markdown });
  return isBlank(said) ? findings_markdown : said;
}

/** The findings that go on their lines. One that cannot is never dropped: it goes in the review's text. */
function placeFindings({ config }: RunInfo, { files }: Facts, findings: readonly Finding[]): Map<Finding, Anchored> {
  const placed = new Map<Finding, Anchored>();
  for (const finding of findings) {
    if (placed.size >= config.review.max_comments) break;
    const { path, line, side, start_line, body } = finding;
    const patch = files.find((file) => file.path === path)?.patch ?? "";
    const anchored = anchor(parseDiff(patch), { path, line, side, start_line, body });
    if (anchored) placed.set(finding, anchored);
  }
  return placed;
}

export interface Outcome {
  readonly event: ReviewEffect["event"];
  /** The maintainers whose turn it is. Absent unless an outsider's change has passed. */
  readonly reviewers?: readonly string[];
  /** An approval is being dismissed. GitHub may refuse that, so the review says it too. */
  readonly withdrawsApproval: boolean;
}

function verdictText(say: Say, assessment: Assessment, { event, reviewers }: Outcome): Markdown {
  const { findings, coverage, unread, hasMoved } = assessment;
  const reviewer_mentions = join((reviewers ?? []).map(mention), ", ");
  if (event === "REQUEST_CHANGES") return say("review-pull-request.complete_changes_requested");
  if (reviewers && findings.length) {
    const handOver = reviewers.length ? say("review-pull-request.over_to_reviewers", { reviewer_mentions }) : NOTHING;
    return join([say("review-pull-request.complete_approved_with_comments"), handOver], " ");
  }
  if (reviewers?.length) return say("review-pull-request.complete_approved_with_reviewers", { reviewer_mentions });
  if (reviewers) return say("review-pull-request.complete_approved_no_reviewers");
  if (findings.length || coverage.open.length) return say("review-pull-request.complete_commented");
  return say(
    unread.length || hasMoved ? "review-pull-request.complete_in_part" : "review-pull-request.complete_no_feedback",
  );
}

/** A summary is left out if it asks for changes whose findings are not posted, or praises what must be fixed. */
function summaryText(say: Say, { parts }: Result<Answer>, assessment: Assessment): Markdown {
  const { findings, coverage } = assessment;
  const withheld = [...assessment.refuted.keys(), ...assessment.belowThreshold];
  const summaries = parts.flatMap(({ answer }, part) => {
    const isOwn = (finding: Finding): boolean => finding.part === part;
    const isGroundless = answer?.verdict === "REQUEST_CHANGES" && withheld.some(isOwn) && !findings.some(isOwn);
    const isOverruled = answer?.verdict === "APPROVE" && coverage.open.length > 0;
    return isGroundless || isOverruled ? [] : answer?.summary.trim() || [];
  });
  const summary_markdown = paragraphs(...[...new Set(summaries)].map(prose));
  return summaries.length ? say("review-pull-request.review_body", { summary_markdown }) : NOTHING;
}

function stillOpenText(say: Say, { stillOpen }: Assessment): Markdown {
  const links = stillOpen.map(({ path, url }) => join([path ? code(path) : undefined, trusted(url ?? "")], ": "));
  const items = links.filter((link) => !isBlank(link));
  return items.length ? say("review-pull-request.still_open", { findings_markdown: bullets(items) }) : NOTHING;
}

function unreadText(say: Say, facts: Facts, result: Result<Answer>, { unread, hasMoved }: Assessment): Markdown {
  type Reason = "part_failed" | "unreadable" | "marked_as_generated" | "ignored";
  const list = (reason: Reason, paths: readonly string[]): Markdown =>
    paths.length ? say(`review-pull-request.${reason}`, { count: paths.length, items: codeList(paths) }) : NOTHING;
  const failed = new Set(facts.parts.filter((_, index) => result.parts[index].failure).flat().map(({ path }) => path));
  const canReadOn = unread.some((path) => !facts.unreadable.includes(path));
  return paragraphs(
    result.leftOut,
    list("part_failed", [...failed]),
    canReadOn ? say("review-pull-request.read_on") : NOTHING,
    list("unreadable", facts.unreadable),
    list("marked_as_generated", facts.selfMarked),
    list("ignored", facts.ignored),
    result.unseen,
    hasMoved ? say("review-pull-request.moved_on") : NOTHING,
  );
}

export function writeReview(
  run: RunInfo,
  facts: Facts,
  result: Result<Answer>,
  assessment: Assessment,
  outcome: Outcome,
): Pick<ReviewEffect, "body" | "wholeBody" | "comments"> {
  const { say } = run;
  const { findings } = assessment;
  const placed = placeFindings(run, facts, findings);
  const bodyWith = (listed: readonly Finding[]): Markdown =>
    paragraphs(
      verdictText(say, assessment, outcome),
      outcome.withdrawsApproval ? say("review-pull-request.approval_withdrawn") : NOTHING,
      summaryText(say, result, assessment),
      stillOpenText(say, assessment),
      unreadText(say, facts, result, assessment),
      listFindings(say, listed),
    );
  return {
    body: bodyWith(findings.filter((finding) => !placed.has(finding))),
    wholeBody: bodyWith(findings),
    comments: [...placed].map(([finding, anchored]) => ({
      ...anchored,
      body: labelled(say, finding, anchored.body),
      state: { finding: finding.id },
    })),
  };
}
