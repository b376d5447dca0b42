/** Reads about the repository. Workflows get this and nothing that writes. */

import { detail, message } from "../wording.ts";
import { ChecksReader } from "./checks.ts";
import { type Client, isFault, tolerate } from "./client.ts";
import {
  type Comment,
  type Issue,
  type Label,
  type Person,
  type Pull,
  type RawComment,
  type RawEvent,
  type RawPull,
  sameName,
  type ThreadEvent,
  toComment,
  toEvent,
  toIssue,
  toPull,
} from "./model.ts";
import { parseMarker } from "./marker.ts";
import { list, type Listing, PAGE_SIZE, type Paging } from "./paging.ts";
import { ThreadReader } from "./thread_reader.ts";

/** How much of the history one run reads: a share of the hour's requests that are left. Past it, search stands in. */
const HISTORY_PAGES = { least: 5, most: 20, shareOfRequests: 1 / 40 };

type Query = Record<string, string | number>;

export class Reader {
  readonly #threads = new Map<number, ThreadReader>();
  readonly #kept = new Map<string, Promise<unknown>>();

  constructor(private readonly client: Client, private readonly knownDefaultBranch?: string) {}

  get requestsLeft(): number {
    return this.client.remaining;
  }

  get writesLeft(): number {
    return this.client.writesLeft;
  }

  /** Fails if the token does not act as `bot-login`. */
  confirmLogin(): Promise<void> {
    return this.client.login.confirm();
  }

  get checks(): ChecksReader {
    return new ChecksReader(this.client);
  }

