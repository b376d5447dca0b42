/** What has happened within the sweep's window. It answers from the repository's lists wherever they can tell. */

import type { Recent } from "../../engine/recent.ts";
import type { Request } from "../../engine/request.ts";
import type { Context } from "../../engine/workflow.ts";
import {
  type Comment,
  isAfter,
  type Issue,
  type IssueEvent,
  type Pull,
  type Review,
  sameName,
  type ThreadEvent,
} from "../../github/model.ts";
import { PAGE_SIZE } from "../../github/paging.ts";
import { sample } from "../../system/sample.ts";
import { type Attempt, type Lists, readEvents, readManyPulls } from "./lists.ts";
import { unansweredRequests } from "./unanswered.ts";

/**
 * A pull request's time of update shows only its last change, so a comment hides an edit or a review that came just
 * before it. This many of the newest, and one more at random, are therefore looked at as if they had one.
 */
const NEWEST_SPOT_CHECKED = 2;
/** Comments and commits elsewhere cause these, and they change nothing. */
const IRRELEVANT_EVENTS = ["mentioned", "subscribed", "unsubscribed", "referenced"];

const isActionable = ({ merged, locked }: Pull): boolean => !merged && !locked;

export class RecentActivity implements Recent {
  readonly comments: readonly Comment[];
  /** Unmerged, and updated within the window. The newest come first. */
  readonly updatedPulls: readonly Pull[];
  readonly updatedIssues: readonly Issue[];
  readonly idlePulls: readonly Pull[];
  readonly mergedPulls: readonly Pull[];
  readonly #byThread: Map<number, Comment[]>;
  readonly #spotChecked: ReadonlySet<Pull>;
  #events?: Promise<Attempt<ThreadEvent>>;

