/** The dry run's fixture GitHub, with what only tests need: a log of requests, faults, switches and git over HTTP. */

import { createStore, type FixtureOptions as RepositoryOptions } from "../../../lib/dry_run/github/create_store.ts";
import type { Store } from "../../../lib/dry_run/github/model/store.ts";
import type { NewLabel } from "../../../lib/dry_run/github/model/threads.ts";
import { answerStrictly } from "./api.ts";
import { TestOrigin } from "./origin.ts";
import * as people from "./people.ts";
import { testRoutes, type WorkflowRun } from "./routes.ts";
import { type Interceptor, roundTrips, Server } from "./server.ts";
import { DEFAULT_SETTINGS, type Settings } from "./settings.ts";

export interface FixtureOptions extends Partial<Omit<RepositoryOptions, "labels">> {
  /** The PATH on which git is found. */
  readonly path: string;
  readonly labels?: readonly (string | NewLabel)[];
  readonly token?: string;
  /** Who the token acts as. */
  readonly botLogin?: string;
  /** Where links for people point: the fixture's own address unless given. */
  readonly serverUrl?: string;
  /** Checkouts reach the origin over HTTP and need the token, in place of a file URL. */
  readonly gitOverHttp?: boolean;
  readonly settings?: Partial<Settings>;
}

type WithoutStore<Action> = Action extends (store: Store, ...rest: infer Rest) => infer Result
  ? (...rest: Rest) => Result
  : never;

function peopleOn(store: Store) {
  const bound = Object.entries(people).map(([name, action]) => [name, (given: never) => action(store, given)]);
  return Object.fromEntries(bound) as { [Name in keyof typeof people]: WithoutStore<typeof people[Name]> };
}

export async function startFixtureGitHub(options: FixtureOptions) {
  const { repository = "acme/widgets", token = "ghs_fixtureTokenThatOpensNothingReal0000" } = options;
  const labels = options.labels?.map((label) => typeof label === "string" ? { name: label } : label);
  const settings = structuredClone({ ...DEFAULT_SETTINGS, ...options.settings });
  const server = new Server();
  const url = await server.listen();
  const root = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma-github-" }));
  const origin = new TestOrigin(root, options.path, options.defaultBranch ?? "main");

  let queue: Promise<unknown> = Promise.resolve();
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    closing ??= server.close().then(() => queue).then(() => Deno.remove(root, { recursive: true }));

  const urls = { api: url, web: options.serverUrl ?? url };
  const store = await createStore({ ...options, repository, labels }, origin, urls).catch(async (error) => {
    await close();
    throw error;
  });
  const runs: Record<string, WorkflowRun> = {};
  const state = Object.assign(store.state, { runs, botLogin: options.botLogin ?? store.state.botLogin });
  const api = { store, settings, token, routes: testRoutes(settings, runs) };

  // One request at a time, so that each sees the whole of the one before.
  server.serve({
    answer: (request) => {
      const reply = queue.then(() => answerStrictly(api, request));
      queue = reply;
      return reply;
    },
    latencyMs: () => settings.latencyMs,
  });

  const originUrl = options.gitOverHttp ? `${url}/${repository}.git` : origin.fileUrl;
  return {
    ...peopleOn(store),
    url,
    token,
    repository,
    /** The runner's variables that name this GitHub and its token. */
    env: {
      GITHUB_TOKEN: token,
      GITHUB_REPOSITORY: repository,
      GITHUB_API_URL: url,
      GITHUB_GRAPHQL_URL: `${url}/graphql`,
      GITHUB_SERVER_URL: urls.web,
    },
    state,
    settings,
    origin,
    originUrl,
    /** Every request so far. Empty it to count afresh. */
    requests: server.requests,
    thread: (number: number) => store.thread(number),
    pullRequest: (number: number) => store.pull(number),
    /** A new shallow clone of the default branch, with no credentials. It is removed on closing. */
    checkout: () => origin.checkout(originUrl),
    /** How many of `requests` were waited for in turn. Set `latencyMs`, so that those sent together overlap. */
    roundTrips: () => roundTrips(server.requests),
    /** Returns a function that removes the interceptor. */
    intercept: (interceptor: Interceptor) => server.intercept(interceptor),
    close,
    [Symbol.asyncDispose]: close,
  };
}