  thread(number: number): ThreadReader {
    if (!this.#threads.has(number)) this.#threads.set(number, new ThreadReader(this.client, number));
    return this.#threads.get(number)!;
  }

  /** Makes the next read of every thread a fresh one. */
  forgetThreads(): void {
    for (const thread of this.#threads.values()) thread.forget();
  }

  /** Works a value out once for the whole run, however many requests a sweep serves. A failure is not kept. */
  cached<T>(name: string, read: () => Promise<T>): Promise<T> {
    if (!this.#kept.has(name)) {
      this.#kept.set(name, read());
      this.#kept.get(name)!.catch(() => this.#kept.delete(name));
    }
    return this.#kept.get(name) as Promise<T>;
  }

  defaultBranch(): Promise<string> {
    return this.cached(
      "default branch",
      async () =>
        this.knownDefaultBranch ?? (await this.client.octokit.repos.get(this.client.repo)).data.default_branch,
    );
  }

  /**
   * Write access or more. `author_association` is no substitute: it shows private members as outsiders. A failed lookup
   * throws, even a 404, as an outsider on a public repository comes back as `read`.
   */
  isMaintainer(person: Pick<Person, "login" | "bot"> | undefined): Promise<boolean> {
    if (!person || person.bot) return Promise.resolve(false);
    return this.cached(`permission ${person.login.toLowerCase()}`, async () => {
      const { data } = await this.client.octokit.repos.getCollaboratorPermissionLevel({
        ...this.client.repo,
        username: person.login,
      });
      return ["admin", "maintain", "write"].includes(data.permission);
    });
  }

  /** For a bystander, where a login that GitHub no longer knows must not stop the work. Never decides a close. */
  async isKnownMaintainer(person: Pick<Person, "login" | "bot"> | undefined): Promise<boolean> {
    return await tolerate(this.isMaintainer(person), "gone") ?? false;
  }

  labels(): Promise<readonly Label[]> {
    return this.cached("labels", async () => {
      const toLabel = (raw: { name: string; description?: string | null }): Label => ({
        name: raw.name,
        description: raw.description ?? undefined,
      });
      return (await list(this.client, "labels", {}, toLabel, { maxPages: 10 })).items;
    });
  }

  /** The issues routes list pull requests too; they are left out. */
  async issues(query: Query, paging: Paging<Issue>): Promise<Listing<Issue>> {
    const { items, whole } = await list(this.client, "issues", query, toIssue, paging);
    return { items: items.filter((issue) => !issue.isPull), whole };
  }

  /** The issues and pull requests that have changed since then. */
  threadsSince(since: string, maxPages: number): Promise<Listing<Issue>> {
    return list(this.client, "issues", { state: "all", sort: "updated", since }, toIssue, { maxPages });
  }

  pulls(query: Query, paging: Paging<Pull>): Promise<Listing<Pull>> {
    return list(this.client, "pulls", query, (raw: RawPull) => toPull(raw, this.client.connection.repository), paging);
  }

  /** The issues that a workflow has opened as its own, open or not, newest first. */
  async issuesOf(workflow: string): Promise<readonly Issue[]> {
    const creator = this.client.connection.botLogin;
    const isOwn = ({ author, body }: Issue): boolean => {
      const marker = parseMarker(body);
      return sameName(author?.login, creator) && marker?.type === "issue" && marker.workflow === workflow;
    };
    const query = { creator, state: "all", sort: "updated", direction: "desc" };
    const isOpenAndOwn = (issue: Issue): boolean => issue.open && isOwn(issue);
    return (await this.issues(query, { maxPages: 5, until: isOpenAndOwn })).items.filter(isOwn);
  }

  /** The pull requests from one of this repository's branches, newest first. */
  async pullsFrom(branch: string): Promise<readonly Pull[]> {
    const { items } = await this.pulls({ state: "all", head: `${this.client.repo.owner}:${branch}` }, { maxPages: 1 });
    return items.filter((pull) => !pull.fork && pull.branch === branch);
  }

  /** The conversation comments (`issues`) or inline comments (`pulls`) of every thread, last changed first. */
  allComments(kind: "issues" | "pulls", since: string | undefined, maxPages: number): Promise<Listing<Comment>> {
    const query = { sort: "updated", direction: "desc", ...since && { since } };
    return list(
      this.client,
      `${kind}/comments`,
      query,
      (raw: RawComment) => toComment(raw, this.client.connection.botLogin),
      { maxPages },
    );
  }

  /** The events of every thread, newest first. */
  allEvents(paging: Paging<ThreadEvent>): Promise<Listing<ThreadEvent>> {
    const convert = (raw: RawEvent): ThreadEvent => ({ ...toEvent(raw), number: raw.issue?.number ?? 0 });
    return list(this.client, "issues/events", {}, convert, paging);
  }

  /** The newest issues, open and closed. All pages after the first are read at once. */
  history(): Promise<Listing<Issue>> {
    return this.cached("history", async () => {
      const read = async (page: number): Promise<{ issues: Issue[]; link: string }> => {
        const query = { state: "all", sort: "created", direction: "desc", per_page: PAGE_SIZE, page } as const;
        const { data, headers } = await this.client.octokit.issues.listForRepo({ ...this.client.repo, ...query });
        return { issues: data.map(toIssue), link: headers.link ?? "" };
      };
      const pages = [await read(1)];
      if (pages[0].link.includes('rel="next"')) {
        // Without a `last` link, the lowest number seen bounds how many older issues there can be.
        const last = /[?&]page=(\d+)[^>]*>; rel="last"/.exec(pages[0].link)?.[1] ??
          1 + Math.ceil(Math.min(...pages[0].issues.map((issue) => issue.number)) / PAGE_SIZE);
        const { least, most, shareOfRequests } = HISTORY_PAGES;
        const affordable = Math.max(least, Math.floor(shareOfRequests * this.requestsLeft));
        const more = Math.min(Number(last), affordable, most) - 1;
        pages.push(...await Promise.all(Array.from({ length: more }, (_, index) => read(index + 2))));
      }
      const issues = new Map(pages.flatMap((page) => page.issues).map((issue) => [issue.number, issue]));
      return {
        items: [...issues.values()].filter((issue) => !issue.isPull),
        whole: !pages.at(-1)!.link.includes('rel="next"'),
      };
    });
  }

  /** Issues that hold any of the words. If search keeps failing, the run says so and goes on with none. */
  async search(words: readonly string[]): Promise<readonly Issue[]> {
    const { repository } = this.client.connection;
    const fallShort = (report: string): void =>
      this.client.settleFor(message("summary.search_failed", { detail_markdown: detail(report) }));
    // GitHub allows five operators. Without the brackets an OR reaches other repositories, and without
    // `advanced_search` they are taken for text.
    const q = `repo:${repository} is:issue (${words.slice(0, 6).join(" OR ")})`;
    try {
      const { data } = await this.client.octokit.request("GET /search/issues", {
        q,
        advanced_search: "true",
        per_page: 50,
      });
      if (data.incomplete_results) fallShort("GitHub's search timed out, and gave only what it had found by then.");
      const here = `/${repository}`.toLowerCase();
      return data.items.filter(({ repository_url }) => (repository_url ?? here).toLowerCase().endsWith(here))
        .map(toIssue).filter((issue) => !issue.isPull);
    } catch (error) {
      if (!isFault(error, "unsure", "limited", "gone", "refused")) throw error;
      fallShort(error.report);
      return [];
    }
  }

  async #run(runId: string): Promise<{ status: string | null; created_at: string } | undefined> {
    if (!/^\d+$/.test(runId)) return undefined;
    const run = { ...this.client.repo, run_id: Number(runId) };
    return (await tolerate(this.client.octokit.actions.getWorkflowRun(run), "gone", "refused"))?.data;
  }

  /** Whether a workflow run is still under way; `undefined` if GitHub will not say. */
  async isRunning(runId: string): Promise<boolean | undefined> {
    const run = await this.#run(runId);
    return run && run.status !== "completed";
  }

  /**
   * The titles of the same workflow file's other runs that are under way; none if GitHub will not say. A run that an
   * issue or pull request started bears its title.
   */
  async titlesOfOtherRuns(runId: string): Promise<string[]> {
    const query = { ...this.client.repo, status: "in_progress", per_page: PAGE_SIZE } as const;
    const listing = this.client.octokit.actions.listWorkflowRunsForRepo(query);
    const runs = (await tolerate(listing, "gone", "refused", "unsure"))?.data.workflow_runs ?? [];
    const own = runs.find(({ id }) => String(id) === runId);
    return runs.filter((run) => run !== own && run.workflow_id === own?.workflow_id).map((run) => run.display_title);
  }

  /** When a workflow run was asked for, by GitHub's clock. */
  async runStartedAt(runId: string): Promise<string | undefined> {
    return (await this.#run(runId))?.created_at;
  }
}
