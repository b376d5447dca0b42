/**
 * Signs that a pull request met the contribution policy earlier. Letting one through writes nothing, so where no review
 * followed, GitHub's own history is the only record.
 */

import type { Context } from "../engine/workflow.ts";
import { hasName, isAfter, type Issue, type IssueEvent, type Pull } from "../github/model.ts";
import { referencesIn } from "./associations.ts";
import { includesRemoved, lookUp } from "./contribution_policy.ts";
import { hasRole } from "./labels.ts";
import { specFolder } from "./names.ts";

/** Each may end a reason to let a pull request through: a backport's branch, a linked issue, an approval. */
const LOSS_EVENTS = ["base_ref_changed", "disconnected", "review_dismissed"];

/** Whether the issue was ready at any time since the pull request opened. Its history is played backwards. */
async function wasReady(context: Context, pull: Pull, issue: Issue, paths: readonly string[]): Promise<boolean> {
  const { config, github } = context;
  const isSpec = paths.some((path) => path.startsWith(specFolder(config, issue.number)));
  const invites = (labels: readonly string[]): boolean =>
    hasRole(config, "ready_to_implement", labels) || (isSpec && hasRole(config, "ready_to_spec", labels));
  let { open, labels } = issue;
  if (open && hasRole(config, "ready_to_implement", labels)) return true;
  const events = isAfter(pull.createdAt, issue.updatedAt) ? [] : await github.thread(issue.number).events();
  // Times are in whole seconds. In a tie the label is taken to have gone later, which only spares the pull request.
  const cameLater = ({ event, at }: IssueEvent): boolean =>
    isAfter(at, pull.createdAt) || (event === "unlabeled" && at === pull.createdAt);
  for (const { event, subject = "" } of events.filter(cameLater).toReversed()) {
    if (event === "closed" || event === "reopened") open = event === "closed";
    if (event === "unlabeled") labels = [...labels, subject];
    if (event === "labeled") labels = labels.filter((label) => !hasName([label], subject));
    if (open && invites(labels)) return true;
  }
  return false;
}

export async function hadReadyIssue(
  context: Context,
  pull: Pull,
  issues: readonly Issue[],
  paths: readonly string[],
): Promise<boolean> {
  return (await Promise.all(issues.map((issue) => wasReady(context, pull, issue, paths)))).includes(true);
}

/** The issues that its earlier titles and descriptions named; `undefined` if some of those may be past reading. */
export async function issuesNamedEarlier(context: Context, pull: Pull): Promise<Issue[] | undefined> {
  if (!isAfter(pull.updatedAt, pull.createdAt)) return [];
  const thread = context.github.thread(pull.number);
  const [events, comments, bodies] = await Promise.all([thread.events(), thread.comments(), thread.pullBodies()]);
  const knownChanges = [...events.map(({ at }) => at), ...comments.map(({ updatedAt }) => updatedAt)];
  const mayHaveBeenEdited = knownChanges.every((at) => isAfter(pull.updatedAt, at));
  if (!bodies && mayHaveBeenEdited) return undefined;
  const titles = events.flatMap(({ event, subject }) => event === "renamed" ? subject ?? [] : []);
  const named = [...titles, ...bodies ?? []].flatMap((text) => referencesIn(context, text));
  const { issues, absent } = await lookUp(context, [...new Set(named.map(({ number }) => number))]);
  return includesRemoved(pull, absent) ? undefined : issues;
}

export async function wasPushedSinceOpening({ github }: Context, pull: Pull): Promise<boolean> {
  if (pull.pushedAt && isAfter(pull.createdAt, pull.pushedAt)) return false;
  const thread = github.thread(pull.number);
  if ((await thread.events()).some(({ event }) => event === "head_ref_force_pushed")) return true;
  // A listed pull request does not say how many commits it has.
  return (pull.commitCount ?? (await thread.pull())?.commitCount) !== 1;
}

/** Whether something other than a ready label or its text may have let it through, and is gone. */
export function mayHaveLostGrounds({ config }: Context, events: readonly IssueEvent[]): boolean {
  return events.some(({ event, subject }) =>
    LOSS_EVENTS.includes(event) || (event === "unlabeled" && hasName(config.enforce.exempt.labels, subject))
  );
}
