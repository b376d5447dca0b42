/** For the sweep: an own workflow's schedule, and the commands, labels and openings that no event delivered. */

import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import { readComment } from "../engine/activity.ts";
import { deservesRetry, type Missed, type Recent } from "../engine/recent.ts";
import type { Request } from "../engine/request.ts";
import { requestsFor, vocabularyOf } from "../engine/routing.ts";
import { statusComments } from "../engine/status/comments.ts";
import { canRun } from "../engine/threads.ts";
import type { Context } from "../engine/workflow.ts";
import { type Comment, hasName, isAfter, type Issue, type IssueEvent, sameName } from "../github/model.ts";
import { isOpenedByPerson, OPENED_KEY } from "./manifest.ts";
import { dueRun } from "./schedule.ts";

/** One labelling is one request, whether an event or the sweep brings it. */
export function labellingKey({ id }: IssueEvent): string {
  return `label:${id}`;
}

export function lastLabelling(events: readonly IssueEvent[], labels: readonly string[]): IssueEvent | undefined {
  return events.findLast(({ event, subject }) => event === "labeled" && hasName(labels, subject));
}

/** Without this, the sweep would bring up a refused request every time. */
async function mayAsk({ github }: Context, { who }: OwnWorkflow, { by, author }: Request): Promise<boolean> {
  if (!by || by.bot) return false;
  return who === "anyone" || (who === "author" && sameName(by.login, author?.login)) ||
    await github.isKnownMaintainer(by);
}

/** `undefined` if no run has left a comment for the request. */
async function wantsRetry(
  context: Context,
  comments: readonly Comment[],
  request: Request,
): Promise<boolean | undefined> {
  const ours = statusComments(comments, request.workflow);
  // A run that ends before it has read the labelling knows the request only by its event's key.
  const isAnswer = ({ marker, updatedAt }: (typeof ours)[number]): boolean =>
    request.cause === "label" && !isAfter(request.at!, updatedAt) && !marker.request?.startsWith("label:") &&
    marker.status === "skipped";
  const own = ours.findLast(({ marker }) => marker.request === request.key) ?? ours.findLast(isAnswer);
  return own && await deservesRetry(context, own.marker);
}

/** A comment that a person deleted since the request may have been its answer, which must not be posted again. */
function mayHaveDeletedAnswer({ botLogin }: Context, events: readonly IssueEvent[], { at = "" }: Request): boolean {
  return events.some(({ event, actor, at: deletedAt }) =>
    event === "comment_deleted" && !sameName(actor?.login, botLogin) && !isAfter(at, deletedAt)
  );
}

async function isDue(context: Context, recent: Recent, thread: Issue, request: Request): Promise<boolean> {
  const comments = request.comment ? recent.comments : await recent.commentsOn(thread);
  const retry = await wantsRetry(context, comments, request);
  if (retry !== undefined) return retry;
  // A run that had nothing to say of a new thread has left only its reaction.
  if (request.cause === "opened" && await context.github.thread(thread.number).wasLookedAt()) return false;
  return !mayHaveDeletedAnswer(context, await recent.eventsOn(thread), request);
}

function fits({ subject }: OwnWorkflow, thread: Issue): boolean {
  return thread.open && !thread.locked && thread.isPull === (subject === "pull_request");
}

async function missedCommands(context: Context, own: OwnWorkflow, recent: Recent): Promise<Request[]> {
  const mayHoldCommand = ({ body, createdAt }: Comment): boolean =>
    body.toLowerCase().includes(`/oz-${own.on.command}`) && isAfter(createdAt, recent.since);
  const found: Request[] = [];
  for (const comment of recent.comments.filter((comment) => !comment.marker && mayHoldCommand(comment)).reverse()) {
    const key = `${comment.inline ? "inline" : "conversation"}:${comment.id}`;
    const named = { workflow: own.name, number: comment.number, key, cause: "command" } as const;
    if (await wantsRetry(context, recent.comments, named) === false) continue;
    const thread = await context.github.thread(comment.number).issue();
    if (!thread || (own.subject !== "repository" && !fits(own, thread))) continue;
    const readings = readComment(comment, comment.inline ? "inline" : "conversation", thread, vocabularyOf(context));
    const [request] = requestsFor(readings, [context.manifest(own.name)]);
    if (!request || !await mayAsk(context, own, request) || !await isDue(context, recent, thread, request)) continue;
    // The thread may have been edited since the comment, so it is not what that person saw.
    found.push({ ...request, seen: undefined, swept: true });
  }
  return found;
}

async function missedLabel(context: Context, own: OwnWorkflow, recent: Recent, thread: Issue): Promise<Request[]> {
  const present = own.on.label.filter((label) => hasName(thread.labels, label));
  const labelling = present.length && fits(own, thread) && lastLabelling(await recent.eventsOn(thread), present);
  if (!labelling) return [];
  const { number, author } = thread;
  const request: Request = {
    workflow: own.name,
    number,
    author,
    cause: "label",
    key: labellingKey(labelling),
    swept: true,
    by: labelling.actor,
    at: labelling.at,
    argument: labelling.subject,
  };
  return await isDue(context, recent, thread, request) && await mayAsk(context, own, request) ? [request] : [];
}

async function missedOpening(context: Context, own: OwnWorkflow, recent: Recent, thread: Issue): Promise<Request[]> {
  const { number, author, createdAt: at } = thread;
  if (!own.on.opened || !fits(own, thread) || !isOpenedByPerson(thread) || !isAfter(at, recent.since)) return [];
  const request: Request = { workflow: own.name, number, cause: "opened", key: OPENED_KEY, by: author, author, at };
  const isWanted = await mayAsk(context, own, request) && await isDue(context, recent, thread, request);
  return isWanted ? [{ ...request, swept: true }] : [];
}

async function missedSchedule(context: Context, own: OwnWorkflow): Promise<Request[]> {
  const due = own.on.schedule && await dueRun(context, own);
  return due ? [{ workflow: own.name, number: 0, cause: "schedule", key: `period:${due.period}`, swept: true }] : [];
}

export function missedBy(own: OwnWorkflow): Missed {
  return {
    async elsewhere(context, recent) {
      if (context.backlog || !canRun(context, own.name)) return [];
      const { github } = context;
      const watchesThreads = own.on.opened || own.on.label.length > 0;
      const changed = watchesThreads && await github.cached("changed", () => github.threadsSince(recent.since, 3));
      const threads = changed ? changed.items : [];
      const found = await missedSchedule(context, own);
      for (const thread of threads.toReversed()) {
        found.push(...await missedOpening(context, own, recent, thread));
        found.push(...await missedLabel(context, own, recent, thread));
      }
      return [...found, ...own.on.command ? await missedCommands(context, own, recent) : []];
    },
  };
}
