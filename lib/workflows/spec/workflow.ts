/** Writes an issue's product and technical specs, as a pull request. */

import { hasName, type Person, type Pull } from "../../github/model.ts";
import { withoutPersonalTicks } from "../../markdown/checkboxes.ts";
import {
  findGoAhead,
  followsFromState,
  issueAtGoAhead,
  recheckGoAhead,
  requireUnanswered,
} from "../../lifecycle/go_ahead.ts";
import { pathsIn } from "../../engine/prompt/material.ts";
import { READY_TO_IMPLEMENT, READY_TO_SPEC, specBranch, specFolder } from "../../lifecycle/names.ts";
import {
  type Destination,
  findDestination,
  nextSteps,
  PROPOSAL,
  type Proposal,
  publish,
  publishedUrl,
  PUSHED_FACT,
  recheckDestination,
} from "../../lifecycle/publishing.ts";
import { readyFor } from "../../engine/request.ts";
import guidance from "./prompt.md" with { type: "text" };
import { handOver, openIssue, prefetch, requireModel } from "../../engine/threads.ts";
import { turnedDown } from "../../lifecycle/turned_down.ts";
import type { Workflow } from "../../engine/workflow.ts";

interface Facts {
  readonly number: number;
  readonly key: string;
  readonly destination: Destination;
  readonly requester?: Person;
  readonly assigned: boolean;
}

export const workflow: Workflow<Facts, Proposal, Pull | undefined> = {
  openTo: [],

  async gather(context, request) {
    const { number } = request;
    prefetch(context.github.thread(number).events());
    const issue = await openIssue(context, request);
    const askedByName = request.cause === "command" || request.cause === "manual";
    if (!askedByName && readyFor(issue.labels) === "implementation") {
      return handOver(context, request, "implementation");
    }
    const go = await findGoAhead(context, request, issue, READY_TO_SPEC);
    requireModel(context, request);
    await requireUnanswered(context, request, go.id);

    const key = followsFromState(request) ? go.id : request.key;
    const [sections, destination] = await Promise.all([
      issueAtGoAhead(context, request, go),
      context.github.defaultBranch().then((base) =>
        findDestination(context, { branch: specBranch(number), base, key })
      ),
    ]);
    const earlier = await turnedDown(context, destination);
    const folder = specFolder(number);
    return {
      facts: {
        number,
        key,
        destination,
        requester: go.by,
        assigned: hasName(issue.assignees, context.config.agent.handle),
      },
      key,
      state: { go: go.id },
      start: context.say(
        destination.updates ? "create-spec-from-issue.start_update" : "create-spec-from-issue.start_new",
      ),
      checkout: destination.checkout,
      folders: [folder],
      prompt: {
        guidance,
        facts: [
          `The issue is #${number}. Write \`${folder}product.md\` and \`${folder}tech.md\`.`,
          `Change nothing outside \`${folder}\`: any other change makes the whole run fail.`,
          "If the files exist, revise them, and keep what people have written there unless you are asked to change it.",
          ...destination.pushed ? [PUSHED_FACT] : [],
          ...earlier.facts,
        ],
        paths: [`${folder}product.md`, ...pathsIn((request.seen ?? issue).body)],
        sections: [...sections, ...earlier.sections],
      },
    };
  },

  agent: {
    task: "spec",
    access: "edit",
    answer: PROPOSAL,

    async recheck(context, { number, destination, assigned }) {
      const [pull] = await Promise.all([
        recheckDestination(context, destination),
        recheckGoAhead(context, { workflow: "spec", number }, [READY_TO_SPEC, READY_TO_IMPLEMENT], assigned),
      ]);
      return pull;
    },

    decide(run, facts, result, pull) {
      const { say } = run;
      const { number, destination } = facts;
      const publication = publish(run, facts, result, pull, {
        title: result.answer.pr_title,
        body: say("create-spec-from-issue.pull_request_body", {
          summary_markdown: withoutPersonalTicks(result.answer.pr_summary),
          issue_number: number,
        }),
      });
      if (!publication.kind) {
        return { effects: [], report: () => ({ text: say("create-spec-from-issue.complete_no_diff") }) };
      }

      const [product_path, tech_path] = ["product.md", "tech.md"].map((name) => specFolder(number) + name);
      const files = `${run.serverUrl}/${run.repositoryName}/blob/${destination.branch}/`;
      const blocks = {
        spec_preview_markdown: say("shared.spec_preview", {
          product_path,
          tech_path,
          product_url: files + product_path,
          tech_url: files + tech_path,
        }),
        next_steps_markdown: nextSteps(
          say,
          say("create-spec-from-issue.next_steps", { handle: run.config.agent.handle }),
        ),
      };
      const id = publication.kind === "created"
        ? "create-spec-from-issue.complete_created"
        : "create-spec-from-issue.complete_updated";
      return {
        effects: publication.effects,
        pullRequestUrl: pull?.url,
        waiting: true,
        report(applied) {
          const pr_url = publishedUrl(publication, applied, pull);
          return pr_url ? { text: say(id, { pr_url, ...blocks }) } : undefined;
        },
      };
    },
  },
};
