/** The fixture GitHub, filled with a real repository's threads as they stood at one moment after another. */

import { ROUTES } from "../dry_run/github/api/api.ts";
import { type Call, REPO, type Routes } from "../dry_run/github/api/route.ts";
import { emptyState } from "../dry_run/github/create_store.ts";
import { Refusal } from "../dry_run/github/model/refusal.ts";
import type { Thread } from "../dry_run/github/model/state.ts";
import { Store } from "../dry_run/github/model/store.ts";
import { Origin } from "../dry_run/github/origin/origin.ts";
import { threadWebhook, type Webhook } from "../dry_run/github/people/webhook.ts";
import { FixtureServer } from "../dry_run/github/server.ts";
import { issue as issueShape } from "../dry_run/github/shapes/issues.ts";
import { isAfter, type Issue, type RawIssue, toIssue } from "../github/model.ts";
import type { History } from "./history.ts";
import { rewind } from "./rewind.ts";

export class PastGitHub implements AsyncDisposable {
  readonly #server: FixtureServer;
  readonly #store: Store;
  #moment?: { subject: Thread; time: string };
  #readFailure?: unknown;

  /** @param folder an empty one */
  constructor(private readonly history: History, repository: string, serverUrl: string, folder: string) {
    this.#server = new FixtureServer(this.#routes());
    const { defaultBranch, labels } = history;
    const state = { ...emptyState(repository, defaultBranch), labels, people: history.guessedRoles() };
    const urls = { api: this.#server.url, web: serverUrl };
    this.#store = this.#server.store = new Store(state, new Origin(folder, "", defaultBranch), urls);
  }

  get url(): string {
    return this.#server.url;
  }

  /** All that it holds now. */
  get threads(): readonly Thread[] {
    return this.#store.state.threads;
  }

  issueOf(thread: Thread): Issue {
    return toIssue(issueShape(this.#store, thread) as unknown as RawIssue);
  }

  /** Leaves only `subject` and what existed beside it at that time. Gives the event of its opening. */
  async travelTo(subject: Thread, time: string): Promise<Webhook> {
    this.#moment = { subject, time };
    const earlier = [...this.history.threads.values()].filter((thread) => this.#existed(thread))
      // Triage looks at no pull request, and a busy repository has thousands.
      .filter(({ pull }) => !pull || subject.pull);
    this.#store.state.threads = [subject, ...earlier.map((thread) => rewind(thread, time))];
    for (const number of subject.pull?.linkedIssues ?? []) await this.#bringIssue(number);
    return threadWebhook(this.#store, subject, { by: subject.author }, "opened");
  }

  /** A run takes a failed read for GitHub's fault and goes on, so its result would be wrong. */
  throwIfReadFailed(): void {
    if (this.#readFailure) throw this.#readFailure;
  }

  #existed({ number, createdAt }: Thread): boolean {
    const { subject, time } = this.#moment!;
    // Numbers give the order where times do not: within one second, and for an issue that was transferred here.
    if (number <= subject.number) return number < subject.number;
    return isAfter(time, subject.createdAt) && isAfter(time, createdAt);
  }

  async #bringIssue(number: number): Promise<void> {
    const { subject, time } = this.#moment!;
    if (!subject.pull || number === subject.number) return;
    const issue = await this.history.namedIssue(number, time);
    if (!issue || !this.#existed(issue)) return;
    const { state } = this.#store;
    state.threads = [...state.threads.filter((thread) => thread.number !== number), rewind(issue, time)];
  }

  /** Reads what the request needs and the lists did not hold. Only a pull request's case is worth such requests. */
  async #complete(route: string, { params: { username, issue_number } }: Call): Promise<void> {
    if (route.startsWith(`GET ${REPO}/issues/{issue_number}`)) await this.#bringIssue(Number(issue_number));
    if (!username) return;
    const { people } = this.#store.state;
    const role = this.#moment!.subject.pull ? await this.history.roleOf(username) : undefined;
    people[username] = role ?? people[username] ?? "read";
  }

  #routes(): Routes {
    const serve = (route: string) => async (call: Call) => {
      try {
        await this.#complete(route, call);
      } catch (error) {
        this.#readFailure ??= error;
        throw new Refusal(401, "The backtest has stopped.");
      }
      try {
        return await ROUTES[route](call);
      } catch (error) {
        // Ozma waits after a 404 and asks again, but the past does not change.
        throw error instanceof Refusal && error.status === 404 ? new Refusal(410, "Gone") : error;
      }
    };
    return Object.fromEntries(Object.keys(ROUTES).map((route) => [route, serve(route)]));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#server[Symbol.asyncDispose]();
  }
}
