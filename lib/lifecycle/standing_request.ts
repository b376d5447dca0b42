/** Whether a maintainer has asked for an issue's spec or implementation, and has not had it yet. */

import * as z from "zod";
import { memoryReader } from "../engine/memory.ts";
import type { Request } from "../engine/request.ts";
import { isUnfinished, lastDone, markersOf, statusComments } from "../engine/status/comments.ts";
import type { Context } from "../engine/workflow.ts";
import { isDone } from "../github/marker.ts";
import { isAfter, type Issue, type IssueEvent, type Person, sameName } from "../github/model.ts";
import { maintainersLabel, wasUnassignedSince } from "./authority.ts";
import { hasRole, isLabelling, READY_ROLE } from "./labels.ts";
import { implementationBranch, specBranch } from "./names.ts";
import { ownSpec } from "./own_spec.ts";
import { isAssignedToOzma } from "./triggers.ts";

export type Work = keyof typeof READY_ROLE;

export const goAheadMemory = memoryReader({
  /** The label and assignment that the work answered. */
  go: z.string(),
  /** Who asked for work that had to wait, and when. */
  waiting: z.object({ login: z.string(), id: z.number(), at: z.string() }),
  /** The spec pull requests that it waits for. */
  specs: z.array(z.number()),
});
export type GoAheadMemory = ReturnType<typeof goAheadMemory>;

export interface StandingRequest {
  /**
   * `waiting` was told to wait for a spec's approval; `too_early` is an assignment from which Ozma stepped back;
   * `own_spec` is the ready label on an issue whose spec Ozma wrote.
   */
  readonly kind: "assignment" | "waiting" | "too_early" | "own_spec";
  /** The same whichever event finds the request, and however often. */
  readonly key: string;
  readonly by?: Person;
  /** Absent on an issue with no history of labels. */
  readonly at?: string;
}

interface Step {
  /** Markers keep it as `go`. */
  readonly id: string;
  readonly event?: IssueEvent;
}

/** The later of the ready label and the assignment, which is the one that sets the work going. */
export async function lastStep({ github, config }: Context, issue: Issue, work: Work): Promise<Step> {
  const event = (await github.thread(issue.number).events()).findLast((event) =>
    isLabelling(config, READY_ROLE[work], event) ||
    (event.event === "assigned" && sameName(event.subject, config.agent.handle))
  );
  return { id: `go:${event?.id ?? 0}`, event };
}

/**
 * Whether to believe the request at hand rather than the issue's history, which may lag behind it, and may name the
 * assignee as an assignment's actor.
 */
function overridesHistory(request: Request | undefined, event: IssueEvent | undefined): boolean {
  if (!event) return true;
  if (request?.cause !== "assignment" || !request.at) return false;
  return event.event === "assigned" ? !isAfter(event.at, request.at) : isAfter(request.at, event.at);
}

async function wasStepAnswered({ github }: Context, issue: Issue, work: Work, { id, event }: Step): Promise<boolean> {
  return statusComments(await github.thread(issue.number).comments(), work).some(({ marker, updatedAt }) => {
    // Released markers add the approved pull request's number.
    const isForIt = `${goAheadMemory(marker).go}:`.startsWith(`${id}:`);
    return isDone(marker) && (isForIt || (event && isAfter(updatedAt, event.at)));
  });
}

async function assignment(
  context: Context,
  issue: Issue,
  work: Work,
  request?: Request,
): Promise<StandingRequest | undefined> {
  if (!isAssignedToOzma({ thread: issue, config: context.config })) return undefined;
  const step = await lastStep(context, issue, work);
  if (await wasStepAnswered(context, issue, work, step)) return undefined;
  const { id: key, event } = step;
  if (await context.github.isKnownMaintainer(event?.actor)) {
    return { kind: "assignment", key, by: event?.actor, at: event?.at };
  }
  return overridesHistory(request, event) ? { kind: "assignment", key, by: request?.by, at: request?.at } : undefined;
}

/** A maintainer's request that came too early. An assignment lapses once the issue is somebody else's. */
export async function waitingRequest(context: Context, issue: Issue): Promise<StandingRequest | undefined> {
  const { github, config } = context;
  const comments = await github.thread(issue.number).comments();
  const answered = lastDone(comments, "implementation")?.id ?? 0;
  const hasOtherAssignee = issue.assignees.some((login) => !sameName(login, config.agent.handle));
  for (const { id, marker } of statusComments(comments).toReversed()) {
    const { waiting } = goAheadMemory(marker);
    const kind = marker.workflow === context.manifest("implementation").namespace ? "waiting" : "too_early";
    if (!waiting || id <= answered || (kind === "too_early" && hasOtherAssignee)) continue;
    const by = { login: waiting.login, id: waiting.id, bot: false };
    if (!await github.isKnownMaintainer(by) || await wasUnassignedSince(context, issue, waiting.at)) continue;
    return { kind, key: marker.request ?? `waiting:${id}`, by, at: waiting.at };
  }
}

/** The requests that need no assignment. One made before the ready label needs a maintainer to set that label. */
async function withoutAssignment(context: Context, issue: Issue): Promise<StandingRequest | undefined> {
  const waiting = await waitingRequest(context, issue);
  if (waiting?.kind === "waiting") return waiting;
  const hasOwnSpec = await ownSpec(context, issue) !== undefined;
  if (!waiting && !hasOwnSpec) return undefined;
  const label = await maintainersLabel(context, issue, "ready_to_implement");
  if (!label) return undefined;
  if (waiting && !hasOwnSpec) return { ...waiting, at: label.at ?? waiting.at };
  return { kind: "own_spec", key: `go:${label.id ?? 0}`, by: label.actor, at: label.at };
}

/** Its comment may have been deleted, but the pull request that answered a request stays. */
async function wasPublished(context: Context, issue: Issue, work: Work, { at }: StandingRequest): Promise<boolean> {
  const { github, config } = context;
  const wasInterrupted = markersOf(await github.thread(issue.number).comments(), work).some(isUnfinished);
  if (!at || wasInterrupted) return false;
  const branch = (work === "spec" ? specBranch : implementationBranch)(config, issue.number);
  return (await github.pullsFrom(branch)).some(({ createdAt }) => isAfter(createdAt, at));
}

/**
 * The request that stands on an issue that is ready for the work.
 * @param request the one at hand, whose sender is known to be a maintainer
 */
export async function standingRequest(
  context: Context,
  issue: Issue,
  work: Work,
  request?: Request,
): Promise<StandingRequest | undefined> {
  if (!hasRole(context.config, READY_ROLE[work], issue.labels)) return undefined;
  const assigned = await assignment(context, issue, work, request);
  const other = work === "implementation" ? await withoutAssignment(context, issue) : undefined;
  // One comment says that the work waits, however many ask for it.
  const standing = assigned && other?.kind === "waiting" ? { ...assigned, key: other.key } : assigned ?? other;
  return standing && !await wasPublished(context, issue, work, standing) ? standing : undefined;
}

/** Whether a maintainer's `ready-to-implement` is all that the implementation lacks, once the spec is approved. */
export async function lacksOnlyLabel(context: Context, issue: Issue): Promise<boolean> {
  if (hasRole(context.config, "ready_to_implement", issue.labels)) return false;
  return isAssignedToOzma({ thread: issue, config: context.config }) ||
    Boolean(await waitingRequest(context, issue) ?? await ownSpec(context, issue));
}
