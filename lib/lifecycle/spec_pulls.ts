/** Which pull requests hold an issue's spec. */

import type { Context, RunInfo } from "../engine/workflow.ts";
import type { Pull } from "../github/model.ts";
import { namedNumbers } from "./associations.ts";
import { hasRole } from "./labels.ts";
import { implementationBranch, isSpecOnly, specBranch, specFolder } from "./names.ts";

/** Only its files can tell whether a pull request is a spec, and each look costs a request. */
const MAX_LOOKS = 100;
const LOOKS_AT_ONCE = 10;

/** The 500 last updated, and the issue's own spec branch if there are more. */
export async function openPulls({ github, config }: Context, issue: number): Promise<Pull[]> {
  const { items, whole } = await github.pulls({ state: "open", sort: "updated", direction: "desc" }, { maxPages: 5 });
  const beyond = whole ? [] : (await github.pullsFrom(specBranch(config, issue))).filter(({ open }) => open);
  return [...new Map([...items, ...beyond].map((pull) => [pull.number, pull])).values()];
}

function isOnSpecBranch({ config }: RunInfo, pull: Pull, issue: number): boolean {
  return !pull.fork && pull.branch === specBranch(config, issue);
}

/** By its title and branch alone. */
export function looksLikeSpec({ title, branch }: Pull): boolean {
  return /(?<![a-z])(specs?|specif\w+|design|plan|proposal|rfc|GH\d+)(?![a-z])/i.test(`${title} ${branch}`);
}

export function namesIssue(run: RunInfo, pull: Pull, issue: number): boolean {
  const folderName = specFolder(run.config, issue).split("/").at(-2)!;
  const namesFolder = new RegExp(`(?<![\\da-z])${RegExp.escape(folderName)}(?!\\d)`, "i");
  return namedNumbers(run, pull).includes(issue) || namesFolder.test(`${pull.title} ${pull.branch}`);
}

/** The place of the strongest sign that the pull request is the issue's spec, or -1 if it shows none. */
function rankAsSpec(run: RunInfo, issue: number, pull: Pull): number {
  const namesOtherWork = namedNumbers(run, pull).length > 0;
  const isNamed = namesIssue(run, pull, issue);
  const isLabelled = hasRole(run.config, "plan_approved", pull.labels);
  const isSpecLike = looksLikeSpec(pull);
  const signs = [
    isOnSpecBranch(run, pull, issue),
    isNamed && (isLabelled || isSpecLike),
    isNamed,
    isLabelled,
    isSpecLike,
    !pull.author?.bot && !namesOtherWork,
  ];
  return signs.indexOf(true);
}

/** Without those that are plainly other work. */
function likeliestFirst(run: RunInfo, issue: number, pulls: readonly Pull[]): Pull[] {
  return pulls.filter(({ fork, branch }) => fork || branch !== implementationBranch(run.config, issue))
    .map((pull) => ({ pull, rank: rankAsSpec(run, issue, pull) }))
    .filter(({ rank }) => rank >= 0).sort((a, b) => a.rank - b.rank).map(({ pull }) => pull);
}

async function pathsOf({ github }: Context, pull: Pull): Promise<string[]> {
  return (await github.thread(pull.number).files()).map(({ path }) => path);
}

async function holdsSpec(context: Context, issue: number, pull: Pull): Promise<boolean> {
  if (isOnSpecBranch(context, pull, issue)) return true;
  const { config } = context;
  const paths = await pathsOf(context, pull);
  const mayCarryImplementation = hasRole(config, "plan_approved", pull.labels);
  return paths.some((path) => path.startsWith(specFolder(config, issue))) &&
    (mayCarryImplementation || isSpecOnly(config, paths));
}

/** Those that hold the issue's spec. The search ends with the first batch that has one. */
export async function specsAmong(context: Context, issue: number, pulls: readonly Pull[]): Promise<Pull[]> {
  const candidates = likeliestFirst(context, issue, pulls).slice(0, MAX_LOOKS);
  while (candidates.length) {
    const batch = candidates.splice(0, LOOKS_AT_ONCE);
    const holds = await Promise.all(batch.map((pull) => holdsSpec(context, issue, pull)));
    if (holds.includes(true)) return batch.filter((_, index) => holds[index]);
  }
  return [];
}

/** The issue that a pull request is the spec of, if it is nothing but a spec. */
export async function issueOfSpec(context: Context, pull: Pull): Promise<number | undefined> {
  const paths = await pathsOf(context, pull);
  const [issue] = namedNumbers(context, pull, paths);
  return issue && (isSpecOnly(context.config, paths) || isOnSpecBranch(context, pull, issue)) ? issue : undefined;
}
