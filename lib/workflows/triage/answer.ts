/** The agent's triage, reduced to what it is allowed to say. */

import * as z from "zod";
import type { RunInfo } from "../../engine/workflow.ts";
import { bullets, isBlank, join, NOTHING, oneLine, prose } from "../../markdown/parts.ts";
import { type Facts, MAX_QUESTIONS, type Triage } from "./conclude.ts";

export const ANSWER = z.object({
  summary: z.string().describe("One sentence for maintainers: what the issue is about."),
  labels: z.array(z.string()).describe("Names from the labels to choose from."),
  issue_body: z.string().optional().describe(
    "For maintainers, only if you found more than the issue says: the likely cause, and the files involved.",
  ),
  statements: z.string().optional().describe("For the reporter: only what helps them now, such as a workaround."),
  follow_up_questions: z.array(z.object({ question: z.string(), reasoning: z.string().optional() })).optional()
    .describe("At most five questions that only the reporter can answer, each with the reason for maintainers."),
  duplicate_of: z.array(z.object({ issue_number: z.number().int(), similarity_reason: z.string().optional() }))
    .optional()
    .describe("Listed older issues that report the same thing."),
});
export type Answer = z.infer<typeof ANSWER>;

export function fromAnswer({ say }: RunInfo, { shortlist }: Facts, answer: Answer): Triage {
  const named = new Map(answer.duplicate_of?.map((one) => [one.issue_number, one.similarity_reason ?? ""]));
  const duplicates = [...named].flatMap(([number, reason]) =>
    shortlist.filter((older) => older.number === number).map((older) => ({ ...older, reason }))
  );
  const questions = (answer.follow_up_questions ?? []).filter(({ question }) => question.trim())
    .slice(0, duplicates.length ? 0 : MAX_QUESTIONS);
  const reasons = bullets(
    questions.flatMap(({ question, reasoning }) =>
      reasoning ? [join([oneLine(question), oneLine(reasoning)], " ")] : []
    ),
  );
  return {
    labels: answer.labels,
    complete: true,
    statements: prose(answer.statements?.trim() ?? ""),
    questions: questions.map(({ question }) => oneLine(question)),
    duplicates,
    notes: [
      { text: prose(answer.summary.trim()) },
      { text: prose(answer.issue_body?.trim() ?? ""), isNews: true },
      {
        text: isBlank(reasons) ? NOTHING : say("triage-new-issues.details_questions", { questions_markdown: reasons }),
      },
    ],
  };
}
