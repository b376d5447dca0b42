/** Turns maintainers' corrections into pull requests that edit the repository's own guidance. */

import { ownersOf } from "../config/stakeholders.ts";
import { Skip } from "../endings.ts";
import type { Pull } from "../github/model.ts";
import { message } from "../wording.ts";
import guidance from "./learn.md" with { type: "text" };
import { duplicateCorrections, labelCorrections, reviewCorrections } from "./learn/corrections.ts";
import {
  type Destination,
  findDestination,
  PROPOSAL,
  type Proposal,
  publish,
  recheckDestination,
} from "./publishing.ts";
import { requireModel } from "./threads.ts";
import type { Workflow } from "./workflow.ts";

const skill = (name: string): string => `.agents/skills/${name}-local/`;

const TOPICS = {
  "triage": {
    read: labelCorrections,
    about: "labelling issues",
    folders: [skill("triage-issue"), ".github/issue-triage/"],
  },
  "dedupe": { read: duplicateCorrections, about: "recognizing duplicate issues", folders: [skill("dedupe-issue")] },
  "pr-review": {
    read: reviewCorrections,
    about: "reviewing code and specs",
    folders: [skill("review-pr"), skill("review-spec")],
  },
};

interface Facts {
  readonly key: string;
  readonly destination: Destination;
  readonly corrections: number;
}

export const workflow: Workflow<Facts, Proposal, Pull | undefined> = {
  openTo: ["schedule"],

  async gather(context, request) {
    requireModel(context, request);
    const [name, topic] = Object.entries(TOPICS).find(([name]) => name === request.argument) ?? [];
    if (!topic) {
      return { effects: [], skipped: true, next: Object.keys(TOPICS).map((argument) => ({ ...request, argument })) };
    }

    const corrections = await topic.read(context);
    if (!corrections.length) throw new Skip(message("skipped.no_signal"), "never");
    const { base_branch } = context.config.self_improvement;
    const base = base_branch === "auto" ? await context.github.defaultBranch() : base_branch;
    // A proposal that was turned down is not built on.
    const destination = await findDestination(context, `oz-agent/update-${name}`, base, () => true);
    return {
      facts: { key: request.key, destination, corrections: corrections.length },
      start: { parts: [] },
      // The skills are what is being edited, so they are not swapped for the default branch's.
      checkout: { ...destination.checkout, foreign: false },
      folders: topic.folders,
      brief: {
        guidance,
        facts: [
          `These corrections are about ${topic.about}.`,
          `You may write only in ${
            topic.folders.map((folder) => `\`${folder}\``).join(" and ")
          }. A skill's file is \`SKILL.md\`.`,
        ],
        sections: [{ title: "The corrections", items: corrections }],
      },
    };
  },

  agent: {
    task: "learn",
    access: "edit",
    answer: PROPOSAL,
    recheck: (context, { destination }) => recheckDestination(context, destination),

    decide(setting, facts, result, pull) {
      const { effects, kind } = publish(setting, facts, result, pull, {
        title: result.answer.pr_title,
        body: setting.say("learn.pull_request_body", {
          summary_markdown: result.answer.pr_summary,
          count: facts.corrections,
        }),
        reviewers: setting.config.self_improvement.reviewers ??
          ownersOf(setting.repository.stakeholders, result.change?.paths ?? []).slice(0, 3),
      });
      return kind
        ? { effects, pullRequestUrl: pull?.url, waiting: true }
        : { effects, skipped: true, notes: [message("skipped.no_lesson")] };
    },
  },
};
