/**
 * The requests that people made on a pull request, read back from it. GitHub delivers no event for them while it has a
 * conflict, and on a fork the run that a review starts can neither ask the agent nor reply.
 */

import { namespaceOf } from "../../config/config.ts";
import { type Activity, readComment } from "../../engine/activity.ts";
import { deservesRetry } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import { requestsFor, vocabularyOf } from "../../engine/routing.ts";
import type { Context } from "../../engine/workflow.ts";
import { type Comment, hasName, isAfter, type IssueEvent, type Pull, sameName } from "../../github/model.ts";

interface History {
  readonly events: readonly IssueEvent[];
  readonly reviews: readonly Comment[];
  /** Conversation and inline comments. */
  readonly comments: readonly Comment[];
}

/** A label or a request for review counts while it stands, and only its last setting does. */
function activitiesIn({ config }: Context, pull: Pull, events: readonly IssueEvent[]): Activity[] {
  const latest = new Map(events.map((event) => [`${event.event} ${event.subject}`, event]));
  return [...latest.values()].flatMap(({ event, subject, actor: by, at }): Activity[] => {
    const isLabel = event === "labeled" && hasName(pull.labels, subject);
    const asksOzma = event === "review_requested" && sameName(subject, config.agent.handle) &&
      hasName(pull.requestedReviewers, subject);
    if (!by || by.bot || !(isLabel || asksOzma)) return [];
    const key = `${event}:${at}:${pull.head.slice(0, 12)}`;
    const request = { number: pull.number, author: pull.author, key, by, at, argument: isLabel ? subject : undefined };
    return [{ cause: isLabel ? "label" : "review_request", thread: pull, config, request }];
  });
}

/** An event's key cannot be told from here, so any later post of the workflow answers a label. */
async function isAnswered(context: Context, request: Request, posts: readonly Comment[]): Promise<boolean> {
  const answers = posts.flatMap(({ marker, updatedAt }) => {
    if (marker?.workflow !== namespaceOf(request.workflow)) return [];
    const followsLabel = !request.comment && !isAfter(request.at!, updatedAt);
    return marker.request === request.key || followsLabel ? [marker] : [];
  });
  const retries = await Promise.all(answers.map((marker) => deservesRetry(context, marker)));
  return retries.includes(false);
}

export async function unansweredRequests(
  context: Context,
  workflow: string,
  pull: Pull,
  { events, reviews, comments }: History,
): Promise<Request[]> {
  const words = vocabularyOf(context);
  const readings = [
    ...activitiesIn(context, pull, events).map((activity) => [activity]),
    ...comments.filter(({ inline }) => inline).map((comment) => readComment(comment, "inline", pull, words)),
    ...reviews.map((review) => readComment(review, "review", pull, words)),
  ];
  const made = readings.flatMap((reading) => requestsFor(reading, context.manifests))
    .filter((request) => request.workflow === workflow);

  const unanswered: Request[] = [];
  for (const request of made) {
    const who = context.manifest(workflow).on.find(({ cause }) => cause === request.cause)?.who;
    if (await isAnswered(context, request, comments)) continue;
    if (who === "maintainers" && !await context.github.isKnownMaintainer(request.by)) continue;
    if (await isAnswered(context, request, await context.github.thread(pull.number).reviews())) continue;
    // The pull request may have been edited since, so it is not what the person saw.
    unanswered.push({ ...request, seen: undefined, swept: true });
  }
  return unanswered;
}
