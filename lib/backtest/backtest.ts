/** How Ozma would have done on a repository's latest issues and pull requests. It only reads GitHub. */

import { join } from "node:path";
import { agentFor, type Config } from "../config/config.ts";
import type { Repository } from "../config/repository.ts";
import type { Address } from "../dry_run/address.ts";
import { Client } from "../github/client.ts";
import { digest } from "../system/digest.ts";
import type { Variables } from "../system/process.ts";
import { Cache } from "./cache.ts";
import { caveatsOf } from "./caveats.ts";
import { type Counts, History } from "./history.ts";
import { asOpened, issueCase } from "./issue_case.ts";
import { PastGitHub } from "./past_github.ts";
import { pullCase } from "./pull_case.ts";
import { type Open, Replay, type Replayed } from "./replay.ts";
import type { BacktestReport, IssueCase, PullCase } from "./report.ts";
import { Source } from "./source.ts";
import { suggestionsFrom } from "./suggestions.ts";
import { isTurnedAwayButMerged, summarize } from "./summary.ts";

const TIMEOUT_MS = 30_000;
const PROGRESS_STEP = 25;

export interface BacktestOptions extends Counts {
  readonly repository: Repository;
  readonly address: Address;
  readonly token: string;
  readonly variable: Variables;
  /** Reads GitHub again, whatever is cached. */
  readonly refresh: boolean;
  /** Given only where the configured model is to be used. It hears of the most calls there can be, and may throw. */
  readonly beforeModel?: (calls: number) => void;
  readonly onProgress: (text: string) => void;
  readonly signal?: AbortSignal;
}

class FailedCase extends Error {
  constructor(readonly replayed: Replayed) {
    super(replayed.error);
  }
}

/** A model's answers are paid for, so they are kept for as long as the config and guidance stay the same. */
function keepingAnswers(replay: Replay, cache: Cache, repository: Repository): Open {
  const settings = digest(repository);
  return (subject, time) =>
    cache.remember(JSON.stringify([settings, subject.number, subject.pull?.linkedIssues]), async () => {
      const replayed = await replay.open(subject, time);
      if (replayed.error) throw new FailedCase(replayed);
      return replayed;
    }).catch((error) => error instanceof FailedCase ? error.replayed : Promise.reject(error));
}

function modelCalls(config: Config, { issues, pulls }: History): number {
  const callsOf = (workflow: "triage" | "enforce", cases: readonly unknown[]): number =>
    agentFor(config, workflow).backend === "builtin" || config.disabled_workflows.includes(workflow) ? 0 : cases.length;
  return callsOf("triage", issues) + callsOf("enforce", pulls);
}

async function eachInTurn<T, Result>(
  items: readonly T[],
  report: (done: number) => void,
  work: (item: T) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    report(results.length);
    results.push(await work(item));
  }
  return results;
}

async function playCases(
  options: BacktestOptions,
  history: History,
  cache: Cache,
  useModel: boolean,
): Promise<{ issues: IssueCase[]; pulls: PullCase[] }> {
  const { repository, address: { repository: name, serverUrl }, variable, signal, onProgress } = options;
  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma-backtest-" }));
  await using _scratch = { [Symbol.asyncDispose]: () => Deno.remove(folder, { recursive: true }) };
  await using github = new PastGitHub(history, name, serverUrl, join(folder, "github"));
  const settings = { repository, name, serverUrl, variable, folder, signal };
  const builtin = new Replay(github, { ...settings, useModel: false });
  const withoutModel: Open = (subject, time) => builtin.open(subject, time);
  const open = useModel
    ? keepingAnswers(new Replay(github, { ...settings, useModel }), cache, repository)
    : withoutModel;
  const progress = (what: string, all: readonly unknown[]) => (done: number): void => {
    if (useModel || done % PROGRESS_STEP === 0) onProgress(`${what}: ${done} of ${all.length}`);
  };

  const issues = await eachInTurn(history.issues.toReversed(), progress("Issues", history.issues), async (issue) => {
    const opened = asOpened(issue, repository);
    return issueCase(issue, opened, await open(opened, issue.createdAt), repository);
  });
  const trial = { history, place: { repository: name, serverUrl }, open, withoutModel };
  const pulls = await eachInTurn(
    history.pulls,
    progress("Pull requests", history.pulls),
    (pull) => pullCase(trial, pull),
  );
  pulls.sort((a, b) => Number(isTurnedAwayButMerged(b)) - Number(isTurnedAwayButMerged(a)));
  return { issues: issues.reverse(), pulls };
}

export async function runBacktest(options: BacktestOptions): Promise<BacktestReport> {
  const { repository: { config, configFile, bundled }, address, token, variable, beforeModel, onProgress } = options;
  const graphqlUrl = variable("GITHUB_GRAPHQL_URL") || `${address.apiUrl.replace(/\/v3$/, "")}/graphql`;
  const client = new Client({ ...address, token, graphqlUrl, botLogin: "", timeoutMs: TIMEOUT_MS });
  const cache = await Cache.open(variable, `${address.apiUrl} ${address.repository.toLowerCase()}`, options.refresh);
  if (!cache.folder) onProgress("Nothing can be cached. Set XDG_CACHE_HOME to a folder that you may write to.");
  const source = new Source(client, cache, options.signal);
  const history = new History(source);
  await history.read(options, config.labels.ready_to_implement, onProgress);

  const calls = beforeModel ? modelCalls(config, history) : 0;
  beforeModel?.(calls);
  const { issues, pulls } = await playCases(options, history, cache, calls > 0);
  const summary = summarize(issues, pulls);
  return {
    repository: address.repository,
    config_file: bundled ? undefined : configFile,
    read_at: new Date(cache.startedAt).toISOString(),
    requests: source.requests,
    summary,
    suggestions: suggestionsFrom({ config, issues, pulls, summary }),
    caveats: caveatsOf(config, history, calls > 0),
    issues,
    pulls,
    label_colors: Object.fromEntries(history.labels.map(({ name, color }) => [name, color])),
  };
}
