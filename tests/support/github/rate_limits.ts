/** The allowances of a workflow's own token. */

import type { Store } from "../../../lib/dry_run/github/model/store.ts";
import { DEFAULT_SETTINGS, type Settings } from "./settings.ts";

export type Resource = keyof Settings["remaining"];

export function allowance(store: Store, settings: Settings, resource: Resource): Record<string, number> {
  const remaining = settings.remaining[resource];
  const limit = Math.max(DEFAULT_SETTINGS.remaining[resource], remaining);
  const reset = Math.floor(store.now() / 1000) + (resource === "search" ? 60 : 3600);
  return { limit, remaining, used: limit - remaining, reset };
}

export function rateLimitHeaders(store: Store, settings: Settings, resource: Resource): Record<string, string> {
  const values = Object.entries({ ...allowance(store, settings, resource), resource });
  return Object.fromEntries(values.map(([name, value]) => [`x-ratelimit-${name}`, String(value)]));
}
