/** What writing a spec and implementing have in common: both turn a go-ahead on an issue into a pull request. */

import type { Request } from "../engine/request.ts";
import type { Context, Decision, RunInfo, Section, Task } from "../engine/workflow.ts";
import type { Pull } from "../github/model.ts";
import { isBlank, type Markdown, NOTHING } from "../markdown/parts.ts";
import { followsFromState, type GoAhead, type GoAheadMemory, issueAtGoAhead } from "./go_ahead.ts";
import { findDestination, type Proposing, type Publication, publishedUrl } from "./publishing.ts";
import { isAssignedToOzma } from "./triggers.ts";

export interface IssueWork extends Proposing {
  readonly number: number;
  /** Ozma was assigned when the work began, so unassigning it takes the go-ahead back. */
  readonly assigned: boolean;
}

export function keyFor(request: Request, go: GoAhead): string {
  return followsFromState(request) ? go.id : request.key;
}

/** The parts of a task that both kinds of work share. */
export async function beginWork(context: Context, request: Request, go: GoAhead, branch: string): Promise<Begun> {
  const key = keyFor(request, go);
  const base = await context.github.defaultBranch();
  const [[asked, issue, discussion], { destination, prompt }] = await Promise.all([
    issueAtGoAhead(context, request, go),
    findDestination(context, { branch, base, key }),
  ]);
  const assigned = isAssignedToOzma({ thread: go.issue, config: context.config });
  return {
    facts: { number: request.number, key, destination, requester: go.by, assigned },
    task: { key, branch, checkout: destination.checkout, memory: { go: go.id } },
    notes: prompt.facts,
    sections: (...spec) => [asked, issue, ...spec, discussion, ...prompt.sections],
  };
}

interface Begun {
  readonly facts: IssueWork;
  readonly task: Pick<Task<unknown, GoAheadMemory>, "key" | "branch" | "checkout" | "memory">;
  /** What the agent must know of the branch. */
  readonly notes: readonly string[];
  /** The prompt's material, with the spec in its place. */
  sections(...spec: Section[]): Section[];
}

export function nextSteps({ say }: RunInfo, list: Markdown): Markdown {
  return isBlank(list) ? NOTHING : say("shared.next_steps_section", { next_steps_markdown: list });
}

/** Publishes, and reports with the pull request's address once there is one. */
export function reportPublication(
  publication: Publication,
  pull: Pull | undefined,
  text: (url: string) => Markdown,
): Decision<never> {
  return {
    effects: publication.effects,
    pullRequestUrl: pull?.url,
    waiting: true,
    report(applied) {
      const url = publishedUrl(publication, applied, pull);
      return url ? { text: text(url) } : undefined;
    },
  };
}
