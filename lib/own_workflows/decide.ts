/** From the agent's answer to what an own workflow writes. */

import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import { isAsked } from "../engine/request.ts";
import type { Decision, Result, RunInfo } from "../engine/workflow.ts";
import type { IssueEffect, Planned } from "../github/effects.ts";
import { parseMarker } from "../github/marker.ts";
import { hasName, type Issue } from "../github/model.ts";
import { textDigest } from "../github/written_text.ts";
import { type Landing, type Publication, publish, pushEffect } from "../lifecycle/publishing.ts";
import { type Markdown, paragraphs, prose } from "../markdown/parts.ts";
import { type Answer, withinWrites } from "./answer.ts";
import type { Changes } from "./changes.ts";
import type { Facts } from "./gather.ts";
import { describe, describeRefused } from "./report.ts";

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

function pushEffects(own: OwnWorkflow, { request, pushBranch: branch, checkout }: Facts, { push }: Now): Planned[] {
  if (!push || !branch || !checkout) return [];
  const effect = pushEffect({ branch, checkout }, push, titleOf(own), request.by);
  return [{ ...effect, base: checkout.base?.branch, staysInPlace: true }];
}

export function decide(run: RunInfo, own: OwnWorkflow, facts: Facts, given: Result<Answer>, now: Now): Decision {
  const { request, byStranger } = facts;
  const screened = withinWrites(own, run.config, given.answer, byStranger);
  const refused = describeRefused(run, screened, given);
  // A label that a person took off meanwhile stays off.
  const known = [...facts.labels, ...now.thread?.labels ?? []];
  const add = (screened.answer.labels ?? []).filter((label) => !hasName(known, label));
  const result = { ...given, answer: { ...screened.answer, labels: add } };

  const { landing } = now;
  const change = landing?.change && { ...landing.change, omitted: paragraphs(landing.change.omitted, refused) };
  const publication: Publication = landing ? propose(run, own, facts, result, { ...landing, change }) : { effects: [] };
  const push = pushEffects(own, facts, now);
  const label: Planned = { type: "label", number: request.number, create: [], add, remove: [], needs: push[0]?.type };
  const issue = issueEffect(own, facts, result.answer, now.issue);
  const effects = [...publication.effects, ...push, ...add.length ? [label] : [], ...issue];

  const planning = { facts, result, now, publication, refused, hasEffects: effects.length > 0 };
  // The sweep and the budgets know of these requests by their markers alone.
  const postIfBlank = request.cause === "label" || (byStranger && isAsked(request));
  return {
    effects,
    pullRequestUrl: landing?.pull?.url,
    waiting: publication.kind !== undefined,
    report: (applied) => ({ text: describe(run, planning, applied), postIfBlank }),
  };
}
