/** Reads about one issue or pull request. Each is made once, until `forget`. */

import { type Client, isFault, tolerate } from "./client.ts";
import {
  type Comment,
  type Issue,
  type IssueEvent,
  type Pull,
  type RawComment,
  type RawUser,
  type Review,
  sameName,
  toComment,
  toEvent,
  toIssue,
  toPull,
  toReview,
} from "./model.ts";
import { list } from "./paging.ts";

export interface ChangedFile {
  readonly path: string;
  readonly oldPath?: string;
}

export interface ReviewThread {
  readonly id: string;
  readonly resolved: boolean;
  readonly firstComment: number;
}

const LINKED_ISSUES = `query($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $number) {
    closingIssuesReferences(first: 50) { nodes { number repository { nameWithOwner } } }
  } }
}`;

type IdField = "fullDatabaseId" | "databaseId";

const reviewThreadsQuery = (idField: IdField): string =>
  `query($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $number) {
    reviewThreads(first: 100, after: $after) {
      pageInfo { hasNextPage endCursor }
      nodes { id isResolved comments(first: 1) { nodes { ${idField} } } }
    }
  } }
}`;

const PULL_BODIES = `query($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $number) {
    userContentEdits(first: 100) { nodes { diff } }
  } }
}`;

const RESOLVERS = `query($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $number) {
    reviewThreads(first: 100) { nodes { id resolvedBy { login } } }
  } }
}`;

type ThreadField = "issue" | "pullRequest";

const REVIEW_EDITS = `query($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $number) {
    reviews(last: 100) { nodes { fullDatabaseId lastEditedAt } }
  } }
}`;

const editsQuery = (field: ThreadField): string =>
  `query($owner: String!, $repo: String!, $number: Int!) {
  repository(owner: $owner, name: $repo) { ${field}(number: $number) {
    lastEditedAt userContentEdits(first: 100) { nodes { editedAt diff } }
  } }
}`;

type Nodes<T> = { nodes: (T | null)[] | null } | null;
type InPull<T> = { repository: { pullRequest: T | null } | null };

function nodesOf<T>(connection: Nodes<T> | undefined): T[] {
  return (connection?.nodes ?? []).filter((node) => node !== null);
}

export class ThreadReader {
  readonly #known = new Map<string, Promise<unknown>>();

  /** The issue or pull request as it was last read, which `forget` leaves alone. */
  lastSeen: Issue | undefined;

  constructor(private readonly client: Client, readonly number: number) {}

  forget(): void {
    this.#known.clear();
  }

