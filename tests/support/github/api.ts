/** What stands before GitHub's routes: the token, the rate limits, and git over HTTP. */

import { answer, refusalReply } from "../../../lib/dry_run/github/api/api.ts";
import { LOG_STORAGE } from "../../../lib/dry_run/github/api/check_routes.ts";
import { ok, type Reply, type Routes } from "../../../lib/dry_run/github/api/route.ts";
import { Refusal } from "../../../lib/dry_run/github/model/refusal.ts";
import type { Store } from "../../../lib/dry_run/github/model/store.ts";
import { rateLimitHeaders, type Resource } from "./rate_limits.ts";
import type { LoggedRequest } from "./server.ts";
import type { Settings } from "./settings.ts";
import { answerGit } from "./smart_http.ts";

interface Api {
  readonly store: Store;
  readonly settings: Settings;
  readonly routes: Routes;
  readonly token: string;
}

function resourceOf({ kind, path }: LoggedRequest): Resource {
  if (kind === "graphql") return "graphql";
  return path.startsWith("/search/") ? "search" : "core";
}

async function answerWithinLimits({ store, settings, routes }: Api, request: LoggedRequest): Promise<Reply> {
  const resource = resourceOf(request);
  if (request.path !== "/rate_limit") {
    if (settings.remaining[resource] <= 0) throw new Refusal(403, "API rate limit exceeded for installation.");
    settings.remaining[resource]--;
  }
  if (typeof request.body === "string") throw new Refusal(400, "Problems parsing JSON");
  if (request.kind === "graphql" && request.writes && settings.readOnlyToken) {
    const [, mutation] = Object(request.body).query.match(/\{\s*(\w+)/);
    const error = { type: "FORBIDDEN", path: [mutation], message: "Resource not accessible by integration" };
    return ok({ data: { [mutation]: null }, errors: [error] });
  }
  return await answer(store, request, routes);
}

export async function answerStrictly(api: Api, request: LoggedRequest): Promise<Reply> {
  const { store, settings, token } = api;
  if (request.kind === "git") return await answerGit(store, settings, token, request).catch(refusalReply);
  if (request.path.startsWith(LOG_STORAGE)) return await answer(store, request).catch(refusalReply);
  if (request.headers.authorization?.match(/^(?:bearer|token) (.+)$/i)?.[1] !== token) {
    return refusalReply(new Refusal(401, "Bad credentials"));
  }
  const reply = await answerWithinLimits(api, request).catch(refusalReply);
  const date = new Date(store.now()).toUTCString();
  return { ...reply, headers: { ...reply.headers, ...rateLimitHeaders(store, settings, resourceOf(request)), date } };
}
