/** Whether a pull request meets the contribution policy as things stand. `admission.ts` adds what went before. */

import ignore from "ignore";
import type { Config } from "../config/config.ts";
import { vouchFor } from "../config/files/vouched.ts";
import type { Context, RunInfo } from "../engine/workflow.ts";
import { tolerate } from "../github/client.ts";
import { hasName, type Issue, type Pull } from "../github/model.ts";
import { Failure } from "../stops.ts";
import { detail, message } from "../wording.ts";
import { namedNumbers, referencesIn } from "./associations.ts";
import { hasRole } from "./labels.ts";
import { specFolder } from "./names.ts";

/** What a pull request has in place of a ready issue. */
export interface Shortfall {
  /** The issues that it names. */
  readonly issues: readonly Issue[];
  /** The numbers that it says it fixes, and that do not exist. */
  readonly missing: readonly number[];
  readonly paths: readonly string[];
  /** It names an issue that was deleted or transferred. */
  readonly namesRemoved: boolean;
}

/** Numbers past this many count only if they are among the ready issues last updated. */
const MAX_LOOKUPS = 20;
const MARKDOWN = /\.(md|markdown)$/i;
const BACKPORT = /back-?port|cherry.?pick/i;

export function isEnforced({ config }: RunInfo): boolean {
  const isOff = config.enforce.mode === "off" || config.disabled_workflows.includes("enforce");
  return !isOff && config.labels.ready_to_implement.length > 0;
}

/** Where nobody has turned enforcement on, only a repository that has the ready label has chosen this policy. */
export async function hasPolicy(context: Context): Promise<boolean> {
  const { config, entrypoint, github } = context;
  if (!isEnforced(context)) return false;
  if (config.enforce.mode || entrypoint === "enforce") return true;
  return hasRole(config, "ready_to_implement", (await github.labels()).map(({ name }) => name));
}

/** The exemptions that take no request to see. */
export function isExempt({ config, repository }: RunInfo, { author, labels }: Pull): boolean {
  const { exempt } = config.enforce;
  const isTrusted = author?.bot || vouchFor(repository.vouches, author?.login) === "vouched";
  return isTrusted || hasName(exempt.authors, author?.login) || labels.some((label) => hasName(exempt.labels, label));
}

/** Those of the paths whose change needs a ready issue. */
export function gatedPaths({ enforce }: Config, paths: readonly string[]): string[] {
  const exempt = ignore({ ignoreCase: false, allowRelativePaths: true }).add(enforce.exempt.paths);
  return paths.filter((path) => !MARKDOWN.test(path) && !exempt.ignores(path));
}

export function isReady(config: Config, { open, labels }: Issue): boolean {
  return open && hasRole(config, "ready_to_implement", labels);
}

/** The open ready issues that were last updated, 100 for each name of the label. */
export async function readyIssues({ github, config }: Context): Promise<readonly Issue[]> {
  const lists = config.labels.ready_to_implement
    .map((labels) => github.issues({ state: "open", labels, sort: "updated" }, { maxPages: 1 }));
  const all = (await Promise.all(lists)).flatMap(({ items }) => items);
  return [...new Map(all.map((issue) => [issue.number, issue])).values()];
}

export function cachedReadyIssues(context: Context): Promise<readonly Issue[]> {
  return context.github.cached("ready issues", () => readyIssues(context));
}

async function includesReady(context: Context, numbers: readonly number[]): Promise<boolean> {
  return numbers.length > 0 && (await cachedReadyIssues(context)).some(({ number }) => numbers.includes(number));
}

/** Goes by the list of ready issues, which a run reads once. False proves nothing: the list may be cut short, or fail. */
export async function isKnownToNameReady(context: Context, pull: Pull, more: readonly number[] = []): Promise<boolean> {
  return await tolerate(includesReady(context, [...namedNumbers(context, pull), ...more]), "unsure") ?? false;
}

