/** Implements an issue, from its spec where it has one, as a draft pull request. */

import type { Request } from "../../engine/request.ts";
import guidance from "./prompt.md" with { type: "text" };
import { pathsIn } from "../../engine/prompt/material.ts";
import { gone } from "../../engine/skips.ts";
import { openIssue, prefetch, requireModel } from "../../engine/threads.ts";
import type { Context, Decision, RunInfo, Workflow } from "../../engine/workflow.ts";
import type { Pull } from "../../github/model.ts";
import {
  approvedSpec,
  changedSinceApproval,
  firstApproved,
  isApproved,
  type SpecFile,
  specPulls,
  specSection,
} from "../../lifecycle/approval.ts";
import {
  findGoAhead,
  type GoAhead,
  type GoAheadMemory,
  recheckGoAhead,
  requireUnanswered,
} from "../../lifecycle/go_ahead.ts";
import { beginWork, type IssueWork, keyFor, nextSteps, reportPublication } from "../../lifecycle/issue_work.ts";
import { implementationBranch, specFolder } from "../../lifecycle/names.ts";
import {
  PROPOSAL,
  type Proposal,
  PROTECTED_PATHS_FACT,
  publish,
  recheckDestination,
} from "../../lifecycle/publishing.ts";
import { paragraphs, references } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";

interface Facts extends IssueWork {
  /** The approved spec pull request. */
  readonly approved?: number;
}

const ID = "create-implementation-from-issue";

/** The marker remembers the request, so that the plan's approval can resume it. */
function waitForApproval(run: RunInfo, request: Request, go: GoAhead, pulls: readonly Pull[]): Decision<GoAheadMemory> {
  const { say } = run;
  const pr_refs = references(pulls.map(({ number }) => number));
  const linked_spec_prs_suffix = say(`${ID}.linked_spec_prs_suffix`, { pr_refs });
  const text = paragraphs(
    say(`${ID}.start_blocked_unapproved_specs`, { linked_spec_prs_suffix }),
    pulls.some((pull) => isApproved(run, pull)) ? say(`${ID}.approval_needs_maintainer`) : undefined,
  );
  const waiting = go.by && { login: go.by.login, id: go.by.id, at: go.at ?? new Date().toISOString() };
  const report = { text, memory: { waiting }, postIfBlank: true };
  return { effects: [], skipped: true, waiting: true, key: keyFor(request, go), report: () => report };
}

async function readSpec(context: Context, request: Request, approved: Pull | undefined): Promise<SpecFile[]> {
  if (!approved) {
    const [git, base] = await Promise.all([context.git(), context.github.defaultBranch()]);
    return await git.store.documents(await git.existingTip(base), specFolder(context.config, request.number));
  }
  const files = await approvedSpec(context, request.number, approved, request.head);
  if (files) return files;
  throw changedSinceApproval(approved);
}

export const workflow: Workflow<Facts, Proposal, Pull | undefined, GoAheadMemory> = {
  async gather(context, request) {
    const { number } = request;
    prefetch(context.github.thread(number).events());
    const issue = await openIssue(context, request);
    const label = await findGoAhead(context, request, issue, "ready_to_implement");
    requireModel(context, request);

    const [pulls, base] = await Promise.all([specPulls(context, number), context.github.defaultBranch()]);
    const approved = await firstApproved(context, pulls);
    const go = approved ? { ...label, id: `${label.id}:${approved.number}` } : label;
    await requireUnanswered(context, request, go.id);
    const spec = await readSpec(context, request, approved);
    if (!approved && !spec.length && pulls.length) return waitForApproval(context, request, go, pulls);

    const goesOntoSpec = approved && !approved.fork && approved.branch !== base;
    const branch = goesOntoSpec ? approved.branch : implementationBranch(context.config, number);
    const { facts, task, notes, sections } = await beginWork(context, request, go, branch);
    const withoutPull = spec.length ? "from_directory_specs" : "without_spec_context";
    const source = approved ? "from_approved_spec" : withoutPull;
    return {
      ...task,
      facts: { ...facts, approved: approved?.number },
      start: context.say(`${ID}.start_${source}_${facts.destination.updates ? "update" : "new"}_pr`),
      prompt: {
        guidance,
        facts: [
          `The issue is #${number}. ${spec.length ? "It has an agreed spec, below." : "It has no spec."}`,
          ...task.checkout?.untrusted ? ["The checkout is the branch of earlier work on this issue: build on it."] : [],
          ...notes,
          PROTECTED_PATHS_FACT,
        ],
        paths: pathsIn([...spec.map(({ text }) => text), (request.seen ?? issue).body].join("\n")),
        sections: sections(specSection(spec)),
      },
    };
  },

  agent: {
    answer: PROPOSAL,

    async readAgain(context, { number, destination, assigned, approved }) {
      const [pull, plan] = await Promise.all([
        recheckDestination(context, destination),
        approved ? context.github.thread(approved).pull() : undefined,
        recheckGoAhead(context, { workflow: "implementation", number }, ["ready_to_implement"], assigned),
      ]);
      if (approved && !plan) throw gone(approved);
      if (plan && !isApproved(context, plan)) throw new Skip(message("skipped.withdrawn"));
      return pull;
    },

    decide(run, facts, result, pull) {
      const { say, config } = run;
      const publication = publish(run, facts, result, pull, {
        body: (summary_markdown) => say(`${ID}.pull_request_body`, { summary_markdown }),
        closing: facts.number,
        draft: true,
      });
      if (!publication.kind) return { effects: [], report: () => ({ text: say(`${ID}.complete_no_diff`) }) };

      const inOwnPull = publication.kind === "created" ? "created_new_draft_pr" : "updated_existing_draft_pr";
      const place = pull && pull.number === facts.approved ? "updated_spec_pr" : inOwnPull;
      const next_steps_markdown = nextSteps(run, say(`${ID}.next_steps`, { handle: config.agent.handle }));
      return reportPublication(
        publication,
        pull,
        (pr_url) => say(`${ID}.complete_${place}`, { pr_url, next_steps_markdown }),
      );
    },
  },
};
