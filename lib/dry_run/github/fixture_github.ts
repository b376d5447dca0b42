/** A GitHub for one repository, on loopback, with a real git origin. The dry run and the end-to-end tests run on it. */

import { answer } from "./api/api.ts";
import { RATE_LIMITS } from "./api/rate_limits.ts";
import type { PullThread, Role, Settings, State, Thread } from "./model/state.ts";
import { Store, timestamp } from "./model/store.ts";
import { createLabel, type NewLabel } from "./model/threads.ts";
import type { Files } from "./origin/fast_import.ts";
import { Origin } from "./origin/origin.ts";
import { type PullActions, pullActions } from "./people/pull_actions.ts";
import { type ReviewActions, reviewActions } from "./people/review_actions.ts";
import { type ThreadActions, threadActions } from "./people/thread_actions.ts";
import { type Triggers, triggers } from "./people/triggers.ts";
import { type Interceptor, type LoggedRequest, roundTrips, Server } from "./server.ts";

export interface FixtureOptions {
  /** The PATH on which git is found. */
  readonly path: string;
  /** The first commit of the default branch. */
  readonly files?: Files;
  /** Anyone else who acts is an outsider. */
  readonly people?: Readonly<Record<string, Role>>;
  readonly teams?: readonly string[];
  readonly labels?: readonly (string | NewLabel)[];
  /** `owner/name`. */
  readonly repository?: string;
  readonly defaultBranch?: string;
  readonly token?: string;
  /** Who the token acts as. */
  readonly botLogin?: string;
  /** Where links for people point: the fixture's own address unless given. */
  readonly serverUrl?: string;
  /** Checkouts reach the origin over HTTP and need the token, in place of a file URL. */
  readonly gitOverHttp?: boolean;
  readonly settings?: Partial<Settings>;
}

export interface FixtureGitHub extends ThreadActions, PullActions, ReviewActions, Triggers, AsyncDisposable {
  /** The root of the REST API. */
  readonly url: string;
  readonly token: string;
  /** `owner/name`. */
  readonly repository: string;
  /** The runner's variables that name this GitHub and its token. */
  readonly env: Readonly<Record<string, string>>;
  readonly state: State;
  readonly settings: Settings;
  readonly origin: Origin;
  readonly originUrl: string;
  /** Every request so far. Empty it to count afresh. */
  readonly requests: LoggedRequest[];
  thread(number: number): Thread;
  pullRequest(number: number): PullThread;
  /** A new shallow clone of the default branch, with no credentials. It is removed on closing. */
  checkout(): Promise<string>;
  /** How many of `requests` were waited for in turn. Set `latencyMs`, so that those sent together overlap. */
  roundTrips(): number;
  /** Returns a function that removes the interceptor. */
  intercept(interceptor: Interceptor): () => void;
  /** Stops the server and removes its folders. */
  close(): Promise<void>;
}

const DEFAULT_SETTINGS: Settings = {
  readOnlyToken: false,
  pullRequestsForbidden: false,
  draftsUnsupported: false,
  reopenRefused: false,
  latencyMs: 0,
  remaining: RATE_LIMITS,
};

function initialState(options: FixtureOptions): State {
  const { repository = "acme/widgets", defaultBranch = "main", botLogin = "github-actions[bot]" } = options;
  const [, owner, name] = repository.match(/^([\w.-]+)\/([\w.-]+)$/) ?? [];
  if (!name) throw new Error(`The fixture's repository must be written owner/name, but is "${repository}".`);
  return {
    owner,
    name,
    defaultBranch,
    botLogin,
    pushedAt: timestamp("2020-01-01"),
    people: { ...options.people },
    teams: [...options.teams ?? []],
    labels: [],
    threads: [],
    runs: {},
  };
}

export async function startFixtureGitHub(options: FixtureOptions): Promise<FixtureGitHub> {
  const { files = {}, labels = [], token = "ghs_fixtureTokenThatOpensNothingReal0000" } = options;
  const state = initialState(options);
  const settings = structuredClone({ ...DEFAULT_SETTINGS, ...options.settings });
  const server = new Server();
  const url = await server.listen();
  const root = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma-github-" }));
  const origin = new Origin(root, options.path, state.defaultBranch);
  const store = new Store(state, settings, origin, { api: url, web: options.serverUrl ?? url });

  // One request at a time, so that each sees the whole of the one before.
  let queue: Promise<unknown> = Promise.resolve();
  server.serve({
    answer: (request) => {
      const reply = queue.then(() => answer(store, token, request));
      queue = reply;
      return reply;
    },
    latencyMs: () => settings.latencyMs,
  });
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    closing ??= server.close().then(() => queue).then(() => Deno.remove(root, { recursive: true }));

  try {
    for (const label of labels) createLabel(store, typeof label === "string" ? { name: label } : label);
    const first = { parents: [], author: state.owner, at: state.pushedAt, message: "Initial commit", files };
    origin.setBranch(state.defaultBranch, await origin.commit(first));
  } catch (error) {
    await close();
    throw error;
  }

  const originUrl = options.gitOverHttp ? `${url}/${store.fullName}.git` : origin.fileUrl;
  return {
    ...threadActions(store),
    ...pullActions(store),
    ...reviewActions(store),
    ...triggers(store),
    url,
    token,
    repository: store.fullName,
    env: {
      GITHUB_TOKEN: token,
      GITHUB_REPOSITORY: store.fullName,
      GITHUB_API_URL: url,
      GITHUB_GRAPHQL_URL: `${url}/graphql`,
      GITHUB_SERVER_URL: store.urls.web,
    },
    state,
    settings,
    origin,
    originUrl,
    requests: server.requests,
    thread: (number) => store.thread(number),
    pullRequest: (number) => store.pull(number),
    checkout: () => origin.checkout(originUrl),
    roundTrips: () => roundTrips(server.requests),
    intercept: (interceptor) => server.intercept(interceptor),
    close,
    [Symbol.asyncDispose]: close,
  };
}