  #seen<T extends Issue>(thread: T | undefined): T | undefined {
    this.lastSeen = thread ?? this.lastSeen;
    return thread;
  }

  #once<T>(name: string, read: () => Promise<T>): Promise<T> {
    if (!this.#known.has(name)) this.#known.set(name, read());
    return this.#known.get(name) as Promise<T>;
  }

  #list<Raw, T>(kind: "issues" | "pulls", what: string, convert: (raw: Raw) => T): Promise<readonly T[]> {
    const path = `${kind}/${this.number}/${what}`;
    return this.#once(path, async () => (await list(this.client, path, {}, convert)).items);
  }

  #query<T>(query: string, more: Record<string, unknown> = {}): Promise<T> {
    return this.client.graphql<T>(query, { ...this.client.repo, number: this.number, ...more });
  }

  /** `undefined` if it was deleted or transferred, or never existed. */
  issue(): Promise<Issue | undefined> {
    return this.#once("issue", async () => {
      const answer = await tolerate(
        this.client.octokit.issues.get({ ...this.client.repo, issue_number: this.number }),
        "gone",
      );
      return this.#seen(answer && toIssue(answer.data));
    });
  }

  pull(): Promise<Pull | undefined> {
    return this.#once("pull", async () => {
      const answer = await tolerate(
        this.client.octokit.pulls.get({ ...this.client.repo, pull_number: this.number }),
        "gone",
      );
      return this.#seen(answer && toPull(answer.data, this.client.connection.repository));
    });
  }

  comments(): Promise<readonly Comment[]> {
    return this.#list(
      "issues",
      "comments",
      (raw: RawComment) => toComment(raw, this.client.connection.botLogin, this.number),
    );
  }

  inlineComments(): Promise<readonly Comment[]> {
    return this.#list(
      "pulls",
      "comments",
      (raw: RawComment) => toComment(raw, this.client.connection.botLogin, this.number),
    );
  }

  reviews(): Promise<readonly Review[]> {
    return this.#list(
      "pulls",
      "reviews",
      (raw: RawComment) => toReview(raw, this.client.connection.botLogin, this.number),
    );
  }

  /** The description and the comments as GitHub renders them, with addresses for images that are signed for minutes. */
  renderedBodies(): Promise<readonly string[]> {
    return this.#once("rendered", async () => {
      const { octokit, repo } = this.client;
      const mediaType = { format: "full" };
      const { data: thread } = await octokit.issues.get({ ...repo, issue_number: this.number, mediaType });
      const paths = [`issues/${this.number}/comments`];
      if (thread.pull_request) paths.push(`pulls/${this.number}/comments`, `pulls/${this.number}/reviews`);
      const htmlOf = ({ body_html }: { body_html?: string }): string => body_html ?? "";
      const lists = await Promise.all(paths.map((path) => list(this.client, path, {}, htmlOf, { format: "full" })));
      return [htmlOf(thread), ...lists.flatMap(({ items }) => items)];
    });
  }

  /** Whether Ozma's 👀 is on the comment, or else on the issue or pull request itself. */
  wasLookedAt(comment?: Comment): Promise<boolean> {
    const path = comment ? `${comment.inline ? "pulls" : "issues"}/comments/${comment.id}` : `issues/${this.number}`;
    return this.#once(`${path}/reactions`, async () => {
      const loginOf = ({ user }: { user?: RawUser }): string | undefined => user?.login;
      const found = await tolerate(list(this.client, `${path}/reactions`, { content: "eyes" }, loginOf), "gone");
      return found?.items.some((login) => sameName(login, this.client.connection.botLogin)) ?? false;
    });
  }

  /** Oldest first. */
  events(): Promise<readonly IssueEvent[]> {
    return this.#list("issues", "events", toEvent);
  }

  /** GitHub lists at most 3,000. */
  files(): Promise<readonly ChangedFile[]> {
    return this.#list(
      "pulls",
      "files",
      (raw: { filename: string; previous_filename?: string }) => ({
        path: raw.filename,
        oldPath: raw.previous_filename,
      }),
    );
  }

  /** This repository's issues that GitHub itself links to the pull request, by keyword or in the sidebar. */
  linkedIssues(): Promise<readonly number[]> {
    return this.#once("linked", async () => {
      type Linked = { closingIssuesReferences: Nodes<{ number: number; repository: { nameWithOwner: string } }> };
      const { repository } = await this.#query<InPull<Linked>>(LINKED_ISSUES);
      return nodesOf(repository?.pullRequest?.closingIssuesReferences)
        .filter((issue) => sameName(issue.repository.nameWithOwner, this.client.connection.repository))
        .map((issue) => issue.number);
    });
  }

  /** The revisions of a pull request's description, if it was ever edited; `undefined` where the server does not say. */
  pullBodies(): Promise<readonly string[] | undefined> {
    return this.#once("pull bodies", async () => {
      type History = InPull<{ userContentEdits?: Nodes<{ diff: string | null }> }>;
      const answer = await this.#query<History>(PULL_BODIES).catch((error) => {
        if (!isFault(error, "unsure", "refused") || !error.report.includes("userContentEdits")) throw error;
      });
      const edits = answer?.repository?.pullRequest?.userContentEdits;
      return edits ? nodesOf(edits).flatMap(({ diff }) => diff ?? []) : undefined;
    });
  }

  /** `databaseId` is deprecated, as comments' ids have outgrown 32 bits, but an older server has nothing else. */
  reviewThreads(): Promise<readonly ReviewThread[]> {
    return this.#once("threads", async () => {
      const threads = await this.#threadsBy("fullDatabaseId").catch((error) => {
        if (!isFault(error, "unsure", "refused") || !error.report.includes("fullDatabaseId")) throw error;
      });
      return threads?.every(({ firstComment }) => firstComment) ? threads : await this.#threadsBy("databaseId");
    });
  }

  /** Who resolved each of the first 100 threads, by its `id`. Empty where the server does not say. */
  async resolvers(): Promise<ReadonlyMap<string, string>> {
    type Threads = { reviewThreads: Nodes<{ id: string; resolvedBy?: { login: string } | null }> };
    const answer = await this.#query<InPull<Threads>>(RESOLVERS).catch((error) => {
      if (!isFault(error, "unsure", "refused") || !error.report.includes("resolvedBy")) throw error;
    });
    const threads = nodesOf(answer?.repository?.pullRequest?.reviewThreads);
    return new Map(threads.flatMap(({ id, resolvedBy }) => resolvedBy ? [[id, resolvedBy.login]] : []));
  }

  async #threadsBy(idField: IdField): Promise<ReviewThread[]> {
    type Page = Nodes<{ id: string; isResolved: boolean; comments: Nodes<Record<IdField, string | number | null>> }> & {
      pageInfo: { hasNextPage: boolean; endCursor: string | null };
    };
    const threads: ReviewThread[] = [];
    let after: string | null = null;
    do {
      const answer: InPull<{ reviewThreads: Page }> = await this.#query(reviewThreadsQuery(idField), { after });
      const page: Page | undefined = answer.repository?.pullRequest?.reviewThreads;
      for (const { id, isResolved, comments } of nodesOf(page)) {
        threads.push({ id, resolved: isResolved, firstComment: Number(nodesOf(comments)[0]?.[idField] ?? 0) });
      }
      after = page?.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
    } while (after && threads.length < 3000);
    return threads;
  }

  /** When each review was last edited, which REST does not say. Empty if GitHub will not say either. */
  async reviewEdits(): Promise<Map<number, string>> {
    type Edits = { reviews: Nodes<{ fullDatabaseId: string; lastEditedAt: string | null }> };
    const answer = await tolerate(this.#query<InPull<Edits>>(REVIEW_EDITS), "unsure", "refused", "gone");
    return new Map(
      nodesOf(answer?.repository?.pullRequest?.reviews).flatMap(({ fullDatabaseId, lastEditedAt }) =>
        lastEditedAt ? [[Number(fullDatabaseId), lastEditedAt]] : []
      ),
    );
  }

  /** The body as it stood at a time, or `undefined` if that revision was deleted from the history. */
  async bodyAt(time: string, current: string, field: ThreadField = "issue"): Promise<string | undefined> {
    type History = { lastEditedAt: string | null; userContentEdits: Nodes<{ editedAt: string; diff: string | null }> };
    type Answer = { repository: Record<ThreadField, History | null> | null };
    const history = (await this.#query<Answer>(editsQuery(field))).repository?.[field];
    if (!history?.lastEditedAt || Date.parse(history.lastEditedAt) <= Date.parse(time)) return current;
    // Despite its name, `diff` is the whole body after the edit.
    return nodesOf(history.userContentEdits)
      .filter((edit) => Date.parse(edit.editedAt) <= Date.parse(time))
      .sort((a, b) => Date.parse(b.editedAt) - Date.parse(a.editedAt))[0]?.diff ?? undefined;
  }
}
