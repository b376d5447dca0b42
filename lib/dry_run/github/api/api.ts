/** From a request to its reply: the route, and refusals in GitHub's form. */

import { followPushes } from "../model/pulls.ts";
import { notFound, Refusal } from "../model/refusal.ts";
import { sameName, type Store } from "../model/store.ts";
import { checkRoutes, LOG_STORAGE, storedLog } from "./check_routes.ts";
import { commentRoutes } from "./comment_routes.ts";
import { issueRoutes } from "./issue_routes.ts";
import { pullRoutes } from "./pull_routes.ts";
import { reactionRoutes } from "./reaction_routes.ts";
import { repositoryRoutes } from "./repository_routes.ts";
import { reviewRoutes } from "./review_routes.ts";
import { ok, type Reply, type Routes } from "./route.ts";
import { searchRoutes } from "./search_routes.ts";

export const ROUTES: Routes = {
  ...repositoryRoutes,
  ...issueRoutes,
  ...commentRoutes,
  ...pullRoutes,
  ...reviewRoutes,
  ...reactionRoutes,
  ...searchRoutes,
  ...checkRoutes,
};

export interface ApiRequest {
  readonly method: string;
  /** As sent, with its percent escapes. */
  readonly path: string;
  readonly query: Record<string, string>;
  readonly body: unknown;
}

/** Numbers and ids match digits only, which keeps `issues/comments` apart from `issues/{issue_number}`. */
function patternOf(route: string): RegExp {
  const group = (name: string): string => `(?<${name}>${/_(number|id)$/.test(name) ? "\\d+" : "[^/]+"})`;
  return new RegExp(`^${route.replace(/\{(\w+)\}/g, (_, name) => group(name))}$`);
}

export async function answer(store: Store, request: ApiRequest, routes: Routes = ROUTES): Promise<Reply> {
  const { method, path, query, body = {} } = request;
  if (path.startsWith(LOG_STORAGE)) return ok(storedLog(store, path));
  await followPushes(store);
  if (path === "/graphql") {
    const { answerGraphql } = await import("./graphql.ts");
    return ok(await answerGraphql(store, body));
  }
  for (const [route, handle] of Object.entries(routes)) {
    const match = route.startsWith(method) && patternOf(route).exec(`${method} ${path}`);
    if (!match) continue;
    const params = Object.fromEntries(
      Object.entries(match.groups ?? {}).map(([name, value]) => [name, decodeURIComponent(value)]),
    );
    if (params.owner && !sameName(`${params.owner}/${params.repo}`, store.fullName)) notFound();
    return handle({ store, path, params, query, body });
  }
  return notFound();
}

export function refusalReply(error: unknown): Reply {
  if (!(error instanceof Refusal)) return { status: 500, body: { message: `The fixture GitHub failed: ${error}` } };
  const { status, message, errors } = error;
  const body = { message, errors, documentation_url: "https://docs.github.com/rest", status: String(status) };
  return { status, body };
}
