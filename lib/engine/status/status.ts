/**
 * A request's comment, found again by its marker. GitHub tells nobody of an edit, so a result is posted as a new
 * comment, and the start comment or earlier failure that stood for the request then goes.
 */

import { GitHubError } from "../../github/faults.ts";
import { isDone, type Marker, type Memory, withoutFooter } from "../../github/marker.ts";
import type { Comment } from "../../github/model.ts";
import type { Signature } from "../../github/signature.ts";
import { isBlank, type Markdown, trusted } from "../../markdown/parts.ts";
import type { Skip } from "../../stops.ts";
import type { Request } from "../request.ts";
import type { Runtime } from "../runtime.ts";
import type { Report } from "../workflow.ts";
import { type StatusComment, statusComments } from "./comments.ts";
import { type Credit, signatureFor } from "./footer.ts";

/** The comment as this run knows it. Plain data, so that `apply` can finish what `prepare` began. */
export interface Posted {
  readonly number: number;
  /** The review thread in which Ozma was asked. */
  readonly thread?: number;
  readonly key: string;
  readonly id?: number;
  readonly url?: string;
  readonly marker?: Marker;
  /** What the next marker must record, where no comment holds it yet. */
  readonly pending?: Memory;
  /** This run created the comment. */
  readonly isNew?: boolean;
  /** How many comments the thread has if nobody else has posted. */
  readonly expected?: number;
}

interface Update extends Pick<Report, "text" | "memory" | "postIfBlank" | "key" | "notifies"> {
  readonly status: NonNullable<Marker["status"]>;
  readonly skip?: Skip;
}

export class Status {
  /** For the footer. Work that no agent had a part in is the `builtin` back end's. */
  credit: Credit = { agent: "builtin" };

  /** @param reusesComment the workflow keeps one comment on the thread, whatever the request */
  constructor(
    private readonly runtime: Runtime,
    private readonly request: Request,
    public posted: Posted,
    readonly reusesComment: boolean,
  ) {}

  get signature(): Signature {
    return signatureFor(this.runtime, this.request.workflow, this.posted, this.credit);
  }

  get agentRan(): boolean {
    return this.credit.shown !== undefined;
  }

  /** Whether a run has already seen this very request through. */
  get isFinished(): boolean {
    return isDone(this.posted.marker) && this.posted.marker?.request === this.posted.key;
  }

  get isWorking(): boolean {
    return this.posted.marker?.status === "working";
  }

  /** The agent runs that no marker will hold once the request's comment is gone. */
  get paid(): Memory {
    const { pending, marker } = this.posted;
    const kept = isDone(marker) ? marker?.paid?.length : 0;
    const paid = (pending?.paid as Marker["paid"] ?? marker?.paid)?.slice(kept);
    return paid?.length ? { paid } : {};
  }

  /** The comments among which this one stands. */
  comments(): Promise<readonly Comment[]> {
    const { number, thread } = this.posted;
    if (!number) return Promise.resolve([]);
    const reader = this.runtime.github.thread(number);
    return thread ? reader.inlineComments() : reader.comments();
  }

  /** The status comments of the request's workflow. Reading them also updates how many comments are expected. */
  async workflowComments(): Promise<StatusComment[]> {
    const all = await this.comments();
    this.posted = { ...this.posted, expected: all.length };
    return statusComments(all, this.request.workflow);
  }

  async wasFinished(): Promise<boolean> {
    return (await this.workflowComments()).some(({ marker }) => marker.request === this.request.key && isDone(marker));
  }

  /** Takes up the comment that an earlier run left for the request, if there is one. */
  async find(key = this.request.key, number = this.request.number): Promise<void> {
    this.posted = { number, thread: this.posted.thread, key };
    const ours = await this.workflowComments();
    const isFromEarlierAttempt = ({ marker }: StatusComment): boolean =>
      !this.request.swept && marker.github_run_id === this.runtime.runId && (!marker.request || !isDone(marker));
    const own = ours.findLast(({ marker }) => marker.request === key) ??
      ours.findLast(({ marker }) => marker.request === this.request.key && !isDone(marker)) ??
      (this.reusesComment ? ours.at(-1) : ours.findLast(isFromEarlierAttempt));
    this.adopt(own);
  }

