/** A request's one comment: found again by its marker, edited as the work goes on, and always brought to an end. */

import { isDone, type Marker, type Memory } from "../../github/marker.ts";
import type { Comment } from "../../github/model.ts";
import type { Signature } from "../../github/signature.ts";
import { isBlank } from "../../markdown/parts.ts";
import type { Skip } from "../../stops.ts";
import type { Request } from "../request.ts";
import type { Runtime } from "../runtime.ts";
import type { Report } from "../workflow.ts";
import { type StatusComment, statusComments } from "./comments.ts";

/** The comment as this run knows it. Plain data, so that `apply` can finish what `prepare` began. */
export interface Posted {
  readonly number: number;
  /** The review thread in which Ozma was asked. */
  readonly thread?: number;
  readonly key: string;
  readonly id?: number;
  readonly url?: string;
  readonly marker?: Marker;
  /** What the next marker must record, where no comment could be posted to hold it yet. */
  readonly pending?: Memory;
  /** How many comments the thread has if nobody else has posted. Absent unless this run created the comment. */
  readonly expected?: number;
}

interface Update extends Report {
  readonly status: NonNullable<Marker["status"]>;
  readonly skip?: Skip;
}

export class Status {
  #commentsSeen = 0;
  /** For the footer. Work that no agent had a part in is the `builtin` back end's. */
  agent = "builtin";

  /** @param reusesComment the workflow keeps one comment on the thread, whatever the request */
  constructor(
    private readonly runtime: Runtime,
    private readonly request: Request,
    public posted: Posted,
    private readonly reusesComment: boolean,
  ) {}

  get signature(): Signature {
    return this.runtime.signature(this.request.workflow, this.posted.number, this.posted.key, this.agent);
  }

  /** Whether a run has already seen this very request through. */
  get isFinished(): boolean {
    return isDone(this.posted.marker) && this.posted.marker?.request === this.posted.key;
  }

  get isWorking(): boolean {
    return this.posted.marker?.status === "working";
  }

  /** The comments among which this one stands. */
  comments(): Promise<readonly Comment[]> {
    const { number, thread } = this.posted;
    if (!number) return Promise.resolve([]);
    const reader = this.runtime.github.thread(number);
    return thread ? reader.inlineComments() : reader.comments();
  }

  async #ours(): Promise<StatusComment[]> {
    const all = await this.comments();
    this.#commentsSeen = all.length;
    return statusComments(all, this.request.workflow);
  }

  async wasFinished(): Promise<boolean> {
    return (await this.#ours()).some(({ marker }) => marker.request === this.request.key && isDone(marker));
  }

  /** Takes up the comment that an earlier run left for the request, if there is one. */
  async find(key = this.request.key, number = this.request.number): Promise<void> {
    this.posted = { number, thread: this.posted.thread, key };
    const ours = await this.#ours();
    const isFromEarlierAttempt = ({ marker }: StatusComment): boolean =>
      !this.request.swept && marker.github_run_id === this.runtime.runId && (!marker.request || !isDone(marker));
    const own = ours.find(({ marker }) => marker.request === key) ??
      ours.find(({ marker }) => marker.request === this.request.key && !isDone(marker)) ??
      (this.reusesComment ? ours.at(-1) : ours.findLast(isFromEarlierAttempt));
    if (own) this.posted = { ...this.posted, id: own.id, url: own.url, marker: own.marker };
  }

  /** A change of wording must never edit what has been said. */
  #saysAlready({ status, skip }: Update, key: string): boolean {
    const { marker } = this.posted;
    const isFinal = status === "done" || status === "skipped";
    return isFinal && marker?.request === key && (marker.status ?? "done") === status &&
      marker.said === skip?.reason.id;
  }

  #isWorthPosting({ text, status, postIfBlank }: Update): boolean {
    const isNeededLater = postIfBlank || this.request.swept || this.posted.pending?.paid;
    return !isBlank(text) || (status !== "working" && Boolean(isNeededLater));
  }

  /** How many runs have taken the request, this one included. */
  #tries(key: string): number {
    const { marker, expected } = this.posted;
    if (marker?.request !== key) return 1;
    const isCounted = marker.github_run_id === this.runtime.runId && (this.isWorking || expected !== undefined);
    return (marker.tries ?? 1) + (isCounted ? 0 : 1);
  }

  async write(update: Update): Promise<void> {
    const { text, status, skip, key = this.posted.key } = update;
    this.remember(update.memory);
    const { number, thread, id, pending, expected } = this.posted;
    if (!number || this.#saysAlready(update, key) || (!id && !this.#isWorthPosting(update))) return;

    const tries = this.#tries(key);
    this.posted = { ...this.posted, key };
    const marker: Marker = {
      ...this.posted.marker,
      ...pending,
      ...this.signature.marker("issue-status"),
      ...{ status, said: skip?.reason.id, stop: skip?.kind, tries: tries > 1 ? tries : undefined },
    };
    const receipt = await this.runtime.execute(
      { type: "comment", number, thread, id, body: text, marker },
      this.signature,
    );
    const count = receipt?.id === id ? expected : this.#commentsSeen + 1;
    this.posted = { number, thread, key, id: receipt?.id, url: receipt?.url, marker, expected: count };
  }

  /** Keeps memory for the next write. */
  remember(memory: Memory | undefined): void {
    this.posted = { ...this.posted, pending: { ...this.posted.pending, ...memory } };
  }

  /** After the comment was taken down. */
  forget(): void {
    const { number, thread, key } = this.posted;
    this.posted = { number, thread, key };
  }

  async #withdraw(id: number): Promise<void> {
    const { number, thread } = this.posted;
    await this.runtime.execute({ type: "delete_comment", number, thread, id }, this.signature);
    this.forget();
  }

  /** Takes the start comment down if another run announced work on the branch first. Resolves to whether one did. */
  async yieldsBranch(branch: string): Promise<boolean> {
    const { id } = this.posted;
    if (!id) return false;
    const first = statusComments(await this.comments())
      .find(({ marker }) => marker.status === "working" && marker.branch === branch);
    if (!first || first.id >= id) return false;
    await this.#withdraw(id);
    return true;
  }

  /**
   * Looks at the thread again, and resolves to false if another run has this request: it took the comment over, or
   * posted its own first, in which case ours is deleted.
   * @param commentCount the thread's, where it is known: if it is as expected, no request is needed
   */
  async confirm(runId: string, commentCount?: number): Promise<boolean> {
    const { thread, key, id, expected } = this.posted;
    const createdIt = expected !== undefined;
    const nobodyElsePosted = createdIt && expected === commentCount && !thread;
    if (nobodyElsePosted || this.runtime.environment.dryRun) return true;

    const ours = await this.#ours();
    const own = ours.find((comment) => comment.id === id);
    const firstTwin = ours.find(({ marker }) => marker.request === key || (this.reusesComment && createdIt));
    if (own && firstTwin && firstTwin.id < own.id) {
      await this.#withdraw(own.id);
      return false;
    }
    const current = own ?? ours.find(({ marker }) => marker.request === key);
    this.posted = { ...this.posted, id: current?.id, url: current?.url, marker: current?.marker ?? this.posted.marker };
    if (!current || [runId, this.runtime.runId].includes(current.marker.github_run_id)) return true;
    const otherRunGaveUp = !this.isWorking && !isDone(current.marker);
    return !id && otherRunGaveUp;
  }
}