/** The issues among the numbers, and the numbers that lead nowhere. */
export async function lookUp(
  { github }: Context,
  numbers: readonly number[],
): Promise<{ issues: Issue[]; absent: number[] }> {
  const wanted = numbers.slice(0, MAX_LOOKUPS);
  const found = await Promise.all(wanted.map((number) => github.thread(number).issue()));
  return {
    issues: found.filter((issue): issue is Issue => issue !== undefined && !issue.isPull),
    absent: wanted.filter((_, index) => !found[index]),
  };
}

export async function issuesAmong(context: Context, numbers: readonly number[]): Promise<Issue[]> {
  return (await lookUp(context, numbers)).issues;
}

/** Numbers count up, so an absent one that is lower than the pull request's was once in use. */
export function includesRemoved(pull: Pull, absent: readonly number[]): boolean {
  return absent.some((number) => number < pull.number);
}

/** The issues that it claims to be work on, as against those that its description merely mentions. */
function claimedNumbers(run: RunInfo, pull: Pull, linked: readonly number[]): number[] {
  if (BACKPORT.test(`${pull.title} ${pull.branch} ${pull.body}`)) return namedNumbers(run, pull, [], linked);
  return [...namedNumbers(run, { ...pull, body: "" }, [], linked), ...fixedNumbers(run, pull)];
}

function fixedNumbers(run: RunInfo, { title, body }: Pull): number[] {
  return [title, body].flatMap((text) => referencesIn(run, text))
    .filter(({ closing }) => closing).map(({ number }) => number);
}

async function isBackport(context: Context, pull: Pull, issues: readonly Issue[]): Promise<boolean> {
  const { config, github } = context;
  const claimed = claimedNumbers(context, pull, await github.thread(pull.number).linkedIssues());
  const isFinished = ({ labels, stateReason = "completed" }: Issue): boolean =>
    stateReason === "completed" && hasRole(config, "ready_to_implement", labels);
  return issues.some((issue) => claimed.includes(issue.number) && isFinished(issue)) &&
    pull.baseBranch !== await github.defaultBranch();
}

/** A spec that maintainers have invited may bring mock-ups and the like, in its own folder. */
function isInInvitedSpec(config: Config, issues: readonly Issue[], path: string): boolean {
  return issues.some(({ number, open, labels }) =>
    open && hasRole(config, "ready_to_spec", labels) && path.startsWith(specFolder(config, number))
  );
}

/** A number in the text may be no issue at all, but one that GitHub links exists, and may be the ready one. */
function requireLinkedWereRead(linked: readonly number[], absent: readonly number[]): void {
  const unread = absent.find((number) => linked.includes(number));
  if (!unread) return;
  throw new Failure(message("errors.github", { detail_markdown: detail(`Linked issue #${unread}: 404 Not Found`) }));
}

/** Resolves to `undefined` if the policy is met. Each read is made only if those before it have not settled that. */
export async function findShortfall(context: Context, pull: Pull): Promise<Shortfall | undefined> {
  const { config, github } = context;
  if (isExempt(context, pull) || await github.isMaintainer(pull.author)) return undefined;
  const mentioned = await issuesAmong(context, namedNumbers(context, pull));
  if (mentioned.some((issue) => isReady(config, issue)) || !await hasPolicy(context)) return undefined;

  const thread = github.thread(pull.number);
  const files = await thread.files();
  const paths = files.flatMap(({ path, oldPath }) => oldPath ? [path, oldPath] : [path]);
  const hasSeenAll = files.length > 0 && files.length >= pull.changedFiles;
  const gated = gatedPaths(config, paths);
  if (hasSeenAll && !gated.length) return undefined;

  const linked = await thread.linkedIssues();
  const named = namedNumbers(context, pull, paths, linked);
  const { issues, absent } = await lookUp(context, named);
  if (issues.some((issue) => isReady(config, issue))) return undefined;
  if (hasSeenAll && gated.every((path) => isInInvitedSpec(config, issues, path))) return undefined;
  if (await isBackport(context, pull, issues)) return undefined;
  if (await includesReady(context, named.slice(MAX_LOOKUPS))) return undefined;
  requireLinkedWereRead(linked, absent);
  const fixed = fixedNumbers(context, pull);
  return {
    issues,
    paths,
    missing: absent.filter((number) => fixed.includes(number)),
    namesRemoved: includesRemoved(pull, absent),
  };
}
