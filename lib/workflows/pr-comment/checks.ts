/** How a pull request's checks stand, and what the agent is shown of those that fail. */

import { agentFor } from "../../config/config.ts";
import { markersOf } from "../../engine/status/comments.ts";
import type { Context, Item, Section } from "../../engine/workflow.ts";
import { decode } from "../../git/git.ts";
import type { Base } from "../../git/store.ts";
import type { Check, Checks } from "../../github/checks.ts";
import type { Comment } from "../../github/model.ts";
import { codeList, type Markdown, NOTHING, paragraphs } from "../../markdown/parts.ts";
import type { Say } from "../../wording.ts";
import { excerptOf, shorten, withoutCredentials } from "./log_excerpt.ts";

export interface FailingCheck extends Check {
  readonly failsOnBase: boolean;
}

export interface CheckState extends Omit<Checks, "checks"> {
  readonly failing: readonly FailingCheck[];
  readonly pending: readonly Check[];
}

/** Further failing checks are only named. */
const MAX_DESCRIBED = 10;
/** Of a longer log, the end is read. */
const MAX_LOG_BYTES = 16 * 2 ** 20;
/** In characters. All the checks together get about a quarter of the prompt. */
const MAX_PER_CHECK = 24_000;
const DEFAULT_ROOM = 75_000;

export const namesOf = (checks: readonly Check[]): Markdown => codeList([...new Set(checks.map(({ name }) => name))]);

/** A run of Ozma's that a pull request's event started is listed among its checks, and says nothing of its code. */
export function withoutOwnJobs({ runId }: Context, checks: readonly Check[], comments: readonly Comment[]): Check[] {
  const runs = new Set(markersOf(comments).map((marker) => marker.github_run_id));
  const isOwn = ({ job, name, state }: Check): boolean => {
    if (!job) return false;
    if (job.runId === runId) return state === "pending";
    return runs.has(job.runId ?? "none") || /^ozma( \/|$)/i.test(name);
  };
  return checks.filter((check) => !isOwn(check));
}

/** The base's tip decides. Where a check has no result there yet, the commit that the branch started from does. */
async function compareWithBase({ github }: Context, failed: readonly Check[], base: Base): Promise<FailingCheck[]> {
  const fails = new Map<string, boolean>();
  for (const commit of new Set([base.commit, base.mergeBase])) {
    if (failed.every(({ name }) => fails.has(name))) break;
    const finished = (await github.checks.of(commit)).checks.filter(({ name, state }) =>
      !fails.has(name) && (state === "passed" || state === "failed")
    );
    for (const { name, state } of finished) fails.set(name, fails.get(name) || state === "failed");
  }
  return failed.map((check) => ({ ...check, failsOnBase: fails.get(check.name) ?? false }));
}

export async function readChecks(context: Context, number: number, head: string, base: Base): Promise<CheckState> {
  const { github } = context;
  const [{ checks: all, ...gaps }, comments] = await Promise.all([
    github.checks.of(head),
    github.thread(number).comments(),
  ]);
  const checks = withoutOwnJobs(context, all, comments);
  const failing = await compareWithBase(context, checks.filter(({ state }) => state === "failed"), base);
  return {
    ...gaps,
    failing: failing.toSorted((a, b) => Number(a.failsOnBase) - Number(b.failsOnBase)),
    pending: checks.filter(({ state }) => state === "pending"),
  };
}

/** Says which checks GitHub would not list. Blank if it listed them all. */
export function describeGaps(say: Say, { lacking, isIncomplete }: Omit<Checks, "checks">): Markdown {
  return paragraphs(
    lacking.length ? say("respond-to-pr-comment.checks_forbidden", { items: codeList(lacking) }) : NOTHING,
    isIncomplete ? say("respond-to-pr-comment.checks_unavailable") : NOTHING,
  );
}

type Log = { readonly text: string } | "forbidden" | "unavailable";

async function readLog(context: Context, jobId: number): Promise<Log> {
  const log = await context.github.checks.jobLog(jobId);
  if (!log) return "unavailable";
  if (log === "forbidden") return log;
  if ("text" in log) return { text: log.text.slice(-MAX_LOG_BYTES) };
  const bytes = await context.downloadEnd(log.address, MAX_LOG_BYTES);
  return bytes ? { text: decode(bytes) } : "unavailable";
}

const headingOf = ({ name, failsOnBase }: FailingCheck): string =>
  `${name} (${failsOnBase ? "also fails on the base branch" : "fails"})`;

interface Described {
  readonly check: FailingCheck;
  readonly item: Item;
  readonly missingLog?: Extract<Log, string>;
}

async function describe(context: Context, check: FailingCheck, room: number): Promise<Described> {
  const [annotations, log] = await Promise.all([
    context.github.checks.annotations(check),
    check.job && readLog(context, check.job.id),
  ]);
  const part = (text: string): string => shorten(withoutCredentials(shorten(text, room)), Math.floor(room / 4));
  const report = [
    part([check.text, check.url].filter(Boolean).join("\n")),
    annotations.length ? `Annotations:\n${part(annotations.join("\n"))}` : "",
  ].filter(Boolean).join("\n\n");
  const logText = typeof log === "object"
    ? `From its log:\n${excerptOf(log.text, room - report.length)}`
    : "Its log could not be read.";
  return {
    check,
    item: { name: headingOf(check), text: `${report}\n\n${logText}`.trim() },
    missingLog: typeof log === "string" ? log : undefined,
  };
}

export interface CheckMaterial {
  readonly facts: readonly string[];
  readonly section: Section;
  /** Tells the maintainer what could not be read. */
  readonly unread: Markdown;
}

function factsAbout({ failing, pending, lacking, isIncomplete }: CheckState): string[] {
  return [
    (lacking.length > 0 || isIncomplete) &&
    "Some of the pull request's checks could not be read, so a check may fail that you are not shown.",
    failing.length > 0 && `The head has ${failing.length} failing check(s), shown under "Failing checks".`,
    failing.some(({ failsOnBase }) => failsOnBase) &&
    "A check that also fails on the base branch is named so. This pull request may not be the cause of it.",
    pending.length > 0 && `${pending.length} check(s) have not finished.`,
  ].filter((fact) => typeof fact === "string");
}

export async function checkMaterial(context: Context, state: CheckState): Promise<CheckMaterial> {
  const { say, config } = context;
  const first = state.failing.slice(0, MAX_DESCRIBED);
  const others = state.failing.slice(MAX_DESCRIBED);
  // A token is about four characters.
  const room = agentFor(config, "pr-comment").max_prompt_tokens ?? DEFAULT_ROOM;
  const share = Math.min(MAX_PER_CHECK, Math.floor(room / first.length));
  const described: Described[] = [];
  for (const check of first) described.push(await describe(context, check, share));

  const withLog = (why: Described["missingLog"]): Check[] =>
    described.filter(({ missingLog }) => missingLog === why).map(({ check }) => check);
  const lacking = [...state.lacking, ...withLog("forbidden").length ? ["actions: read"] : []];
  const unavailable = withLog("unavailable");
  const rest = { name: "further failing checks", text: shorten(others.map(headingOf).join("\n"), share) };
  return {
    facts: factsAbout(state),
    section: {
      title: "Failing checks",
      verbatim: true,
      items: [...described.map(({ item }) => item), ...others.length ? [rest] : []],
    },
    unread: paragraphs(
      describeGaps(say, { ...state, lacking }),
      unavailable.length ? say("respond-to-pr-comment.logs_unavailable", { items: namesOf(unavailable) }) : NOTHING,
    ),
  };
}
