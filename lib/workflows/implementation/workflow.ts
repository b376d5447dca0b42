/** Implements an issue, from its spec where it has one, as a draft pull request. */

import type { Request } from "../../engine/request.ts";
import { pathsIn } from "../../engine/prompt/material.ts";
import { gone } from "../../engine/skips.ts";
import { openIssue, prefetch, requireModel } from "../../engine/threads.ts";
import type { Context, Decision, Workflow } from "../../engine/workflow.ts";
import type { Pull } from "../../github/model.ts";
import {
  approvalOf,
  approvedPull,
  approvedSpec,
  changedSinceApproval,
  mergedSpec,
  type SpecFile,
  specSection,
} from "../../lifecycle/approval.ts";
import { findGoAhead, type GoAhead, recheckGoAhead } from "../../lifecycle/go_ahead.ts";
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
import { hasRole } from "../../lifecycle/labels.ts";
import { findLikelyFiles, withLikelyFiles } from "../../lifecycle/likely_files.ts";
import { implementationBranch } from "../../lifecycle/names.ts";
import {
  PROPOSAL,
  type Proposal,
  PROTECTED_PATHS_FACT,
  publish,
  recheckDestination,
} from "../../lifecycle/publishing.ts";
import { openPulls, specsAmong } from "../../lifecycle/spec_pulls.ts";
import type { GoAheadMemory } from "../../lifecycle/standing_request.ts";
import { paragraphs, references } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import guidance from "./prompt.md" with { type: "text" };

interface Facts extends IssueWork {
  /** The approved spec pull request. */
  readonly approved?: number;
}

const ID = "create-implementation-from-issue";

/** The marker remembers the request, so that the plan's approval can resume it. */
async function waitForApproval(
  context: Context,
  go: GoAhead,
  pulls: readonly Pull[],
): Promise<Decision<GoAheadMemory>> {
  const { say, config } = context;
  const specs = pulls.map(({ number }) => number);
  const pr_refs = references(specs);
  const isLabelled = pulls.some(({ labels }) => hasRole(config, "plan_approved", labels));
  const linked_spec_prs_suffix = say(`${ID}.linked_spec_prs_suffix`, { pr_refs });
  const text = paragraphs(
    say(`${ID}.start_blocked_unapproved_specs`, { linked_spec_prs_suffix, or_label: orLabel(context) }),
    isLabelled ? say(`${ID}.approval_needs_maintainer`) : undefined,
  );
  // What follows from Ozma's own spec is nobody's request, and ends if the issue is given to a person.
  const asker = go.kind === "own_spec" ? undefined : go.by;
  const waiting = asker && { login: asker.login, id: asker.id, at: go.at ?? new Date().toISOString() };
  const report = { text, to: go.by && [go.by.login], memory: { waiting, specs }, postIfBlank: true };
  const effects = await withdrawInvitations(context, go.issue.number, "implementation");
  return { effects, skipped: true, waiting: true, key: go.key, report: () => report };
}

async function readSpec(context: Context, request: Request, approved: Pull | undefined): Promise<SpecFile[]> {
  if (!approved) {
    const [git, base] = await Promise.all([context.git(), context.github.defaultBranch()]);
    return await mergedSpec(context, request.number, await git.existingTip(base));
  }
  const files = await approvedSpec(context, request.number, approved, request.head);
  if (files) return files;
  throw changedSinceApproval(approved);
}

export const workflow: Workflow<Facts, Proposal, IssueLanding, GoAheadMemory> = {
  async gather(context, request) {
    const { number } = request;
    prefetch(context.github.thread(number).events());
    const issue = await openIssue(context, request);
    const go = await findGoAhead(context, request, issue, "implementation");
    requireModel(context, request);

    const [open, base] = await Promise.all([openPulls(context, number), context.github.defaultBranch()]);
    const approved = await approvedPull(context, number, open);
    const spec = await readSpec(context, request, approved);
    const unapproved = approved || spec.length ? [] : await specsAmong(context, number, open);
    if (unapproved.length) return await waitForApproval(context, go, unapproved);

    const goesOntoSpec = approved && !approved.fork && approved.branch !== base;
    const branch = goesOntoSpec ? approved.branch : implementationBranch(context.config, number);
    const { issue: agreedIssue, facts, task, notes, sections } = await beginWork(context, request, go, branch);
    const withoutPull = spec.length ? "from_directory_specs" : "without_spec_context";
    const source = approved ? "from_approved_spec" : withoutPull;
    return {
      ...task,
      facts: { ...facts, approved: approved?.number },
      start: context.say(`${ID}.start_${source}_${facts.destination.updates ? "update" : "new"}_pr`),
      prompt: await withLikelyFiles(context, "implementation", await findLikelyFiles(context, agreedIssue), {
        guidance,
        facts: [
          `The issue is #${number}. ${spec.length ? "It has an agreed spec, below." : "It has no spec."}`,
          ...task.checkout?.untrusted ? ["The checkout is the branch of earlier work on this issue: build on it."] : [],
          ...notes,
          PROTECTED_PATHS_FACT,
        ],
        paths: pathsIn([...spec.map(({ text }) => text), agreedIssue.body].join("\n")),
        sections: sections(specSection(spec)),
      }),
    };
  },

  agent: {
    answer: PROPOSAL,

    async readAgain(context, facts, { change }) {
      const { number, assigned, approved } = facts;
      const [landing, cleanUp, plan] = await Promise.all([
        recheckDestination(context, facts, change, implementationBranch(context.config, number)),
        withdrawInvitations(context, number, "implementation"),
        approved ? context.github.thread(approved).pull() : undefined,
        recheckGoAhead(context, { workflow: "implementation", number }, ["ready_to_implement"], assigned),
      ]);
      if (approved && !plan) throw gone(approved);
      if (plan && !await approvalOf(context, plan)) throw new Skip(message("skipped.withdrawn"));
      return { ...landing, cleanUp };
    },

    decide(run, facts, result, now) {
      const { say, config } = run;
      const publication = publish(run, facts, result, now, {
        body: (summary_markdown) => say(`${ID}.pull_request_body`, { summary_markdown }),
        closing: facts.number,
        draft: true,
      });
      if (!publication.kind) {
        return reportNoChange(facts, say(`${ID}.complete_no_diff`, { summary_markdown: result.answer.pr_summary }));
      }

      const inOwnPull = publication.kind === "created" ? "created_new_draft_pr" : "updated_existing_draft_pr";
      const place = now.pull && now.pull.number === facts.approved ? "updated_spec_pr" : inOwnPull;
      const next_steps_markdown = nextSteps(run, say(`${ID}.next_steps`, { handle: config.agent.handle }));
      return reportPublication(
        facts,
        publication,
        now,
        (pr_url) => say(`${ID}.complete_${place}`, { pr_url, next_steps_markdown }),
      );
    },
  },
};
