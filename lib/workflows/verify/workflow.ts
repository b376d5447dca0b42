/** Runs the default branch's verification skills against a pull request, and reports what they found. */

import * as z from "zod";
import { diffSection, requestSection, threadSection } from "../../engine/prompt/material.ts";
import { openPull, requireModel } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import { type Pull, sameName } from "../../github/model.ts";
import { checkOutToRun } from "../../lifecycle/run_pull_request.ts";
import { code, join, type Markdown, NOTHING, oneLine, paragraphs, trusted } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import guidance from "./prompt.md" with { type: "text" };

const ANSWER = z.object({
  summary: z.string().describe("The overall result in a sentence or two, failures first."),
  skills: z.array(z.object({
    name: z.string(),
    status: z.string().describe("passed, failed or skipped"),
    summary: z.string().describe("One line: what you ran, and what you saw."),
  })),
});

interface Facts {
  readonly number: number;
  readonly head: string;
  readonly skills: readonly string[];
}

function cell(text: string): Markdown {
  return oneLine(text.replace(/\\?\|/g, "\\|"));
}

function row(...cells: Markdown[]): Markdown {
  return {
    parts: [
      ...cells.flatMap(({ parts }, index) => [...trusted(index ? " | " : "| ").parts, ...parts]),
      ...trusted(" |").parts,
    ],
  };
}

export const workflow: Workflow<Facts, z.infer<typeof ANSWER>, Pull> = {
  async gather(context, request) {
    const pull = await openPull(context, request);
    const skills = context.repository.verificationSkills;
    requireModel(context, request);
    if (!skills.length) throw new Skip(message("verify-pull-request.no_skills"), "asked");
    const { checkout, diff, seen } = await checkOutToRun(context, pull, request);
    return {
      facts: { number: pull.number, head: checkout.commit, skills: skills.map(({ name }) => name) },
      start: context.say("verify-pull-request.start"),
      checkout,
      prompt: {
        guidance,
        facts: [
          `The pull request is #${pull.number}, and the checkout is its head. Whatever you change in it is thrown away.`,
        ],
        skills: skills.map(({ name, path, text }) => `The verification skill named "${name}" (${path}):\n\n${text}`),
        paths: diff.paths,
        unread: diff.unread,
        sections: [
          requestSection(request),
          threadSection("The pull request", seen),
          diffSection("The diff", diff.files),
        ],
      },
    };
  },

  agent: {
    answer: ANSWER,
    readAgain: (context, { number }) => openPull(context, { workflow: "verify", number }),

    decide({ say }, facts, { answer }, pull) {
      const unreported = facts.skills.filter((name) => !answer.skills.some((skill) => sameName(skill.name, name)));
      const rows = [
        ...answer.skills.map(({ name, status, summary }) => row(cell(name), cell(status), cell(summary))),
        ...unreported.map((name) => row(cell(name), say("verify-pull-request.no_result"), cell(""))),
      ];
      const results = say("verify-pull-request.complete", {
        summary_markdown: answer.summary,
        rows_markdown: join(rows, "\n"),
      });
      const outdated = pull.head === facts.head
        ? NOTHING
        : say("verify-pull-request.outdated", { commit: code(facts.head.slice(0, 7)) });
      return { effects: [], report: () => ({ text: paragraphs(results, outdated) }) };
    },
  },
};
