/** An issue whose spec Ozma wrote is Ozma's to implement: the spec's next steps ask for two labels and nothing more. */

import { lastDone } from "../engine/status/comments.ts";
import { canRun } from "../engine/threads.ts";
import type { Context } from "../engine/workflow.ts";
import { hasName, isAfter, type Issue, type IssueEvent, sameName } from "../github/model.ts";
import { hasRole, isLabelling } from "./labels.ts";
import { specBranch } from "./names.ts";

/**
 * What follows from Ozma's own spec. It is `none` if there is no such spec, if its pull request was turned down, if the
 * issue has changed hands since, or if the ready label was set by someone without write access.
 */
export async function afterOwnSpec(context: Context, issue: Issue): Promise<"implement" | "implemented" | "none"> {
  const { github, config } = context;
  const thread = github.thread(issue.number);
  const comments = await thread.comments();
  const spec = lastDone(comments, "spec");
  if (!spec || !canRun(context, "implementation")) return "none";
  if ((lastDone(comments, "implementation")?.id ?? 0) > spec.id) return "implemented";

  const [events, [pull]] = await Promise.all([
    thread.events(),
    github.pullsFrom(specBranch(context.config, issue.number)),
  ]);
  if (!pull || !(pull.open || pull.merged)) return "none";

  const changesHands = ({ event, subject }: IssueEvent): boolean =>
    sameName(subject, config.agent.handle)
      ? event === "unassigned"
      : event === "assigned" && hasName(issue.assignees, subject);
  if (events.some((event) => isAfter(event.at, spec.createdAt) && changesHands(event))) return "none";

  if (!hasRole(context.config, "ready_to_implement", issue.labels)) return "implement";
  const labelled = events.findLast((event) => isLabelling(config, "ready_to_implement", event));
  return await github.isKnownMaintainer(labelled?.actor) ? "implement" : "none";
}