  constructor(private readonly context: Context, readonly since: string, private readonly lists: Lists) {
    this.comments = [...lists.conversation.items, ...lists.inline.items];
    this.#byThread = Map.groupBy(this.comments.toSorted((a, b) => a.id - b.id), ({ number }) => number);
    this.updatedIssues = context.backlog ? [] : lists.issues.items;
    const updated = lists.pulls.items.filter((pull) => !this.#isIdle(pull));
    this.updatedPulls = updated.filter(isActionable);
    this.mergedPulls = updated.filter(({ merged }) => merged);
    this.idlePulls = lists.pulls.items.filter((pull) => isActionable(pull) && this.#isIdle(pull));
    const drawn = sample(this.updatedPulls.slice(NEWEST_SPOT_CHECKED), 1);
    this.#spotChecked = new Set([...this.updatedPulls.slice(0, NEWEST_SPOT_CHECKED), ...drawn]);
  }

  #isIdle({ updatedAt }: Pull): boolean {
    return isAfter(this.since, updatedAt);
  }

  async allIdlePulls(): Promise<readonly Pull[]> {
    if (this.lists.pulls.items.length < PAGE_SIZE) return this.idlePulls;
    return (await readManyPulls(this.context)).filter((pull) => isActionable(pull) && this.#isIdle(pull));
  }

  commentsSinceOn({ number }: Issue): readonly Comment[] {
    return this.#byThread.get(number) ?? [];
  }

  knownComments(thread: Issue): readonly Comment[] | undefined {
    const { items, whole } = this.lists.conversation;
    const comments = this.commentsSinceOn(thread).filter(({ inline }) => !inline);
    const readBackTo = whole ? this.since : items.at(-1)?.updatedAt;
    const reachesItsStart = (whole && this.context.backlog) || (readBackTo && isAfter(thread.createdAt, readBackTo));
    // A listed pull request does not say how many comments it has.
    const areAllCounted = !thread.isPull && comments.length >= thread.commentCount;
    return reachesItsStart || areAllCounted ? comments : undefined;
  }

  async commentsOn(thread: Issue): Promise<readonly Comment[]> {
    return this.knownComments(thread) ?? await this.context.github.thread(thread.number).comments();
  }

  /** `whole` is false if the repository's list failed, or does not reach the start of the window. */
  async #listedEvents({ number }: Issue): Promise<{ events: IssueEvent[]; whole: boolean }> {
    const { items, whole } = await (this.#events ??= readEvents(this.context, this.since));
    return { whole, events: items.filter((event) => event.number === number).sort((a, b) => a.id - b.id) };
  }

  async eventsOn(thread: Issue): Promise<readonly IssueEvent[]> {
    const listed = await this.#listedEvents(thread);
    const events = listed.whole ? listed.events : await this.context.github.thread(thread.number).events();
    return events.filter(({ at }) => isAfter(at, this.since));
  }

  /** Whether its last update is none that the lists show: an edit, a push or a review. */
  async #hasUnlistedUpdate(pull: Pull): Promise<boolean> {
    const comments = this.commentsSinceOn(pull).filter(({ inline }) => !inline);
    const isEarlier = (time: string): boolean => isAfter(pull.updatedAt, time);
    return [pull.createdAt, ...comments.map(({ updatedAt }) => updatedAt)].every(isEarlier) &&
      (await this.#listedEvents(pull)).events.every(({ at }) => isEarlier(at));
  }

  async hasChanged(pull: Pull, since = this.since): Promise<boolean> {
    if (!isAfter(pull.updatedAt, since)) return false;
    const inline = this.commentsSinceOn(pull).filter(({ inline, marker }) => inline && !marker);
    const times = [pull.createdAt, pull.pushedAt ?? since, ...inline.map(({ createdAt }) => createdAt)];
    if (times.some((time) => isAfter(time, since)) || await this.#hasUnlistedUpdate(pull)) return true;
    return (await this.#listedEvents(pull)).events.some(({ event, actor, at }) =>
      isAfter(at, since) && !IRRELEVANT_EVENTS.includes(event) && !sameName(actor?.login, this.context.botLogin)
    );
  }

  /** Whether the workflows are asked about it at all. */
  async deservesLook(pull: Pull): Promise<boolean> {
    const holdsMarker = this.commentsSinceOn(pull).some(({ marker }) => marker);
    return holdsMarker || this.#spotChecked.has(pull) || await this.hasChanged(pull);
  }

  async mayHaveNewHead(pull: Pull): Promise<boolean> {
    if (isAfter(pull.createdAt, this.since) || !pull.pushedAt || isAfter(pull.pushedAt, this.since)) return true;
    if (!await this.hasChanged(pull)) return false;
    return (await this.eventsOn(pull)).some(({ event }) => event === "reopened" || event === "ready_for_review");
  }

  async reviewsOn(pull: Pull): Promise<readonly Review[]> {
    const hasInline = this.commentsSinceOn(pull).some(({ inline, marker }) => inline && !marker);
    const mayHaveAny = !this.#isIdle(pull) &&
      (hasInline || this.#spotChecked.has(pull) || await this.#hasUnlistedUpdate(pull));
    const reviews = mayHaveAny ? await this.context.github.thread(pull.number).reviews() : [];
    return reviews.filter(({ createdAt }) => isAfter(createdAt, this.since));
  }

  async unanswered(pull: Pull, workflow: string): Promise<Request[]> {
    if (!pull.open) return [];
    const { conversation, inline } = this.lists;
    const thread = this.context.github.thread(pull.number);
    const listed = this.commentsSinceOn(pull);
    const [events, reviews, ...comments] = await Promise.all([
      await this.hasChanged(pull) ? this.eventsOn(pull) : [],
      this.reviewsOn(pull),
      conversation.whole ? listed.filter(({ inline }) => !inline) : thread.comments(),
      inline.whole ? listed.filter(({ inline }) => inline) : thread.inlineComments(),
    ]);
    const recent = comments.flat().filter(({ createdAt, marker }) => marker || isAfter(createdAt, this.since));
    return await unansweredRequests(this.context, workflow, pull, { events, reviews, comments: recent });
  }
}
