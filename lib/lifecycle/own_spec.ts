/** An issue whose spec Ozma wrote is Ozma's to implement: the spec's next step asks for two labels and nothing more. */

import { lastDone, type StatusComment } from "../engine/status/comments.ts";
import { canRun } from "../engine/threads.ts";
import type { Context } from "../engine/workflow.ts";
import { hasName, isAfter, type Issue, sameName } from "../github/model.ts";
import { wasUnassignedSince } from "./authority.ts";
import { specBranch } from "./names.ts";

/** The comment that announced it, unless it is implemented, was turned down, or the issue has changed hands since. */
export async function ownSpec(context: Context, issue: Issue): Promise<StatusComment | undefined> {
  const { github, config } = context;
  const thread = github.thread(issue.number);
  const comments = await thread.comments();
  const spec = lastDone(comments, "spec");
  const isImplemented = spec && (lastDone(comments, "implementation")?.id ?? 0) > spec.id;
  if (!spec || isImplemented || !canRun(context, "implementation")) return undefined;

  const [events, [pull]] = await Promise.all([thread.events(), github.pullsFrom(specBranch(config, issue.number))]);
  if (!pull || !(pull.open || pull.merged)) return undefined;

  const people = issue.assignees.filter((login) => !sameName(login, config.agent.handle));
  const wasGivenAway = events.some(({ event, subject, at }) =>
    event === "assigned" && hasName(people, subject) && isAfter(at, spec.createdAt)
  );
  return wasGivenAway || await wasUnassignedSince(context, issue, spec.createdAt) ? undefined : spec;
}
