/** Turns maintainers' corrections into pull requests that edit the repository's own guidance. */

import { ownersOf } from "../../config/files/stakeholders.ts";
import type { Request } from "../../engine/request.ts";
import { requireModel } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import {
  findDestination,
  type Landing,
  PROPOSAL,
  type Proposal,
  type Proposing,
  publish,
  recheckDestination,
} from "../../lifecycle/publishing.ts";
import { NOTHING } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { duplicateCorrections, labelCorrections, reviewCorrections } from "./corrections.ts";
import guidance from "./prompt.md" with { type: "text" };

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

function topicOf({ argument }: Request): (typeof TOPICS)[keyof typeof TOPICS] | undefined {
  return Object.entries(TOPICS).find(([name]) => name === argument)?.[1];
}

interface Facts extends Proposing {
  readonly corrections: number;
  readonly folders: readonly string[];
}

interface Now extends Landing {
  /** The run that opened it ended before asking for a review. */
  readonly lacksReviewers: boolean;
}

export const workflow: Workflow<Facts, Proposal, Now> = {
  async gather(context, request) {
    requireModel(context, request);
    const topic = topicOf(request);
    if (!topic) {
      return { effects: [], skipped: true, next: Object.keys(TOPICS).map((argument) => ({ ...request, argument })) };
    }

    const corrections = await topic.read(context);
    if (!corrections.length) throw new Skip(message("skipped.no_signal"), "never");
    const { base_branch } = context.config.self_improvement;
    const base = base_branch === "auto" ? await context.github.defaultBranch() : base_branch;
    const branch = `${context.config.branches.prefix}update-${request.argument}`;
    const { destination, prompt: earlier } = await findDestination(context, { branch, base, key: request.key });
    const folders = topic.folders.map((folder) => `\`${folder}\``).join(" and ");
    return {
      branch,
      facts: { key: request.key, destination, corrections: corrections.length, folders: topic.folders },
      start: NOTHING,
      // The skills are what is being edited, so they are not swapped for the default branch's.
      checkout: { ...destination.checkout, untrusted: false },
      prompt: {
        guidance,
        facts: [
          `These corrections are about ${topic.about}.`,
          `You may write only in ${folders}. A skill's file is \`SKILL.md\`.`,
          ...earlier.facts,
        ],
        sections: [{ title: "The corrections", items: corrections }, ...earlier.sections],
      },
    };
  },

  agent: {
    answer: PROPOSAL,
    folders: (_run, request) => topicOf(request)?.folders ?? [],

    async readAgain(context, facts, { change }) {
      const landing = await recheckDestination(context, facts, change);
      const events = landing.pull && await context.github.thread(landing.pull.number).events();
      return { ...landing, lacksReviewers: events?.every(({ event }) => event !== "review_requested") ?? false };
    },

    decide(run, facts, result, now) {
      const { pull, lacksReviewers } = now;
      const paths = result.change?.paths ?? facts.folders.map((folder) => `${folder}SKILL.md`);
      const reviewers = run.config.self_improvement.reviewers ??
        ownersOf(run.repository.stakeholders, paths).slice(0, 3);
      const publication = publish(run, facts, result, now, {
        body: (summary_markdown) => run.say("learn.pull_request_body", { summary_markdown, count: facts.corrections }),
        reviewers,
      });
      const effects = pull && lacksReviewers && reviewers.length
        ? [...publication.effects, { type: "request_reviewers", number: pull.number, reviewers } as const]
        : publication.effects;
      return publication.kind || effects.length
        ? { effects, pullRequestUrl: pull?.url, waiting: true }
        : { effects, skipped: true, notes: [message("skipped.no_lesson")] };
    },
  },
};
