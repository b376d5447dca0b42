/** A fresh agent tries to refute each new finding before it is posted. */

import * as z from "zod";
import { agentFor } from "../../config/config.ts";
import type { Answered, FollowUp, RunInfo } from "../../engine/workflow.ts";
import { annotateDiff, type FileDiff, parseDiff } from "../../git/diff.ts";
import { ESCAPES_EXPLAINED } from "../../git/escapes.ts";
import { Comparison } from "../../git/read_diff.ts";
import guidance from "./check_prompt.md" with { type: "text" };
import type { Facts } from "./facts.ts";
import { type Answer, type Finding, sortFindings } from "./findings.ts";
import { describeAccess, surroundingsSection } from "./surroundings.ts";

const CHECK = z.object({
  findings: z.array(z.object({ number: z.number().int(), valid: z.boolean(), reason: z.string().optional() })),
});

/** How many lines of a diff are shown on each side of a finding. */
const REACH = 200;

/** A `command` agent that was written for reviews alone may not know the task, and an oz run is dear. */
export function wantsSecondLook({ config }: RunInfo): boolean {
  return config.review.verify ?? !["command", "oz"].includes(agentFor(config, "review").backend);
}

function nearFindings(file: FileDiff, findings: readonly Finding[]): FileDiff {
  const places = findings.filter(({ path }) => path === file.path).map(({ line }) => line);
  const isNear = (line?: number): boolean => line !== undefined && places.some((at) => Math.abs(at - line) <= REACH);
  const hunks = file.hunks.map(({ header, lines }) => ({
    header,
    lines: lines.filter(({ oldLine, newLine }) => isNear(oldLine) || isNear(newLine)),
  }));
  return { ...file, hunks: hunks.filter(({ lines }) => lines.length) };
}

export const secondLook: FollowUp<Facts, Answer> = {
  task: "review-check",
  answer: CHECK,

  async prompt(context, facts, answers) {
    const findings = wantsSecondLook(context) ? sortFindings(context, facts, answers).fresh : [];
    if (!findings.length) return undefined;
    const { number, base, head } = facts;
    const paths = [...new Set(findings.map(({ path }) => path))];
    const patches = await (await Comparison.of((await context.git()).store, base, head)).patches(paths);
    const files = [...patches.values()].flatMap(parseDiff).map((file) => nearFindings(file, findings));
    const items = findings.map(({ path, line, side, body }, index) => ({
      name: `finding ${index + 1}`,
      text: `${index + 1}. ${path}:${line}${side === "LEFT" ? " (a deleted line)" : ""}: ${body}`,
    }));
    return {
      guidance,
      facts: [describeAccess(context, number, base, head), ESCAPES_EXPLAINED],
      paths,
      sections: [
        { title: "The findings", verbatim: true, items },
        {
          title: "The diff near the findings",
          verbatim: true,
          items: files.map((file) => ({ name: file.path, text: annotateDiff(file) })),
        },
        await surroundingsSection(context, head, () => files),
        ...facts.background,
      ],
    };
  },
};

/** Each refuted finding, with the reason. One that the second look passed over, or spoke of both ways, stands. */
export function refutedAmong(findings: readonly Finding[], followUp?: Answered<unknown>): Map<Finding, string> {
  const judged = CHECK.safeParse(followUp?.answer).data?.findings ?? [];
  return new Map(findings.flatMap((finding, index) => {
    const own = judged.filter(({ number }) => number === index + 1);
    return own.length && own.every(({ valid }) => !valid) ? [[finding, own[0].reason ?? ""]] : [];
  }));
}
