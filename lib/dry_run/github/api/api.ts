/** From a request to its reply: the token, the rate limit, the route, and refusals in GitHub's form. */

import { followPushes } from "../model/pulls.ts";
import { notFound, Refusal } from "../model/refusal.ts";
import { sameName, type Store } from "../model/store.ts";
import type { LoggedRequest, Reply } from "../server.ts";
import { commentRoutes } from "./comment_routes.ts";
import { issueRoutes } from "./issue_routes.ts";
import { pullRoutes } from "./pull_routes.ts";
import { rateLimitHeaders, rateLimitRoutes, type Resource } from "./rate_limits.ts";
import { repositoryRoutes } from "./repository_routes.ts";
import { reviewRoutes } from "./review_routes.ts";
import { ok, type Routes } from "./route.ts";
import { searchRoutes } from "./search_routes.ts";
import { answerGit } from "./smart_http.ts";

export const ROUTES: Routes = {
  ...repositoryRoutes,
  ...issueRoutes,
  ...commentRoutes,
  ...pullRoutes,
  ...reviewRoutes,
  ...searchRoutes,
  ...rateLimitRoutes,
};

// Numbers and ids match digits only, which keeps `issues/comments` apart from `issues/{issue_number}`.
const MATCHERS = Object.entries(ROUTES).map(([route, handle]) => ({
  handle,
  pattern: new RegExp(
    `^${route.replace(/\{(\w+)\}/g, (_, name) => `(?<${name}>${/_(number|id)$/.test(name) ? "\\d+" : "[^/]+"})`)}$`,
  ),
}));

function answerRest(store: Store, { method, path, query, body = {}, writes }: LoggedRequest): Reply | Promise<Reply> {
  for (const { pattern, handle } of MATCHERS) {
    const match = pattern.exec(`${method} ${path}`);
    if (!match) continue;
    const params = Object.fromEntries(
      Object.entries(match.groups ?? {}).map(([name, value]) => [name, decodeURIComponent(value)]),
    );
    if (params.owner && !sameName(`${params.owner}/${params.repo}`, store.fullName)) notFound();
    if (writes && store.settings.readOnlyToken) throw new Refusal(403, "Resource not accessible by integration");
    return handle({ store, path, params, query, body });
  }
  return notFound();
}

async function dispatch(store: Store, request: LoggedRequest, resource: Resource): Promise<Reply> {
  if (request.path !== "/rate_limit") {
    if (store.settings.remaining[resource] <= 0) throw new Refusal(403, "API rate limit exceeded for installation.");
    store.settings.remaining[resource]--;
  }
  if (typeof request.body === "string") throw new Refusal(400, "Problems parsing JSON");
  await followPushes(store);
  if (request.kind === "rest") return answerRest(store, request);
  const { answerGraphql } = await import("./graphql.ts");
  return ok(await answerGraphql(store, request.body ?? {}));
}

function refusalReply(error: unknown, request: LoggedRequest): Reply {
  if (!(error instanceof Refusal)) return { status: 500, body: { message: `The fixture GitHub failed: ${error}` } };
  const { status, message, errors, location } = error;
  const body = { message, errors, documentation_url: "https://docs.github.com/rest", status: String(status) };
  if (!location) return { status, body };
  // A client would turn a write into a GET after a 301.
  return { status: request.writes ? 307 : status, headers: { location }, body: { message, url: location } };
}

export async function answer(store: Store, token: string, request: LoggedRequest): Promise<Reply> {
  const refuse = (error: unknown): Reply => refusalReply(error, request);
  if (request.kind === "git") return await answerGit(store, token, request).catch(refuse);
  if (request.headers.authorization?.match(/^(?:bearer|token) (.+)$/i)?.[1] !== token) {
    return refuse(new Refusal(401, "Bad credentials"));
  }
  const resource = request.kind === "graphql" ? "graphql" : request.path.startsWith("/search/") ? "search" : "core";
  const reply = await dispatch(store, request, resource).catch(refuse);
  const date = new Date(store.now()).toUTCString();
  return { ...reply, headers: { ...reply.headers, ...rateLimitHeaders(store, resource), date } };
}
