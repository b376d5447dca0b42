/** The language of issue search: https://docs.github.com/search-github/searching-on-github/searching-issues-and-pull-requests */

import { invalid } from "../model/refusal.ts";
import type { Thread } from "../model/state.ts";
import { sameName } from "../model/store.ts";

/** How many of the query's alternatives a thread meets. Zero is no match. */
export type Scorer = (thread: Thread) => number;

const OPERATORS = ["AND", "OR", "NOT"];
const QUALIFIER = /^(-?)(repo|is|type|state|label|author|assignee|in|no|reason|created|updated|closed):(.+)$/;

function refuse(message: string): never {
  return invalid("Search", "q", "invalid", message);
}

/** A bare date stands for its whole day, so only as much of the time is compared as was given. */
function isInRange(time: string | null, range: string): boolean {
  const [, operator = "", from, to = from] = range.match(/^([<>]=?)?(\d{4}-\d\d-\d\d[\d:TZ]*|\*)(?:\.\.(.+))?$/) ??
    refuse(`"${range}" is not a recognized date/time format. Please provide an ISO 8601 date/time value.`);
  if (time === null) return false;
  const order = (limit: string): number => limit === "*" ? 0 : time.slice(0, limit.length).localeCompare(limit);
  if (order(from) === 0 && operator) return operator.endsWith("=");
  if (operator) return operator.startsWith("<") === order(from) < 0;
  return order(from) >= 0 && order(to) <= 0;
}

function qualifies(repository: string, thread: Thread, name: string, value: string): boolean {
  const { pull } = thread;
  if (name === "in") return true;
  if (name === "repo") return sameName(value, repository);
  if (name === "label") return value.split(",").some((one) => thread.labels.some((label) => sameName(label, one)));
  if (name === "author") return sameName(thread.author, value.replace(/^app\/(.+)/, "$1[bot]"));
  if (name === "assignee") return thread.assignees.some((login) => sameName(login, value));
  if (name === "no") return !(value === "label" ? thread.labels : thread.assignees).length;
  if (name === "reason") return thread.stateReason === value.replace(" ", "_");
  if (name === "created") return isInRange(thread.createdAt, value);
  if (name === "updated") return isInRange(thread.updatedAt, value);
  if (name === "closed") return isInRange(thread.closedAt, value);
  const kinds = pull ? ["pr", "pull-request", pull.merged ? "merged" : "unmerged"] : ["issue"];
  return [thread.state, thread.locked ? "locked" : "unlocked", ...kinds].includes(value);
}

function spacedWords(text: string): string {
  return ` ${text.toLowerCase().match(/[\p{L}\p{N}_]+/gu)?.join(" ") ?? ""} `;
}

function qualifierIn(token: string): RegExpMatchArray | null {
  return token.startsWith('"') ? null : token.replaceAll('"', "").match(QUALIFIER);
}

function tokenScorer(repository: string, token: string, titleOnly: boolean): Scorer {
  const [, minus, name, value] = qualifierIn(token) ?? [];
  if (name) return (thread) => Number(qualifies(repository, thread, name, value) === !minus);
  const hasBracket = !token.startsWith('"') && /[()]/.test(token);
  const normalize = hasBracket ? (text: string): string => text.toLowerCase() : spacedWords;
  const wanted = normalize(token);
  return ({ title, body }) => Number(normalize(titleOnly ? title : `${title} ${body ?? ""}`).includes(wanted));
}

function allOf(scorers: readonly Scorer[]): Scorer {
  return (thread) => scorers.reduce((score, next) => score && score * next(thread), 1);
}

/** Takes tokens up to a closing bracket or the end. AND, written or implied, binds more tightly than OR. */
function parseAlternatives(tokens: string[], toScorer: (token: string) => Scorer, advanced: boolean): Scorer {
  const parseOne = (): Scorer => {
    const token = tokens.shift() ?? refuse("The search query contains invalid syntax.");
    if (token === "NOT") {
      const negated = parseOne();
      return (thread) => Number(!negated(thread));
    }
    if (!advanced || token !== "(") return toScorer(token);
    const group = parseAlternatives(tokens, toScorer, advanced);
    return tokens.shift() === ")" ? group : refuse("The search query contains invalid syntax.");
  };
  const alternatives: Scorer[][] = [[]];
  while (tokens.length && !(advanced && tokens[0] === ")")) {
    if (tokens[0] === "OR") alternatives.unshift([]);
    if (tokens[0] === "OR" || tokens[0] === "AND") tokens.shift();
    alternatives[0].push(parseOne());
  }
  const scorers = alternatives.map(allOf);
  return (thread) => scorers.reduce((sum, scorer) => sum + scorer(thread), 0);
}

/**
 * Without `advanced`, a bracket is text like any other, and the qualifiers hold for the whole query. With it, a
 * qualifier holds only for its own side of an OR.
 */
export function parseSearch(repository: string, query: string, advanced: boolean): Scorer {
  const tokens: string[] = query.match(advanced ? /[()]|(?:[^\s"()]|"[^"]*")+/g : /(?:[^\s"]|"[^"]*")+/g) ??
    refuse("The search is empty.");
  const terms = tokens.filter((token) => !qualifierIn(token));
  if (terms.filter((term) => OPERATORS.includes(term)).length > 5) {
    refuse("More than five AND / OR / NOT operators were used.");
  }
  if (terms.filter((term) => !OPERATORS.includes(term)).join(" ").length > 256) {
    refuse("The search is longer than 256 characters.");
  }
  const titleOnly = tokens.includes("in:title");
  const toScorer = (token: string): Scorer => tokenScorer(repository, token, titleOnly);
  if (!advanced) return allOf([...tokens.filter(qualifierIn).map(toScorer), parseAlternatives(terms, toScorer, false)]);
  const scorer = parseAlternatives(tokens, toScorer, true);
  return tokens.length ? refuse("The search query contains invalid syntax.") : scorer;
}
