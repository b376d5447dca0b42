/** Whether a pull request is let through: what enforcement decides, and review and the sweep go by. */

import * as z from "zod";
import { memoryReader } from "../engine/memory.ts";
import type { Request } from "../engine/request.ts";
import type { Context, RunInfo } from "../engine/workflow.ts";
import type { Marker } from "../github/marker.ts";
import type { Issue, Pull } from "../github/model.ts";
import { namedNumbers } from "./associations.ts";
import { automaticReviewKey } from "./triggers.ts";

export const enforceMemory = memoryReader({
  /** The issue that the agent matched, or 0 for a miss. */
  matched: z.number(),
  /** A digest of what the agent was shown when it missed. */
  shown: z.string(),
  /** The agent's reason for its verdict. */
  rationale: z.string(),
  /** Whether Ozma closed the pull request. */
  closed: z.boolean(),
});
export type EnforceMemory = ReturnType<typeof enforceMemory>;

/** What enforcement's comment says. Its marker stores this as the request's key, up to any colon. */
const RULINGS = ["lifted", "matched", "closed", "warned", "reopen refused"] as const;
export type Ruling = (typeof RULINGS)[number];

export function rulingKey(ruling: Ruling, grounds?: string | number): string {
  return grounds === undefined ? ruling : `${ruling}:${grounds}`;
}

export function rulingOf(marker: Marker | undefined): Ruling | undefined {
  return RULINGS.find((ruling) => ruling === marker?.request?.split(":")[0]);
}

export const isLetThrough = (marker?: Marker): boolean =>
  rulingOf(marker) === "lifted" || rulingOf(marker) === "matched";
export const isRefusal = (marker?: Marker): boolean => rulingOf(marker) === "closed" || rulingOf(marker) === "warned";

export function isEnforced({ config }: RunInfo): boolean {
  return config.enforce.mode !== "off" && !config.disabled_workflows.includes("enforce");
}

export const isAutomaticReview = ({ request }: Marker): boolean => request?.startsWith(automaticReviewKey("")) ?? false;

/** The sweep's request for a pull request's review. */
export function reviewRequest({ number, author, head }: Pull, cause: Request["cause"]): Request {
  return { workflow: "review", key: automaticReviewKey(head), number, author, head, cause, swept: true };
}

export async function readyIssues({ github, config }: Context): Promise<readonly Issue[]> {
  const lists = config.labels.ready_to_implement
    .map((labels) => github.issues({ state: "open", labels, sort: "updated" }, { maxPages: 1 }));
  return (await Promise.all(lists)).flatMap(({ items }) => items);
}

export function cachedReadyIssues(context: Context): Promise<readonly Issue[]> {
  return context.github.cached("ready issues", () => readyIssues(context));
}

export async function changedPaths({ github }: Context, pull: Pull): Promise<string[]> {
  return (await github.thread(pull.number).files()).flatMap(({ path, oldPath }) => oldPath ? [path, oldPath] : [path]);
}

/** Whether it needs no issue, or names a ready one. The cheapest reads come first, for the sweep's sake. */
export async function isPlainlyAllowed(context: Context, pull: Pull, ready = cachedReadyIssues): Promise<boolean> {
  const thread = context.github.thread(pull.number);
  const namesReady = async (...more: [paths?: string[], linked?: readonly number[]]): Promise<boolean> => {
    const named = namedNumbers(context, pull, ...more);
    return named.length > 0 && (await ready(context)).some(({ number }) => named.includes(number));
  };
  if (pull.author?.bot || await context.github.isMaintainer(pull.author) || await namesReady()) return true;
  const paths = await changedPaths(context, pull);
  const seenAll = (await thread.files()).length >= pull.changedFiles;
  if (seenAll && paths.length > 0 && paths.every((path) => /\.(md|markdown)$/i.test(path))) return true;
  return await namesReady(paths) || await namesReady(paths, await thread.linkedIssues());
}

export async function wasReopenedByMaintainer(
  { github }: Context,
  { number, reopened, by }: Pick<Request, "number" | "reopened" | "by">,
): Promise<boolean> {
  const events = (await github.thread(number).events()).filter(({ event }) => event === "reopened");
  const reopeners = [...events.map(({ actor }) => actor), reopened ? by : undefined];
  return (await Promise.all(reopeners.map((person) => github.isMaintainer(person)))).includes(true);
}
