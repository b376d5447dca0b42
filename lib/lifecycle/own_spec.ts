/** An issue whose spec Ozma wrote is Ozma's to implement: the spec's next steps ask for two labels and nothing more. */

import { isDone } from "../github/marker.ts";
import { hasName, isAfter, type Issue, type IssueEvent, sameName } from "../github/model.ts";
import { READY_TO_IMPLEMENT, specBranch } from "./names.ts";
import { canRun, statusComments } from "../engine/threads.ts";
import type { Context } from "../engine/workflow.ts";

/**
 * What follows from Ozma's own spec. It is `none` if there is no such spec, if its pull request was turned down, if the
 * issue has changed hands since, or if the ready label was set by someone without write access.
 */
export async function afterOwnSpec(context: Context, issue: Issue): Promise<"implement" | "implemented" | "none"> {
  const { github, config } = context;
  const thread = github.thread(issue.number);
  const comments = await thread.comments();
  const spec = statusComments(comments, "spec").findLast(({ marker }) => isDone(marker));
  if (!spec || !canRun(context, "implementation")) return "none";
  if (statusComments(comments, "implementation").some(({ id, marker }) => id > spec.id && isDone(marker))) {
    return "implemented";
  }

  const [events, [pull]] = await Promise.all([thread.events(), github.pullsFrom(specBranch(issue.number))]);
  if (!pull || !(pull.open || pull.merged)) return "none";

  const changesHands = ({ event, subject }: IssueEvent): boolean =>
    sameName(subject, config.agent.handle)
      ? event === "unassigned"
      : event === "assigned" && hasName(issue.assignees, subject);
  if (events.some((event) => isAfter(event.at, spec.createdAt) && changesHands(event))) return "none";

  if (!hasName(issue.labels, READY_TO_IMPLEMENT)) return "implement";
  const labelled = events.findLast(({ event, subject }) =>
    event === "labeled" && sameName(subject, READY_TO_IMPLEMENT)
  );
  return await github.isKnownMaintainer(labelled?.actor) ? "implement" : "none";
}
