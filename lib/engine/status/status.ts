/** A request's one comment: found again by its marker, edited as the work goes on, and always brought to an end. */

import { isDone, type Marker, type State } from "../../github/marker.ts";
import type { Comment } from "../../github/model.ts";
import type { Signature } from "../../github/signature.ts";
import { isBlank, type Markdown } from "../../markdown/parts.ts";
import { isAsked, type Request } from "../request.ts";
import { type StatusComment, statusComments } from "../threads.ts";
import type { Runtime } from "../runtime.ts";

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
  readonly pending?: State;
  /** How many comments the thread has if nobody else has posted. Absent unless this run created the comment. */
  readonly expected?: number;
}

export interface Update {
  readonly text: Markdown;
  readonly status: NonNullable<Marker["status"]>;
  readonly said?: string;
  readonly state?: State;
  readonly key?: string;
  /** Post even with nothing to say. */
  readonly keep?: boolean;
}

/** Enforcement, and reviews that nobody asked for, edit the comment that is already there. */
export function isStanding(request: Request): boolean {
  return request.workflow === "enforce" || (request.workflow === "review" && !isAsked(request));
}

export class Status {
  #posted: Posted;
  #others = 0;
  #counted = false;
  /** For the footer. Work that no agent had a part in is the `builtin` back end's. */
  agent = "builtin";

  constructor(private readonly runtime: Runtime, private readonly request: Request, posted: Posted) {
    this.#posted = posted;
    this.#counted = posted.marker?.github_run_id === runtime.runId && posted.marker.status === "working";
  }

  static async find(runtime: Runtime, request: Request, key = request.key, number = request.number): Promise<Status> {
    const thread = request.workflow === "pr-comment" ? request.comment?.inline?.thread : undefined;
    const status = new Status(runtime, request, { number, thread, key });
    await status.#adopt();
    return status;
  }

  async #adopt(): Promise<void> {
    const all = await this.comments();
    const ours = statusComments(all, this.request.workflow);
    const { key, swept } = this.request;
    const isThisRuns = ({ marker }: StatusComment): boolean =>
      !swept && marker.github_run_id === this.runtime.runId && (!marker.request || !isDone(marker));
    const own = ours.find(({ marker }) => marker.request === this.#posted.key) ??
      ours.find(({ marker }) => marker.request === key && !isDone(marker)) ??
      (isStanding(this.request) ? ours.at(-1) : ours.findLast(isThisRuns));
    this.#others = all.length;
    if (own) this.#posted = { ...this.#posted, id: own.id, url: own.url, marker: own.marker };
  }

  get posted(): Posted {
    return this.#posted;
  }

  get signature(): Signature {
    return this.runtime.signature(this.request.workflow, this.#posted.number, this.#posted.key, this.agent);
  }

  /** Whether a run has already seen this very request through. */
  get isFinished(): boolean {
    return isDone(this.#posted.marker) && this.#posted.marker?.request === this.#posted.key;
  }

  /** The comments among which this one stands. */
  comments(): Promise<readonly Comment[]> {
    const { number, thread } = this.#posted;
    if (!number) return Promise.resolve([]);
    return thread ? this.runtime.github.thread(number).inlineComments() : this.runtime.github.thread(number).comments();
  }

  async write({ text, status, said, state, key = this.#posted.key, keep }: Update): Promise<void> {
    const { number, thread, id, marker: before, pending } = this.#posted;
    // A change of wording must never edit what has been said.
    const unchanged = status !== "working" && status !== "failed" && before?.request === key &&
      (before.status ?? "done") === status && before.said === said;
    if (!number || unchanged) return;
    const isNeededLater = status !== "working" &&
      (keep || this.request.swept || pending?.paid || pending?.asked || pending?.rereviews);
    if (!id && isBlank(text) && !isNeededLater) return this.remember(state);

    const tries = (before?.request === key ? before.tries ?? 1 : 0) +
      (this.#counted && before?.request === key ? 0 : 1);
    this.#posted = { ...this.#posted, key };
    const { signature } = this;
    const marker: Marker = {
      ...before,
      ...pending,
      ...state,
      ...signature.marker("issue-status"),
      status,
      said,
      tries: tries > 1 ? tries : undefined,
    };
    const receipt = await this.runtime.execute({ type: "comment", number, thread, id, body: text, marker }, signature);
    this.#counted = true;
    const expected = receipt?.id === id ? this.#posted.expected : this.#others + 1;
    this.#posted = { number, thread, key, id: receipt?.id, url: receipt?.url, marker, expected };
  }

  /** Keeps state for the next write. */
  remember(state: State | undefined): void {
    this.#posted = { ...this.#posted, pending: { ...this.#posted.pending, ...state } };
  }

  /** After the comment was taken down. */
  forget(): void {
    const { number, thread, key } = this.#posted;
    this.#posted = { number, thread, key };
  }

  /**
   * Looks at the thread again, and resolves to false if another run has this request: it took the comment over, or
   * posted its own first, in which case ours is deleted.
   * @param commentCount the thread's, where it is known: if it is as expected, no request is needed
   */
  async confirm(runId: string, commentCount?: number): Promise<boolean> {
    const { number, thread, key, id, expected } = this.#posted;
    if (this.runtime.environment.dryRun || (expected !== undefined && expected === commentCount && !thread)) {
      return true;
    }
    const all = await this.comments();
    const ours = statusComments(all, this.request.workflow);
    const own = ours.find((comment) => comment.id === id);
    const isTwin = ({ marker }: StatusComment): boolean =>
      marker.request === key || (isStanding(this.request) && expected !== undefined);
    const first = ours.find(isTwin);
    if (own && first && first.id < own.id) {
      await this.runtime.execute({ type: "delete_comment", number, thread, id: own.id }, this.signature);
      this.forget();
      return false;
    }
    const current = own ?? ours.find(({ marker }) => marker.request === key);
    this.#others = all.length;
    this.#posted = {
      ...this.#posted,
      id: current?.id,
      url: current?.url,
      marker: current?.marker ?? this.#posted.marker,
    };
    return !current || [runId, this.runtime.runId].includes(current.marker.github_run_id) ||
      (!id && current.marker.status !== "working" && !isDone(current.marker));
  }
}
