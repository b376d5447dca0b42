/** The history with only the labels that people stand behind: Ozma would otherwise learn its own mistakes. */

import { statusComments } from "../../engine/status/comments.ts";
import type { Context } from "../../engine/workflow.ts";
import { tolerate } from "../../github/client.ts";
import { hasName, isAfter, type Issue } from "../../github/model.ts";
import { hasRole, steeringLabels } from "../../lifecycle/labels.ts";
import { triageMemory } from "../../lifecycle/triage_memory.ts";
import { appliedByTriage, endsRound } from "./label_history.ts";
import { namesAnOutcome } from "./labeler/label_names.ts";

const COMMENT_PAGES = 2;
const EVENT_PAGES = 3;

/** Gives the labels that Ozma applied to an issue, or `undefined` where there is no telling. */
type OwnLabels = (issue: Issue) => readonly string[] | undefined;

/** For issues that are marked as triaged, with no comment of Ozma's in sight. */
async function ownLabelsByEvents(context: Context): Promise<OwnLabels> {
  const events = await tolerate(context.github.allEvents({ maxPages: EVENT_PAGES }), "gone", "refused");
  if (!events) return () => [];
  const byIssue = Map.groupBy(events.items, ({ number }) => number);
  const readBackTo = events.items.at(-1)?.at;
  const ozmaTriagesHere = events.items.some((event) => endsRound(context, event));
  return ({ number, createdAt }) => {
    const isInReach = events.whole || (readBackTo !== undefined && isAfter(createdAt, readBackTo));
    return isInReach || !ozmaTriagesHere ? appliedByTriage(context, byIssue.get(number) ?? []) : undefined;
  };
}

export async function examples(context: Context): Promise<Issue[]> {
  const { github, config } = context;
  const [history, comments] = await Promise.all([
    github.history(),
    tolerate(github.allComments("issues", undefined, COMMENT_PAGES), "gone"),
  ]);
  const markers = Map.groupBy(statusComments(comments?.items ?? [], "triage"), ({ number }) => number);
  const isUnexplained = ({ number, labels }: Issue): boolean =>
    !markers.has(number) && (hasRole(config, "triaged", labels) || hasRole(config, "needs_info", labels));
  const byEvents = history.items.some(isUnexplained) ? await ownLabelsByEvents(context) : undefined;
  const ownLabels: OwnLabels = (issue) => {
    if (isUnexplained(issue)) return byEvents?.(issue);
    const recorded = markers.get(issue.number)?.map(({ marker }) => triageMemory(marker).labels) ?? [];
    return recorded.includes(undefined) ? undefined : recorded.flatMap((labels) => labels ?? []);
  };
  return history.items.flatMap((issue) => {
    const own = ownLabels(issue);
    if (!own) return [];
    const labels = issue.labels.filter((label) =>
      !hasName([...steeringLabels(config), ...own], label) && !namesAnOutcome(label)
    );
    return labels.length ? [{ ...issue, labels }] : [];
  });
}
