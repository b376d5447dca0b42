/** A repository's recent past, read in as few requests as will do: whole lists first, and single threads on demand. */

import type { Label, Role } from "../dry_run/github/model/state.ts";
import type { ChangedFile } from "../dry_run/github/origin/changed_files.ts";
import { isAfter, sameName } from "../github/model.ts";
import {
  type CommentRecord,
  type EventRecord,
  type ThreadRecord,
  toCommentRecord,
  toEventRecord,
  toFileRecord,
  toPullRecord,
  toThreadRecord,
} from "./records.ts";
import type { Source } from "./source.ts";

/** How many issues before the oldest case are read at most, for triage to learn from and compare with. */
const EARLIER_ISSUES = 500;

const MAX_FILE_PAGES = 3;
const NEWEST_FIRST = { sort: "created", direction: "desc" };

export interface Counts {
  readonly issues: number;
  readonly pulls: number;
}

function unique<T extends { id: number }>(items: readonly T[] = []): T[] {
  return [...new Map(items.map((item) => [item.id || item, item])).values()];
}

function oldestFirst<T extends { id: number; createdAt: string }>(items?: readonly T[]): T[] {
  return unique(items).sort((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt) || a.id - b.id);
}

function latest(threads: readonly ThreadRecord[], count: number): ThreadRecord[] {
  return unique(threads).sort((a, b) => b.number - a.number).slice(0, count);
}

function latestIssues(threads: readonly ThreadRecord[], count: number): ThreadRecord[] {
  return latest(threads.filter(({ pull }) => !pull), count);
}

export class History {
  defaultBranch = "";
  labels: Label[] = [];
  /** The cases, newest first. */
  issues: ThreadRecord[] = [];
  pulls: ThreadRecord[] = [];
  readonly threads = new Map<number, ThreadRecord>();
  /** How many issues before the oldest case were read, unless all were. */
  earlierIssues: number | undefined;
  /** Set where the repository's list of events, or of comments, was not read back to the oldest case. */
  eventsCut = false;
  commentsCut = false;
  /** Set when GitHub would not say who has write access. */
  rolesGuessed = false;
  /** Set when GitHub would not say which files a pull request changes. */
  filesMissing = false;
  /** Each thread's events, oldest first, from `#eventsSince` on. */
  #events = new Map<number, EventRecord[]>();
  #eventsSince: string | undefined;
  /** From this number up, a thread that was not listed does not exist. */
  #listedFrom = Infinity;

  constructor(private readonly source: Source) {}

  async read(counts: Counts, readyLabels: readonly string[], onProgress: (text: string) => void): Promise<void> {
    onProgress("Reading the issues and pull requests");
    this.defaultBranch = await this.source.defaultBranch();
    const toLabel = ({ id, name, color, description }: Label): Label => ({ id, name, color, description });
    this.labels = (await this.source.list("labels", { convert: toLabel, maxPages: 10 }))?.items ?? [];
    if (counts.issues) await this.#readIssues(counts.issues);
    if (counts.pulls) await this.#readPulls(counts.pulls);
    for (const label of this.pulls.length ? readyLabels : []) await this.#readReadyIssues(label);
    const [oldest] = oldestFirst([...this.issues, ...this.pulls]);
    if (!oldest) return;
    const maxPages = Math.max(10, Math.ceil((counts.issues + counts.pulls) / 10));
    onProgress("Reading what happened to them");
    await this.#readEvents(oldest.createdAt, maxPages);
    if (this.issues.length) await this.#readComments(this.issues.at(-1)!.createdAt, maxPages);
  }

