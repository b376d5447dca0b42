/** Searching issues: whole words and quoted phrases in the title and body, joined by OR, and a few qualifiers. */

import { invalid } from "../model/refusal.ts";
import type { Thread } from "../model/state.ts";
import { sameName, type Store } from "../model/store.ts";
import { issue } from "../shapes/issues.ts";
import { paged, type Routes, sorted } from "./route.ts";

const QUALIFIER = /^(repo|is|type|state|label|author|in):(.+)$/;

function refuse(message: string): never {
  return invalid("Search", "q", "invalid", message);
}

function qualifies(store: Store, thread: Thread, name: string, value: string): boolean {
  if (name === "repo") return sameName(value, store.fullName);
  if (name === "label") return thread.labels.some((label) => sameName(label, value));
  if (name === "author") return sameName(thread.author, value);
  return name === "in" || [thread.state, ...(thread.pull ? ["pr", "pull-request"] : ["issue"])].includes(value);
}

function spacedWords(text: string): string {
  return ` ${text.toLowerCase().match(/[\p{L}\p{N}_]+/gu)?.join(" ") ?? ""} `;
}

function search(store: Store, query: string): { thread: Thread; score: number }[] {
  const tokens = query.match(/(?:[^\s"()]|"[^"]*")+/g) ?? refuse("The search is empty.");
  const qualifiers = tokens.flatMap((token) => [token.replaceAll('"', "").match(QUALIFIER)].filter((match) => !!match));
  const terms = tokens.filter((token) => !QUALIFIER.test(token.replaceAll('"', "")));
  if (terms.filter((term) => ["AND", "OR", "NOT"].includes(term)).length > 5) {
    refuse("More than five AND / OR / NOT operators were used.");
  }
  if (terms.join(" ").length > 256) refuse("The search is longer than 256 characters.");
  const alternatives: string[][] = [[]];
  for (const term of terms) {
    if (term === "OR") alternatives.unshift([]);
    else if (term !== "AND") alternatives[0].push(spacedWords(term));
  }
  const titleOnly = tokens.includes("in:title");
  return store.threads().flatMap((thread) => {
    if (!qualifiers.every(([, name, value]) => qualifies(store, thread, name, value))) return [];
    const text = spacedWords(titleOnly ? thread.title : `${thread.title} ${thread.body ?? ""}`);
    const score = alternatives.filter((words) => words.every((word) => text.includes(word))).length;
    return score ? [{ thread, score }] : [];
  });
}

export const searchRoutes: Routes = {
  "GET /search/issues": (call) => {
    const { store, query: { q = "", sort, order = "desc" } } = call;
    const found = search(store, q).sort((a, b) => b.score - a.score || b.thread.number - a.thread.number)
      .map(({ thread }) => thread);
    const reachable = (sort ? sorted(found, sort, order) : found).slice(0, 1000);
    const page = paged(call, reachable, (thread) => ({ ...issue(store, thread), score: 1 }));
    const body = { total_count: found.length, incomplete_results: false, search_type: "lexical", items: page.body };
    return { ...page, body };
  },
};
