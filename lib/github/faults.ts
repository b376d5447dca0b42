/** What went wrong with a request, as an error that names the fix. */

import { Failure } from "../stops.ts";
import { detail, type Message, message } from "../wording.ts";

/** `unsure`: no clear answer came, so a write may or may not have been stored. `refused`: GitHub said no. */
export type Fault = "unsure" | "limited" | "gone" | "refused" | "token";

export type Headers = Record<string, string | number | undefined>;

export class GitHubError extends Failure {
  override readonly name = "GitHubError";

  constructor(readonly fault: Fault, readonly status: number, readonly report: string, reason: Message) {
    super(reason);
  }
}

/** GitHub's answer to a request that failed. The status is 0 if none came. */
export interface Refusal {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
}

const LIMIT_WORDS = /rate limit|submitted too quickly|"code":"abuse"|abuse detection/i;

function faultOf({ status, headers, text }: Refusal): Fault {
  const hasLimitHeaders = headers["retry-after"] !== undefined || headers["x-ratelimit-remaining"] === "0";
  if (status === 429 || (status === 403 && hasLimitHeaders)) return "limited";
  if ([200, 403, 422].includes(status) && LIMIT_WORDS.test(text)) return "limited";
  if (status === 401) return "token";
  if (status === 404 || status === 410 || (status >= 300 && status < 400)) return "gone";
  return status >= 400 && status < 500 ? "refused" : "unsure";
}

function permissionFor(route: string): string {
  const level = route.startsWith("GET") ? "read" : "write";
  // A pull request's conversation is served by the issues routes, but needs the other permission.
  return /\/(pulls|graphql)\b/.test(route) ? `pull-requests: ${level}` : `issues: ${level}, pull-requests: ${level}`;
}

export function classify(route: string, refusal: Refusal): GitHubError {
  const { status, text } = refusal;
  const fault = faultOf(refusal);
  const report = `${route}: ${status || "no answer"} ${text.slice(0, 500)}`;
  const values = { detail_markdown: detail(report) };
  const error = (reason: Message): GitHubError => new GitHubError(fault, status, report, reason);
  if (fault === "limited") return error(message("errors.rate_limit", values));
  if (fault === "token") return error(message("errors.token", values));
  if (status === 403) return error(message("errors.permission", { ...values, permission: permissionFor(route) }));
  return error(message("errors.github", values));
}

interface GraphqlBody {
  data?: unknown;
  errors?: { type?: string; message: string; path?: unknown[] }[];
}

/** GraphQL refuses inside a 200. This gives the refusal the status that REST would, if it has one. */
export function graphqlRefusal(body: GraphqlBody | undefined, headers: Headers): Refusal | undefined {
  // A node that the token may not see, such as another repository's issue, is null beside an error of its own.
  const problem = body?.errors?.find(({ type, path }) => type !== "FORBIDDEN" || path?.at(-2) !== "nodes");
  if (!problem) return body?.data ? undefined : { status: 200, headers, text: "The answer holds no data." };
  const { type = "", message: text } = problem;
  const isUnknownField = /doesn't exist on type|cannot query field/i.test(text);
  const status = { NOT_FOUND: 404, FORBIDDEN: 403, UNPROCESSABLE: 422 }[type] ?? (isUnknownField ? 400 : 200);
  return { status, headers, text: type === "RATE_LIMITED" ? `Rate limit: ${text}` : text };
}

/** How often a request is sent before this answer is believed. */
export function attemptsFor({ fault, status, report }: GitHubError): number {
  const isDeletedOrMoved = fault === "gone" && status !== 404;
  if (isDeletedOrMoved) return 1;
  // For a moment after a push, GitHub may not know the branch.
  const isBranchUnknown = status === 422 && /"field":"head"/.test(report) && /"code":"invalid"/.test(report);
  // GitHub can deny what it has only just stored, and now and then refuses a good token or a valid request.
  return fault === "unsure" || fault === "limited" || isBranchUnknown ? 3 : 2;
}

export const MINUTE_MS = 60_000;

/** How long GitHub wants to be left alone after a limit, if it says. */
export function askedWaitMs({ status, headers, text }: Refusal): number | undefined {
  if (headers["retry-after"] !== undefined) return Number(headers["retry-after"]) * 1000 || 0;
  if (headers["x-ratelimit-remaining"] === "0") {
    return Math.max(0, Number(headers["x-ratelimit-reset"]) * 1000 - Date.now()) || 0;
  }
  return status === 403 || status === 429 || /secondary/i.test(text) ? MINUTE_MS : undefined;
}
