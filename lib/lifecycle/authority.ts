/** Who is behind a label or an assignment. The triage role can set both, and so can an issue template. */

import type { LabelRole } from "../config/config.ts";
import type { Context } from "../engine/workflow.ts";
import { isAfter, type Issue, type IssueEvent, sameName } from "../github/model.ts";
import { inRole } from "./labels.ts";

/** Empty where GitHub has no record of it. */
export type Act = Partial<Pick<IssueEvent, "id" | "actor" | "at">>;

/** The act that put the role's label there, if a maintainer did. A label with no history is taken as it is. */
export async function maintainersLabel(
  { github, config }: Context,
  thread: Issue,
  role: LabelRole,
): Promise<Act | undefined> {
  for (const label of inRole(config, role, thread.labels)) {
    const events = await github.thread(thread.number).events();
    const labelling = events.findLast(({ event, subject }) => event === "labeled" && sameName(subject, label));
    if (!labelling || await github.isKnownMaintainer(labelling.actor)) return labelling ?? {};
  }
}

/** Whether a maintainer has taken the handle off the issue since then. Ozma's own stepping back is nobody's decision. */
export async function wasUnassignedSince(
  { github, config, botLogin }: Context,
  issue: Issue,
  time: string,
): Promise<boolean> {
  const removals = (await github.thread(issue.number).events()).filter(({ event, subject, actor, at }) =>
    event === "unassigned" && sameName(subject, config.agent.handle) && !sameName(actor?.login, botLogin) &&
    isAfter(at, time)
  );
  return (await Promise.all(removals.map(({ actor }) => github.isKnownMaintainer(actor)))).includes(true);
}
