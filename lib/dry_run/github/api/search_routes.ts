/** Searching issues and pull requests. */

import { issue } from "../shapes/issues.ts";
import { paged, type Routes, sorted } from "./route.ts";
import { parseSearch } from "./search_query.ts";

const MAX_RESULTS = 1000;

export const searchRoutes: Routes = {
  "GET /search/issues": (call) => {
    const { store, query: { q = "", sort, order = "desc", advanced_search } } = call;
    const scoreOf = parseSearch(store.fullName, q, advanced_search === "true");
    const found = store.threads().map((thread) => ({ thread, score: scoreOf(thread) })).filter(({ score }) => score)
      .sort((a, b) => b.score - a.score || b.thread.number - a.thread.number).map(({ thread }) => thread);
    const reachable = (sort ? sorted(found, sort, order) : found).slice(0, MAX_RESULTS);
    const page = paged(call, reachable, (thread) => ({ ...issue(store, thread), score: 1 }));
    const body = { total_count: found.length, incomplete_results: false, search_type: "lexical", items: page.body };
    return { ...page, body };
  },
};
