/** From the agent's answer to what an own workflow writes, and what it says of that. */

import { isAsked } from "../engine/request.ts";
import type { Decision, Result, RunInfo } from "../engine/workflow.ts";
import { offerPatch } from "../lifecycle/offer_patch.ts";
import type { Applied, IssueEffect, Planned } from "../github/effects.ts";
import { parseMarker } from "../github/marker.ts";
import { hasName, type Issue } from "../github/model.ts";
import { textDigest } from "../github/written_text.ts";
import { codeList, isBlank, type Markdown, NOTHING, paragraphs, prose, trusted } from "../markdown/parts.ts";
import {
  checksPassed,
  type Landing,
  type Publication,
  publish,
  publishedUrl,
  pushEffect,
} from "../lifecycle/publishing.ts";
import { type Answer, type Screened, withinWrites } from "./answer.ts";
import type { Changes } from "./changes.ts";
import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import type { Facts } from "./gather.ts";

export interface Now extends Omit<Changes, "proposal"> {
  readonly thread?: Issue;
  /** For the workflow's own pull request. */
  readonly landing?: Landing;
  /** The workflow's own, if it is open. */
  readonly issue?: Issue;
}

function titleOf({ name, description }: OwnWorkflow): string {
  return description ?? name;
}

function describeRefused({ say }: RunInfo, screened: Screened, { change }: Result<Answer>): Markdown {
  const { refusedLabels, refusedFields } = screened;
  return paragraphs(
    change?.dropped?.length ? say("own-workflow.refused_paths", { paths: codeList(change.dropped) }) : NOTHING,
    refusedLabels.length ? say("own-workflow.refused_labels", { items: codeList(refusedLabels) }) : NOTHING,
    refusedFields.length ? say("own-workflow.refused_fields", { items: codeList(refusedFields) }) : NOTHING,
  );
}

function propose(run: RunInfo, own: OwnWorkflow, facts: Facts, result: Result<Answer>, landing: Landing): Publication {
  const { workflow, number, key, by, cause } = facts.request;
  const { pr_title = landing.pull?.title ?? titleOf(own), pr_summary = "" } = result.answer;
  const body = (summary_markdown: string): Markdown =>
    own.subject === "repository"
      ? run.say("own-workflow.pull_request_body", { summary_markdown, workflow })
      : run.say("own-workflow.pull_request_body_for_thread", { summary_markdown, workflow, issue_number: number });
  const proposal = { ...result, parts: [], answer: { pr_title, pr_summary } };
  const requester = cause === "schedule" ? undefined : by;
  return publish(run, { destination: landing.destination, key, requester }, proposal, landing, { body });
}

/** A text that a person has edited stands, and the new one goes below it. */
function issueEffect(own: OwnWorkflow, facts: Facts, answer: Answer, issue?: Issue): IssueEffect[] {
  if (!answer.issue_body) return [];
  const marker = issue && parseMarker(issue.body);
  return [{
    type: "issue",
    number: issue?.number,
    title: answer.issue_title ?? issue?.title ?? titleOf(own),
    body: prose(answer.issue_body),
    asComment: issue && marker?.digest !== textDigest(issue.title, issue.body),
    memory: { period: facts.scheduled?.period ?? marker?.period },
  }];
}

export function decide(run: RunInfo, own: OwnWorkflow, facts: Facts, given: Result<Answer>, now: Now): Decision {
  const { say } = run;
  const { request, pushBranch: branch, checkout } = facts;
  const screened = withinWrites(own, run.config, given.answer, facts.byStranger);
  const { answer } = screened;
  const refused = describeRefused(run, screened, given);
  const { landing } = now;
  const change = landing?.change && { ...landing.change, omitted: paragraphs(landing.change.omitted, refused) };
  const publication: Publication = landing
    ? propose(run, own, facts, { ...given, answer }, { ...landing, change })
    : { effects: [] };
  const push = now.push && branch && checkout
    ? [{
      ...pushEffect({ branch, checkout }, now.push, titleOf(own), request.by),
      base: checkout.base?.branch,
      staysInPlace: true,
    }]
    : [];
  // A label that a person took off meanwhile stays off.
  const add = (answer.labels ?? []).filter((label) => !hasName([...facts.labels, ...now.thread?.labels ?? []], label));
  const label: Planned[] = add.length
    ? [{ type: "label", number: request.number, create: [], add, remove: [], needs: push[0]?.type }]
    : [];

  function describeWritten(applied: Applied): Markdown {
    const pr_url = publication.kind && publishedUrl(publication, applied, landing?.pull);
    const wasPushed = now.push && branch && applied.push?.branch === branch;
    return paragraphs(
      wasPushed ? say("own-workflow.pushed", { paths: codeList(now.push!.paths) }) : NOTHING,
      wasPushed ? checksPassed(run, given.checks) : NOTHING,
      pr_url ? say("own-workflow.proposed", { pr_url: trusted(pr_url) }) : NOTHING,
      applied.issue?.id ? say("own-workflow.issue_written", { issue_number: applied.issue.id }) : NOTHING,
    );
  }

  function describe(applied: Applied): Markdown {
    const asked = isAsked(request);
    const text = paragraphs(
      prose(answer.comment ?? ""),
      // Unasked, what was written speaks for itself.
      asked || !request.number ? describeWritten(applied) : NOTHING,
      now.push && !branch ? offerPatch(run, "", now.push) : NOTHING,
      now.conflicting ? say("own-workflow.conflicts", { paths: codeList(now.conflicting) }) : NOTHING,
    );
    if (!asked || !isBlank(text)) return paragraphs(text, refused);
    if (applied.label) return paragraphs(say("own-workflow.labelled", { items: codeList(add) }), refused);
    const meantToWrite = effects.length > 0 || !isBlank(refused);
    return meantToWrite ? refused : say("own-workflow.nothing_to_do", { workflow: own.name });
  }

  const effects = [...publication.effects, ...push, ...label, ...issueEffect(own, facts, answer, now.issue)];
  return {
    effects,
    pullRequestUrl: landing?.pull?.url,
    waiting: publication.kind !== undefined,
    // The sweep and the budgets know of these requests by their markers alone.
    report: (applied) => ({
      text: describe(applied),
      postIfBlank: request.cause === "label" || (facts.byStranger && isAsked(request)),
    }),
  };
}
