/** Implements an issue, from its spec where it has one, as a draft pull request. */

import { Skip } from "../../stops.ts";
import { hasName, type Person, type Pull } from "../../github/model.ts";
import { withoutPersonalTicks } from "../../markdown/checkboxes.ts";
import { paragraphs } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";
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
  followsFromState,
  type GoAhead,
  issueAtGoAhead,
  recheckGoAhead,
  requireUnanswered,
} from "../../lifecycle/go_ahead.ts";
import guidance from "./prompt.md" with { type: "text" };
import { pathsIn } from "../../engine/prompt/material.ts";
import { implementationBranch, READY_TO_IMPLEMENT, references, specFolder } from "../../lifecycle/names.ts";
import {
  type Destination,
  findDestination,
  nextSteps,
  PROPOSAL,
  type Proposal,
  PROTECTED_PATHS_FACT,
  publish,
  publishedUrl,
  PUSHED_FACT,
  recheckDestination,
} from "../../lifecycle/publishing.ts";
import type { Request } from "../../engine/request.ts";
import { gone, openIssue, prefetch, requireModel } from "../../engine/threads.ts";
import { turnedDown } from "../../lifecycle/turned_down.ts";
import type { Context, Decision, RunInfo, Workflow } from "../../engine/workflow.ts";

interface Facts {
  readonly number: number;
  readonly key: string;
  readonly destination: Destination;
  readonly requester?: Person;
  readonly assigned: boolean;
  /** The approved spec pull request. */
  readonly approved?: number;
}

const STARTS = {
  approved: [
    "create-implementation-from-issue.start_from_approved_spec_new_pr",
    "create-implementation-from-issue.start_from_approved_spec_update_pr",
  ],
  merged: [
    "create-implementation-from-issue.start_from_directory_specs_new_pr",
    "create-implementation-from-issue.start_from_directory_specs_update_pr",
  ],
  none: [
    "create-implementation-from-issue.start_without_spec_context_new_pr",
    "create-implementation-from-issue.start_without_spec_context_update_pr",
  ],
} as const;

/** The marker remembers the request, so that the plan's approval can resume it. */
function waitForApproval({ say }: RunInfo, key: string, { by, at }: GoAhead, pulls: readonly Pull[]): Decision {
  const linked_spec_prs_suffix = say("create-implementation-from-issue.linked_spec_prs_suffix", {
    pr_refs: references(pulls.map(({ number }) => number)),
  });
  const text = paragraphs(
    say("create-implementation-from-issue.start_blocked_unapproved_specs", { linked_spec_prs_suffix }),
    pulls.some(isApproved) ? say("create-implementation-from-issue.approval_needs_maintainer") : undefined,
  );
  const waiting = by && { login: by.login, id: by.id, at: at ?? new Date().toISOString() };
  return { effects: [], skipped: true, waiting: true, key, report: () => ({ text, state: { waiting }, keep: true }) };
}

async function readSpec(
  context: Context,
  request: Request,
  base: string,
  approved: Pull | undefined,
): Promise<SpecFile[]> {
  if (!approved) {
    const git = await context.git();
    return await git.store.documents(await git.existingTip(base), specFolder(request.number));
  }
  const files = await approvedSpec(context, request.number, approved, request.head);
  if (files) return files;
  throw changedSinceApproval(approved);
}

export const workflow: Workflow<Facts, Proposal, Pull | undefined> = {
  openTo: [],

  async gather(context, request) {
    const { number } = request;
    prefetch(context.github.thread(number).events());
    const issue = await openIssue(context, request);
    const go = await findGoAhead(context, request, issue, READY_TO_IMPLEMENT);
    requireModel(context, request);

    const [pulls, base] = await Promise.all([specPulls(context, number), context.github.defaultBranch()]);
    const approved = await firstApproved(context, pulls);
    const goId = approved ? `${go.id}:${approved.number}` : go.id;
    const key = followsFromState(request) ? goId : request.key;
    await requireUnanswered(context, request, goId);
    const spec = await readSpec(context, request, base, approved);
    if (!approved && !spec.length && pulls.length) return waitForApproval(context, key, go, pulls);

    const ontoSpec = approved && !approved.fork && approved.branch !== base;
    const [sections, destination] = await Promise.all([
      issueAtGoAhead(context, request, go),
      findDestination(context, { branch: ontoSpec ? approved.branch : implementationBranch(number), base, key }),
    ]);
    const earlier = await turnedDown(context, destination);
    const assigned = hasName(issue.assignees, context.config.agent.handle);
    return {
      facts: { number, key, destination, requester: go.by, assigned, approved: approved?.number },
      key,
      state: { go: goId },
      start: context.say(STARTS[approved ? "approved" : spec.length ? "merged" : "none"][destination.updates ? 1 : 0]),
      checkout: destination.checkout,
      prompt: {
        guidance,
        facts: [
          `The issue is #${number}. ${spec.length ? "It has an agreed spec, below." : "It has no spec."}`,
          ...destination.checkout.untrusted
            ? ["The checkout is the branch of earlier work on this issue: build on it."]
            : [],
          ...destination.pushed ? [PUSHED_FACT] : [],
          ...earlier.facts,
          PROTECTED_PATHS_FACT,
        ],
        paths: pathsIn([...spec.map(({ text }) => text), (request.seen ?? issue).body].join("\n")),
        sections: [...sections.slice(0, 2), specSection(spec), ...sections.slice(2), ...earlier.sections],
      },
    };
  },

  agent: {
    task: "implementation",
    access: "edit",
    answer: PROPOSAL,

    async recheck(context, { number, destination, assigned, approved }) {
      const [pull, plan] = await Promise.all([
        recheckDestination(context, destination),
        approved ? context.github.thread(approved).pull() : undefined,
        recheckGoAhead(context, { workflow: "implementation", number }, [READY_TO_IMPLEMENT], assigned),
      ]);
      if (approved && !plan) throw gone(approved);
      if (plan && !isApproved(plan)) throw new Skip(message("skipped.withdrawn"));
      return pull;
    },

    decide(run, facts, result, pull) {
      const { say } = run;
      const publication = publish(run, facts, result, pull, {
        title: result.answer.pr_title,
        body: say("create-implementation-from-issue.pull_request_body", {
          summary_markdown: withoutPersonalTicks(result.answer.pr_summary),
        }),
        closing: facts.number,
        draft: true,
      });
      if (!publication.kind) {
        return { effects: [], report: () => ({ text: say("create-implementation-from-issue.complete_no_diff") }) };
      }

      const id = pull && pull.number === facts.approved
        ? "create-implementation-from-issue.complete_updated_spec_pr"
        : publication.kind === "created"
        ? "create-implementation-from-issue.complete_created_new_draft_pr"
        : "create-implementation-from-issue.complete_updated_existing_draft_pr";
      const next_steps_markdown = nextSteps(
        say,
        say("create-implementation-from-issue.next_steps", { handle: run.config.agent.handle }),
      );
      return {
        effects: publication.effects,
        pullRequestUrl: pull?.url,
        waiting: true,
        report(applied) {
          const pr_url = publishedUrl(publication, applied, pull);
          return pr_url ? { text: say(id, { pr_url, next_steps_markdown }) } : undefined;
        },
      };
    },
  },
};
