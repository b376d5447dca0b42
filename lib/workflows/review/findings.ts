/** The agent's findings: which are new, and where each can go. */

import * as z from "zod";
import type { InlineComment } from "../../github/effects.ts";
import { anchor, plainSuggestions } from "./anchors.ts";
import type { FileDiff } from "../../git/diff.ts";
import { digest } from "../../system/digest.ts";
import { code, isBlank, type Markdown, NOTHING, paragraphs, prose } from "../../markdown/parts.ts";
import type { Say } from "../../wording.ts";

const FINDING = z.object({
  path: z.string(),
  line: z.number().int().describe("The line, or the last of a range."),
  body: z.string().describe("What is wrong, when it happens, and the fix."),
  side: z.enum(["LEFT", "RIGHT"]).optional(),
  start_line: z.number().int().optional().describe("The first line of a range, in the same hunk."),
  severity: z.string().optional().describe("critical, important, suggestion or nit"),
});
type Finding = z.infer<typeof FINDING>;

export const ANSWER = z.object({
  summary: z.string().describe("A few sentences on the change as a whole. Do not repeat the comments."),
  comments: z.array(FINDING).optional(),
  verdict: z.enum(["APPROVE", "REQUEST_CHANGES"]).optional(),
});
export type Answer = z.infer<typeof ANSWER>;

/** What Ozma has said before on this pull request. */
export interface Raised {
  readonly digests: readonly string[];
  /** `settled`: a person has resolved or answered it. */
  readonly comments: readonly {
    readonly path: string;
    readonly line?: number;
    readonly body: string;
    readonly settled: boolean;
  }[];
}

const MAX_INLINE = 30;

/** The most severe first, each with the other names that models give it. */
const SEVERITIES = [
  { names: ["critical", "blocker", "security"], id: "review-pull-request.finding_critical" },
  { names: ["important", "high", "major", "error"], id: "review-pull-request.finding_important" },
  { names: ["suggestion", "medium", "warning"], id: "review-pull-request.finding_suggestion" },
  { names: ["nit", "low", "minor", "info"], id: "review-pull-request.finding_nit" },
] as const;

function severityOf({ severity = "" }: Finding): number {
  return SEVERITIES.findIndex(({ names }) => (names as readonly string[]).includes(severity.trim().toLowerCase()));
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

export function digestOf({ path, body }: Finding): string {
  return digest(path, wordsOf(body)).slice(0, 10);
}

/** The prompt forbids repeats; this catches those that come anyway. A settled line is reopened only for something new and critical. */
function isRepeat(finding: Finding, raised: Raised): boolean {
  if (raised.digests.includes(digestOf(finding))) return true;
  const words = new Set(wordsOf(finding.body));
  return raised.comments.some((earlier) => {
    if (earlier.path !== finding.path || earlier.line !== finding.line) return false;
    const others = new Set(wordsOf(earlier.body));
    const overlap = words.intersection(others).size / words.union(others).size;
    return overlap >= (earlier.settled ? 0.3 : 0.7) || (earlier.settled && severityOf(finding) !== 0);
  });
}

export function newFindings(findings: readonly Finding[], raised: Raised): Finding[] {
  const distinct = new Map(
    findings.filter(({ body }) => body.trim()).map((
      finding,
    ) => [JSON.stringify([finding.path, finding.line, finding.side, finding.body]), finding]),
  );
  const rank = (finding: Finding): number => severityOf(finding) < 0 ? 2 : severityOf(finding);
  return [...distinct.values()].filter((finding) => !isRepeat(finding, raised)).sort((a, b) => rank(a) - rank(b));
}

/** Silencing a severity's template takes away the label, never the finding. */
function labelled(say: Say, finding: Finding, body: string): Markdown {
  const severity = SEVERITIES[severityOf(finding)];
  // A fence has to start its line.
  const text = prose(severity && /^\s*(```|~~~)/.test(body) ? `\n\n${body}` : body);
  const said = severity ? say(severity.id, { finding_markdown: text }) : NOTHING;
  return isBlank(said) ? text : said;
}

export function listFindings(say: Say, findings: readonly Finding[]): Markdown {
  if (!findings.length) return NOTHING;
  const findings_markdown = paragraphs(
    ...findings.flatMap((
      finding,
    ) => [code(`${finding.path}:${finding.line}`), labelled(say, finding, plainSuggestions(finding.body))]),
  );
  const said = say("review-pull-request.other_findings", { findings_markdown });
  return isBlank(said) ? findings_markdown : said;
}

/** A finding that cannot go inline is never dropped: it is among the `rest`. */
export function placeFindings(
  say: Say,
  files: readonly FileDiff[],
  findings: readonly Finding[],
): { inline: InlineComment[]; rest: Finding[] } {
  const inline: InlineComment[] = [];
  const rest: Finding[] = [];
  for (const finding of findings) {
    const placed = inline.length < MAX_INLINE ? anchor(files, finding) : undefined;
    if (placed) inline.push({ ...placed, body: labelled(say, finding, placed.body) });
    else rest.push(finding);
  }
  return { inline, rest };
}