  async #readIssues(count: number): Promise<void> {
    const wanted = count + EARLIER_ISSUES;
    const isEnough = (threads: readonly ThreadRecord[]): boolean => latestIssues(threads, wanted).length === wanted;
    const query = { state: "all", ...NEWEST_FIRST };
    const maxPages = 10 + Math.ceil(count / 10);
    const listed = await this.source.list("issues", { query, convert: toThreadRecord, maxPages, isEnough });
    if (!listed) throw new Error("GitHub does not list the issues. The token needs read access to them.");
    for (const thread of listed.items) this.threads.set(thread.number, thread);
    this.issues = latestIssues(listed.items, count).map(({ number }) => this.threads.get(number)!);
    this.#listedFrom = listed.whole ? 0 : Math.min(...this.threads.keys());
    this.earlierIssues = listed.whole ? undefined : latestIssues(listed.items, Infinity).length - this.issues.length;
  }

  async #readPulls(count: number): Promise<void> {
    const query = { state: "all", ...NEWEST_FIRST };
    const isEnough = (pulls: readonly ThreadRecord[]): boolean => unique(pulls).length >= count;
    const listed = await this.source.list("pulls", { query, convert: toPullRecord, maxPages: 100, isEnough });
    if (!listed) throw new Error("GitHub does not list the pull requests. The token needs read access to them.");
    this.pulls = latest(listed.items, count);
    for (const pull of this.pulls) this.threads.set(pull.number, pull);
  }

  /** Enforcement offers these to a pull request that names none, however old they are. */
  async #readReadyIssues(label: string): Promise<void> {
    if (!this.labels.some(({ name }) => sameName(name, label))) return;
    const query = { state: "all", labels: label, sort: "updated" };
    const listed = await this.source.list("issues", { query, convert: toThreadRecord, maxPages: 1 });
    for (const issue of listed?.items ?? []) if (!this.threads.has(issue.number)) this.threads.set(issue.number, issue);
  }

  async #readEvents(since: string, maxPages: number): Promise<void> {
    const isEnough = (events: readonly EventRecord[]): boolean => isAfter(since, events.at(-1)?.createdAt ?? since);
    const listed = await this.source.list("issues/events", { convert: toEventRecord, maxPages, isEnough });
    const events = oldestFirst(listed?.items);
    this.#events = Map.groupBy(events, ({ number }) => number);
    for (const thread of this.threads.values()) thread.events = this.#events.get(thread.number) ?? [];
    this.#eventsSince = listed?.whole ? new Date(0).toISOString() : events[0]?.createdAt;
    this.eventsCut = !this.#eventsSince || isAfter(this.#eventsSince, since);
  }

  async #readComments(since: string, maxPages: number): Promise<void> {
    const query = { since, ...NEWEST_FIRST };
    const listed = await this.source.list("issues/comments", { query, convert: toCommentRecord, maxPages });
    for (const comment of oldestFirst(listed?.items)) this.threads.get(comment.number)?.comments.push(comment);
    this.commentsCut = !listed?.whole;
  }

  /** An issue that a pull request names, with all that has happened to it since `time`. Null if there is none. */
  async namedIssue(number: number, time: string): Promise<ThreadRecord | null> {
    const isListed = this.threads.has(number) || number >= this.#listedFrom;
    const thread = isListed
      ? this.threads.get(number) ?? null
      : await this.source.one(`issues/${number}`, toThreadRecord);
    if (!thread || thread.pull) return thread;
    const areEventsKnown = this.#eventsSince && isAfter(time, this.#eventsSince);
    if (areEventsKnown || isAfter(time, thread.updatedAt)) return { ...thread, events: this.#events.get(number) ?? [] };
    const listed = await this.source.list(`issues/${number}/events`, { convert: toEventRecord, maxPages: 3 });
    return listed?.whole ? { ...thread, events: oldestFirst(listed.items) } : thread;
  }

  async filesOf(pull: number): Promise<ChangedFile[]> {
    const listed = await this.source.list(`pulls/${pull}/files`, { convert: toFileRecord, maxPages: MAX_FILE_PAGES });
    this.filesMissing ||= !listed;
    // Enforcement exempts a change by its paths only if it has seen them all.
    return listed?.whole ? listed.items : [];
  }

  linkedIssues(pull: number): Promise<readonly number[]> {
    return this.source.linkedIssues(pull);
  }

  /** From how GitHub describes their posts, with no request. */
  guessedRoles(): Record<string, Role> {
    const posts = [...this.threads.values()].flatMap((thread) => [thread, ...commentsOf(thread)]);
    const roles: Record<string, Role> = {};
    for (const { author, byInsider } of posts) {
      if (author && roles[author] !== "write") roles[author] = byInsider ? "write" : "read";
    }
    return roles;
  }

  /** Today's role. Undefined where GitHub does not say, as to a token without write access. */
  async roleOf(login: string): Promise<Role | undefined> {
    const convert = ({ permission }: { permission: string }): Role =>
      ["admin", "maintain", "write"].includes(permission) ? "write" : "read";
    const role = await this.source.one(`collaborators/${encodeURIComponent(login)}/permission`, convert);
    this.rolesGuessed ||= role === null;
    return role ?? undefined;
  }
}

export function commentsOf({ comments }: ThreadRecord): CommentRecord[] {
  return comments as CommentRecord[];
}
