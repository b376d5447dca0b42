/** The agent's findings: how severe each is, and which are new. */

import * as z from "zod";
import { SEVERITIES } from "../../config/config.ts";
import type { RunInfo } from "../../engine/workflow.ts";
import { digest } from "../../system/digest.ts";
import { findFile } from "./anchors.ts";
import type { Facts } from "./facts.ts";
import type { History } from "./history.ts";

const COMMENT = z.object({
  path: z.string(),
  line: z.number().int().describe("The line, or the last of a range."),
  body: z.string().describe("What is wrong, when it happens, and the fix."),
  side: z.enum(["LEFT", "RIGHT"]).optional(),
  start_line: z.number().int().optional().describe("The first line of a range, in the same hunk."),
  severity: z.string().optional().describe("critical, important, suggestion or nit"),
});

export const ANSWER = z.object({
  summary: z.string().describe("A few sentences on the change as a whole. Repeat no comment, and give no verdict."),
  comments: z.array(COMMENT).optional(),
  fixed: z.array(z.coerce.number().int()).optional()
    .describe("The ids of your own earlier comments that the new commits settle."),
  verdict: z.enum(["APPROVE", "REQUEST_CHANGES"]).optional(),
});
export type Answer = z.infer<typeof ANSWER>;

export type Severity = (typeof SEVERITIES)[number];

export interface Finding extends Omit<z.infer<typeof COMMENT>, "severity"> {
  /** For a repeat, that of the earlier finding. */
  readonly id: string;
  /** Absent if the agent named none that is known. */
  readonly severity?: Severity;
  /** The index of the answer that holds it. */
  readonly part: number;
}

/** Each with the other names that models give it. */
const NAMES: Record<Severity, readonly string[]> = {
  critical: ["critical", "blocker", "security"],
  important: ["important", "high", "major", "error"],
  suggestion: ["suggestion", "medium", "warning"],
  nit: ["nit", "low", "minor", "info"],
};

function severityNamed(name = ""): Severity | undefined {
  const word = name.toLowerCase().replace(/[^a-z]/g, "");
  return SEVERITIES.find((severity) => NAMES[severity].includes(word));
}

/** Higher is worse. */
export function rankOf(severity: Severity = "suggestion"): number {
  return SEVERITIES.indexOf(severity);
}

export function isSerious({ severity }: Finding): boolean {
  return rankOf(severity) >= rankOf("important");
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

export function digestOf({ path, body }: Pick<Finding, "path" | "body">): string {
  return digest(path, wordsOf(body)).slice(0, 10);
}

/**
 * The id of the earlier finding that this one repeats, though the prompt forbids it. A line that people have discussed is
 * reopened only for something new and critical.
 */
function earlierIdOf(finding: Finding, { posted, digests, open }: History): string | undefined {
  const words = new Set(wordsOf(finding.body));
  const onItsLine = posted.findLast(({ path, line, body, isDiscussed }) => {
    if (path !== finding.path || line !== finding.line) return false;
    const others = new Set(wordsOf(body));
    const overlap = words.intersection(others).size / words.union(others).size;
    return overlap >= (isDiscussed ? 0.3 : 0.7) || (isDiscussed && finding.severity !== "critical");
  });
  const own = digestOf(finding);
  if (onItsLine || !digests.includes(own)) return onItsLine?.id;
  return [...open, ...posted].find(({ id }) => id.startsWith(own))?.id ?? own;
}

export interface Sorted {
  /** In the order of the answers. */
  readonly fresh: readonly Finding[];
  readonly repeated: readonly Finding[];
  /** New, and below `review.min_severity`. */
  readonly belowThreshold: readonly Finding[];
}

/** @param answers one for each part, `undefined` where that one failed */
export function sortFindings(
  { config }: RunInfo,
  { files, history }: Facts,
  answers: readonly (Answer | undefined)[],
): Sorted {
  const all = answers.flatMap((answer, part) =>
    (answer?.comments ?? []).filter(({ body }) => body.trim()).map((comment): Finding => {
      const found = { ...comment, part, path: findFile(files, comment.path)?.path ?? comment.path };
      return { ...found, id: `${digestOf(found)}:${found.line}`, severity: severityNamed(comment.severity) };
    })
  );
  const twins = Map.groupBy(all, ({ id, side = "RIGHT" }) => `${id} ${side}`).values();
  const distinct = [...twins].map((same) => same.toSorted((a, b) => rankOf(b.severity) - rankOf(a.severity))[0]);
  const sorted = { fresh: [] as Finding[], repeated: [] as Finding[], belowThreshold: [] as Finding[] };
  for (const finding of distinct) {
    const id = earlierIdOf(finding, history);
    // One of unknown severity may be anything, so no threshold hides it.
    const isBelowThreshold = finding.severity && rankOf(finding.severity) < rankOf(config.review.min_severity);
    if (id) sorted.repeated.push({ ...finding, id });
    else sorted[isBelowThreshold ? "belowThreshold" : "fresh"].push(finding);
  }
  return sorted;
}
