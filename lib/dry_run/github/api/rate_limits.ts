/** The allowances of a workflow's own token. */

import type { Settings } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { ok, type Routes } from "./route.ts";

export type Resource = keyof Settings["remaining"];

export const RATE_LIMITS: Readonly<Settings["remaining"]> = { core: 1000, search: 30, graphql: 1000 };

function allowance(store: Store, resource: Resource): Record<string, number> {
  const remaining = store.settings.remaining[resource];
  const limit = Math.max(RATE_LIMITS[resource], remaining);
  const reset = Math.floor(store.now() / 1000) + (resource === "search" ? 60 : 3600);
  return { limit, remaining, used: limit - remaining, reset };
}

export function rateLimitHeaders(store: Store, resource: Resource): Record<string, string> {
  const values = Object.entries({ ...allowance(store, resource), resource });
  return Object.fromEntries(values.map(([name, value]) => [`x-ratelimit-${name}`, String(value)]));
}

export const rateLimitRoutes: Routes = {
  "GET /rate_limit": ({ store }) => {
    const [core, search, graphql] = (["core", "search", "graphql"] as const).map((name) => allowance(store, name));
    return ok({ rate: core, resources: { core, search, graphql } });
  },
};
