/** What writing a spec and implementing have in common: both turn a go-ahead on an issue into a pull request. */

import { DEFAULT_LABELS } from "../config/config.ts";
import type { Request } from "../engine/request.ts";
import { statusComments } from "../engine/status/comments.ts";
import type { Context, Decision, RunInfo, Section, Task } from "../engine/workflow.ts";
import type { Planned } from "../github/effects.ts";
import type { Issue } from "../github/model.ts";
import { isBlank, type Markdown, NOTHING } from "../markdown/parts.ts";
import { type GoAhead, issueAtGoAhead, threadAtGoAhead } from "./go_ahead.ts";
import { READY_ROLE } from "./labels.ts";
import { findDestination, type Landing, type Proposing, type Publication, publishedUrl } from "./publishing.ts";
import type { GoAheadMemory, Work } from "./standing_request.ts";
import { isAssignedToOzma } from "./triggers.ts";

export interface IssueWork extends Proposing {
  readonly number: number;
  /** Ozma was assigned when the work began, so unassigning it takes the go-ahead back. */
  readonly assigned: boolean;
}

export interface IssueLanding extends Landing {
  /** What to do once the work is published. */
  readonly cleanUp: readonly Planned[];
}

interface BegunWork {
  /** As it stood at the go-ahead. */
  readonly issue: Issue;
  readonly facts: IssueWork;
  readonly task: Pick<Task<unknown, GoAheadMemory>, "key" | "branch" | "checkout" | "memory">;
  /** What the agent must know of the branch. */
  readonly notes: readonly string[];
  /** The prompt's material, with the spec in its place. */
  sections(...spec: Section[]): Section[];
}

/** The parts of a task that both kinds of work share. */
export async function beginWork(context: Context, request: Request, go: GoAhead, branch: string): Promise<BegunWork> {
  const { key, at } = go;
  const [issue, base] = await Promise.all([issueAtGoAhead(context, request, go), context.github.defaultBranch()]);
  const [[asked, described, discussion], { destination, prompt }] = await Promise.all([
    threadAtGoAhead(context, request, { issue, at }),
    findDestination(context, { branch, base, key }),
  ]);
  const assigned = isAssignedToOzma({ thread: issue, config: context.config });
  return {
    issue,
    facts: { number: request.number, key, destination, requester: go.by, assigned },
    task: { key, branch, checkout: destination.checkout, memory: { go: go.id } },
    notes: prompt.facts,
    sections: (...spec) => [asked, described, ...spec, discussion, ...prompt.sections],
  };
}

export function nextSteps({ say }: RunInfo, list: Markdown): Markdown {
  return isBlank(list) ? NOTHING : say("shared.next_steps_section", { next_steps_markdown: list });
}

/** The second way to approve a spec, where the repository has a label for it. */
export function orLabel({ say, config }: RunInfo): Markdown {
  return config.labels.plan_approved.length ? say("shared.or_label") : NOTHING;
}

/** Markers keep it, so it does not follow the repository's label names. */
export const invitationKey = (work: Work): string => DEFAULT_LABELS[READY_ROLE[work]][0];

/** Takes down the invitations to this work, and to the spec that comes before it. */
export async function withdrawInvitations({ github }: Context, number: number, work: Work): Promise<Planned[]> {
  return statusComments(await github.thread(number).comments(), "announce-ready")
    .filter(({ marker }) => work === "implementation" || marker.request === invitationKey(work))
    .map(({ id }) => ({ type: "delete_comment", number, id }));
}

/** The result goes to whoever asked for the work, who need not be the one whose approval started it. */
export function reportNoChange({ requester }: IssueWork, text: Markdown): Decision<never> {
  return { effects: [], report: () => ({ text, to: requester && [requester.login] }) };
}

/** Publishes, and reports with the pull request's address once there is one. */
export function reportPublication(
  { requester }: IssueWork,
  publication: Publication,
  { pull, cleanUp }: IssueLanding,
  text: (url: string) => Markdown,
): Decision<never> {
  // The work is published by the push where its pull request exists, and otherwise by opening that.
  const needs = publication.effects.at(pull ? 0 : -1)?.type;
  return {
    effects: [...publication.effects, ...cleanUp.map((effect) => ({ ...effect, needs }))],
    branch: publication.branch,
    pullRequestUrl: pull?.url,
    waiting: true,
    report(applied) {
      const url = publishedUrl(publication, applied, pull);
      return url ? { text: text(url), to: requester && [requester.login] } : undefined;
    },
  };
}
