/** Writes an issue's product and technical specs, as a pull request. */

import { pathsIn } from "../../engine/prompt/material.ts";
import { handOver, openIssue, prefetch, requireModel } from "../../engine/threads.ts";
import type { RunInfo, Workflow } from "../../engine/workflow.ts";
import { findGoAhead, recheckGoAhead } from "../../lifecycle/go_ahead.ts";
import {
  beginWork,
  type IssueLanding,
  type IssueWork,
  nextSteps,
  orLabel,
  reportNoChange,
  reportPublication,
  withdrawInvitations,
} from "../../lifecycle/issue_work.ts";
import { readyFor } from "../../lifecycle/labels.ts";
import { findLikelyFiles, withLikelyFiles } from "../../lifecycle/likely_files.ts";
import { specBranch, specFolder } from "../../lifecycle/names.ts";
import { PROPOSAL, type Proposal, publish, recheckDestination } from "../../lifecycle/publishing.ts";
import type { GoAheadMemory } from "../../lifecycle/standing_request.ts";
import { type Markdown, NOTHING, trusted } from "../../markdown/parts.ts";
import guidance from "./prompt.md" with { type: "text" };

interface Now extends IssueLanding {
  /** The files in the spec's folder, once the change is made. */
  readonly paths: readonly string[];
}

/** Links to those of the two specs that exist. */
function preview({ say, config, serverUrl, repositoryName }: RunInfo, issue: number, now: Now): Markdown {
  const urlOf = (path: string): Markdown =>
    trusted(encodeURI(`${serverUrl}/${repositoryName}/blob/${now.destination.branch}/${path}`));
  const [first, second] = ["product.md", "tech.md"].map((name) => specFolder(config, issue) + name)
    .filter((path) => now.paths.includes(path));
  if (!first) return NOTHING;
  if (!second) return say("shared.spec_preview_single", { spec_path: first, spec_url: urlOf(first) });
  return say("shared.spec_preview", {
    product_path: first,
    product_url: urlOf(first),
    tech_path: second,
    tech_url: urlOf(second),
  });
}

export const workflow: Workflow<IssueWork, Proposal, Now, GoAheadMemory> = {
  async gather(context, request) {
    const { config, say } = context;
    const { number } = request;
    prefetch(context.github.thread(number).events());
    const issue = await openIssue(context, request);
    const askedByName = request.cause === "command" || request.cause === "manual";
    if (!askedByName && readyFor(config, issue.labels) === "implementation") {
      return handOver(context, request, "implementation");
    }
    const go = await findGoAhead(context, request, issue, "spec");
    requireModel(context, request);

    const branch = specBranch(config, number);
    const { issue: agreedIssue, facts, task, notes, sections } = await beginWork(context, request, go, branch);
    const folder = specFolder(config, number);
    return {
      ...task,
      facts,
      start: say(
        facts.destination.updates ? "create-spec-from-issue.start_update" : "create-spec-from-issue.start_new",
      ),
      prompt: await withLikelyFiles(context, "spec", await findLikelyFiles(context, agreedIssue), {
        guidance,
        facts: [
          `The issue is #${number}. Write \`${folder}product.md\` and \`${folder}tech.md\`.`,
          `Change nothing outside \`${folder}\`: any other change makes the whole run fail.`,
          "If the files exist, revise them, and keep what people have written there unless you are asked to change it.",
          ...notes,
        ],
        paths: [`${folder}product.md`, ...pathsIn(agreedIssue.body)],
        sections: sections(),
      }),
    };
  },

  agent: {
    answer: PROPOSAL,
    folders: ({ config }, { number }) => [specFolder(config, number)],

    async readAgain(context, facts, { change }) {
      const { number, assigned } = facts;
      const [landing, cleanUp, { store }] = await Promise.all([
        recheckDestination(context, facts, change),
        withdrawInvitations(context, number, "spec"),
        context.git(),
        recheckGoAhead(context, { workflow: "spec", number }, ["ready_to_spec", "ready_to_implement"], assigned),
      ]);
      const tree = landing.change?.tree ?? landing.destination.checkout.commit;
      const files = await store.entries(tree, specFolder(context.config, number));
      return { ...landing, cleanUp, paths: files.map(({ path }) => path) };
    },

    decide(run, facts, result, now) {
      const { say, config } = run;
      const { number } = facts;
      const publication = publish(run, facts, result, now, {
        body: (summary_markdown) =>
          say("create-spec-from-issue.pull_request_body", { summary_markdown, issue_number: number }),
      });
      if (!publication.kind) {
        const summary_markdown = result.answer.pr_summary;
        return reportNoChange(facts, say("create-spec-from-issue.complete_no_diff", { summary_markdown }));
      }

      const blocks = {
        spec_preview_markdown: preview(run, number, now),
        next_steps_markdown: nextSteps(
          run,
          say("create-spec-from-issue.next_steps", { handle: config.agent.handle, or_label: orLabel(run) }),
        ),
      };
      const id = `create-spec-from-issue.complete_${publication.kind}` as const;
      return reportPublication(facts, publication, now, (pr_url) => say(id, { pr_url, ...blocks }));
    },
  },
};
