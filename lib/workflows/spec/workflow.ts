/** Writes an issue's product and technical specs, as a pull request. */

import guidance from "./prompt.md" with { type: "text" };
import { pathsIn } from "../../engine/prompt/material.ts";
import { handOver, openIssue, prefetch, requireModel } from "../../engine/threads.ts";
import type { Workflow } from "../../engine/workflow.ts";
import type { Pull } from "../../github/model.ts";
import { findGoAhead, type GoAheadMemory, recheckGoAhead, requireUnanswered } from "../../lifecycle/go_ahead.ts";
import { beginWork, type IssueWork, nextSteps, reportPublication } from "../../lifecycle/issue_work.ts";
import { readyFor } from "../../lifecycle/labels.ts";
import { specBranch, specFolder } from "../../lifecycle/names.ts";
import { PROPOSAL, type Proposal, publish, recheckDestination } from "../../lifecycle/publishing.ts";

export const workflow: Workflow<IssueWork, Proposal, Pull | undefined, GoAheadMemory> = {
  async gather(context, request) {
    const { config, say } = context;
    const { number } = request;
    prefetch(context.github.thread(number).events());
    const issue = await openIssue(context, request);
    const askedByName = request.cause === "command" || request.cause === "manual";
    if (!askedByName && readyFor(config, issue.labels) === "implementation") {
      return handOver(context, request, "implementation");
    }
    const go = await findGoAhead(context, request, issue, "ready_to_spec");
    requireModel(context, request);
    await requireUnanswered(context, request, go.id);

    const { facts, task, notes, sections } = await beginWork(context, request, go, specBranch(config, number));
    const folder = specFolder(config, number);
    return {
      ...task,
      facts,
      start: say(
        facts.destination.updates ? "create-spec-from-issue.start_update" : "create-spec-from-issue.start_new",
      ),
      prompt: {
        guidance,
        facts: [
          `The issue is #${number}. Write \`${folder}product.md\` and \`${folder}tech.md\`.`,
          `Change nothing outside \`${folder}\`: any other change makes the whole run fail.`,
          "If the files exist, revise them, and keep what people have written there unless you are asked to change it.",
          ...notes,
        ],
        paths: [`${folder}product.md`, ...pathsIn((request.seen ?? issue).body)],
        sections: sections(),
      },
    };
  },

  agent: {
    answer: PROPOSAL,
    folders: ({ config }, { number }) => [specFolder(config, number)],

    async readAgain(context, { number, destination, assigned }) {
      const [pull] = await Promise.all([
        recheckDestination(context, destination),
        recheckGoAhead(context, { workflow: "spec", number }, ["ready_to_spec", "ready_to_implement"], assigned),
      ]);
      return pull;
    },

    decide(run, facts, result, pull) {
      const { say, config } = run;
      const { number, destination } = facts;
      const publication = publish(run, facts, result, pull, {
        body: (summary_markdown) =>
          say("create-spec-from-issue.pull_request_body", { summary_markdown, issue_number: number }),
      });
      if (!publication.kind) {
        return { effects: [], report: () => ({ text: say("create-spec-from-issue.complete_no_diff") }) };
      }

      const [product_path, tech_path] = ["product.md", "tech.md"].map((name) => specFolder(config, number) + name);
      const files = `${run.serverUrl}/${run.repositoryName}/blob/${destination.branch}/`;
      const links = { product_path, tech_path, product_url: files + product_path, tech_url: files + tech_path };
      const blocks = {
        spec_preview_markdown: say("shared.spec_preview", links),
        next_steps_markdown: nextSteps(run, say("create-spec-from-issue.next_steps", { handle: config.agent.handle })),
      };
      const id = `create-spec-from-issue.complete_${publication.kind}` as const;
      return reportPublication(publication, pull, (pr_url) => say(id, { pr_url, ...blocks }));
    },
  },
};