  /** Makes this the request's comment. Without one, the last known marker is kept for the next write. */
  adopt(comment: StatusComment | undefined): void {
    this.posted = { ...this.posted, id: comment?.id, url: comment?.url, marker: comment?.marker ?? this.posted.marker };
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

  /** Posts the start comment, or makes one of the comment that is there. */
  start(text: Markdown): Promise<void> {
    return this.#post({ text, status: "working" }, this.posted.id);
  }

  async write(update: Update): Promise<void> {
    const { id, number, key } = this.posted;
    const onlyUpdatesStart = update.status === "working";
    if (!number || this.#saysAlready(update, update.key ?? key) || (onlyUpdatesStart && !this.isWorking)) return;
    if (isBlank(update.text) && !update.postIfBlank) return await this.sayNothing();
    if (!id || !this.#isNews(update)) return await this.#post(update, id);

    const replacesStart = this.isWorking;
    await this.#post(update);
    await this.#delete(id).catch((error) => {
      // The result stands, and a later run or the sweep takes the start comment down.
      if (!replacesStart || !(error instanceof GitHubError)) throw error;
      this.runtime.observe({ type: "warning", text: `The start comment could not be deleted: ${error.report}` });
    });
  }

  /** Takes down a start comment or failure, which would no longer be true. */
  async sayNothing(): Promise<void> {
    const { id, marker } = this.posted;
    if (!id || isDone(marker)) return;
    const pending = this.paid;
    await this.withdraw();
    this.remember(pending);
  }

  /** A run that ended without a post still counts against the budgets, so Ozma's last comment on the thread notes it. */
  async recordPaid(): Promise<void> {
    const { number, thread, id, pending, expected } = this.posted;
    if (expected === 0) return;
    const paid = pending?.paid as Marker["paid"];
    const last = paid && statusComments(await this.comments()).findLast(({ marker }) => marker.status !== "working");
    if (!last) return;
    const marker = { ...last.marker, paid: last.id === id ? paid : [...last.marker.paid ?? [], ...paid] };
    const body = trusted(withoutFooter(last.body));
    await this.runtime.execute({ type: "comment", number, thread, id: last.id, body, marker }, this.signature);
  }

  /** A change of wording must never edit what has been said. */
  #saysAlready({ status, skip }: Update, key: string): boolean {
    const { marker } = this.posted;
    const isFinal = status === "done" || status === "skipped";
    return isFinal && marker?.request === key && (marker.status ?? "done") === status &&
      marker.said === skip?.reason.id;
  }

  /** Whether people should be told. A failure that repeats, or a finished comment that is corrected, is only edited. */
  #isNews({ text, status, notifies, skip }: Update): boolean {
    // A locked thread takes no new comment.
    if (isBlank(text) || status === "working" || skip?.kind === "locked") return false;
    const { marker, pending } = this.posted;
    if (isDone(marker)) return notifies ?? false;
    const isRetry = marker?.status === "failed" || (marker?.tries ?? 1) > 1;
    const isUnattended = this.request.swept || (!this.isWorking && !pending);
    return !(status === "failed" && isRetry && isUnattended);
  }

  /** How many runs have taken the request, this one included. */
  #tries(key: string): number {
    const { marker, isNew } = this.posted;
    if (marker?.request !== key) return 1;
    const isCounted = marker.github_run_id === this.runtime.runId && (this.isWorking || isNew);
    return (marker.tries ?? 1) + (isCounted ? 0 : 1);
  }

  /** @param id the comment to edit */
  async #post({ text, status, skip, memory, key = this.posted.key }: Update, id?: number): Promise<void> {
    const { number, thread, pending, expected = 0, isNew } = this.posted;
    const tries = this.#tries(key);
    this.posted = { ...this.posted, key };
    const marker: Marker = {
      ...this.posted.marker,
      ...pending,
      ...memory,
      ...this.signature.marker("issue-status"),
      status,
      said: skip?.reason.id,
      stop: skip?.kind,
      tries: tries > 1 ? tries : undefined,
    };
    const comment = { type: "comment", number, thread, id, body: text, marker } as const;
    const receipt = await this.runtime.execute(comment, this.signature);
    const wasEdited = id !== undefined && receipt?.id === id;
    this.posted = {
      number,
      thread,
      key,
      marker,
      id: receipt?.id,
      url: receipt?.url,
      isNew: isNew || !wasEdited,
      expected: wasEdited ? expected : expected + 1,
    };
  }

  async #delete(id: number): Promise<void> {
    const { number, thread, expected } = this.posted;
    await this.runtime.execute({ type: "delete_comment", number, thread, id }, this.signature);
    this.posted = { ...this.posted, expected: expected && expected - 1 };
  }

  /** Takes the request's comment down. */
  async withdraw(): Promise<void> {
    if (this.posted.id) await this.#delete(this.posted.id);
    this.forget();
  }
}
