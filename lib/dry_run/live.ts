/** A manual run on an issue or pull request of a live repository, with every write held back. */

import { join } from "node:path";
import { readEnvironment } from "../action/environment.ts";
import type { WorkflowName } from "../config/workflow_names.ts";
import type { Environment } from "../engine/environment.ts";
import { overallOutcome } from "../engine/outcome.ts";
import { askCheckout, readOrigin } from "../git/checkout.ts";
import { runGit, tokenSettings } from "../git/git.ts";
import { Client } from "../github/client.ts";
import { Reader } from "../github/reader.ts";
import { sourceOf } from "../markdown/parts.ts";
import { Failure } from "../stops.ts";
import { redact } from "../system/secrets.ts";
import { message, render } from "../wording.ts";
import { addressOf } from "./address.ts";
import type { PlayedEvents, Thread, WorkflowRun, Write } from "./report.ts";
import { type DryRunContext, runEvent, variablesWith } from "./run_event.ts";
import { post, threadState, Timeline } from "./timeline.ts";
import { intendedWrite, withoutMarker } from "./writes.ts";

interface Target {
  readonly number: number;
  readonly repository?: string;
  readonly workflow?: WorkflowName;
}

async function readThread(reader: Reader, number: number, timeline: Timeline): Promise<Thread | undefined> {
  const issue = await reader.thread(number).issue();
  if (!issue) return undefined;
  const [comments, pull] = await Promise.all([
    reader.thread(number).comments(),
    issue.isPull ? reader.thread(number).pull() : undefined,
  ]);
  const thread: Thread = {
    number,
    branch: pull?.branch,
    title: issue.title,
    state: threadState(issue.open, pull),
    labels: [...issue.labels],
    items: [post(issue.author?.login, "opened this", withoutMarker(issue.body))],
  };
  timeline.threads.push(thread);
  for (const { id, author, body } of comments) {
    timeline.add(thread, id, post(author?.login, "commented", withoutMarker(body)));
  }
  return thread;
}

async function clone({ variable, token, workspace }: Environment, url: string): Promise<void> {
  const args = ["clone", "--quiet", "--depth=1", "--no-tags", "--no-checkout", "--template=", "--", url, workspace];
  await runGit(variable, args, { settings: tokenSettings(token) });
}

async function withDiffs(write: Write, { octokit, repo }: Client): Promise<Write> {
  if (!write.findings?.length) return write;
  // The diff only illustrates a finding, so the first page will do, and so will none.
  const files = await octokit.pulls.listFiles({ ...repo, pull_number: write.number!, per_page: 100 })
    .then(({ data }) => data, () => []);
  const diffOf = (path: string): string | undefined => files.find(({ filename }) => filename === path)?.patch;
  return { ...write, findings: write.findings.map((finding) => ({ ...finding, diff: diffOf(finding.path) })) };
}

/** A comment that was never posted has no id, so the pipeline cannot take it down as it would. */
function withStartDeleted(run: WorkflowRun): WorkflowRun {
  const start = run.entries.find((entry): entry is Write => entry.type === "write" && entry.isStart === true);
  if (!start) return run;
  const { type, number, comment } = start;
  const deletion: Write = { type, effect: "delete_comment", summary: `delete comment on #${number}`, number, comment };
  return { ...run, entries: [...run.entries, deletion] };
}

export async function playLive(context: DryRunContext, target: Target): Promise<PlayedEvents> {
  const { variable, agent, folder, repository: { root, config: { wording } } } = context;
  const [origin, head] = await Promise.all([
    readOrigin({ root, variable }),
    askCheckout({ root, variable }, "rev-parse", "--verify", "HEAD"),
  ]);
  const { repository, apiUrl, serverUrl, elsewhere } = addressOf(target.repository, origin, variable);
  // Ozma's git has no SSH keys, and sends the token to no host but GitHub's. A remote on this disk needs neither.
  const isOnDisk = head && origin && /^(file:)?\//.test(origin.url);
  const originUrl = isOnDisk ? origin.url : `${serverUrl}/${repository}.git`;
  const needsClone = agent !== "builtin" && (elsewhere || !head);
  const environment = readEnvironment(variablesWith(context, {
    GITHUB_TOKEN: variable("GITHUB_TOKEN") || variable("GH_TOKEN"),
    GITHUB_REPOSITORY: repository,
    GITHUB_API_URL: apiUrl,
    GITHUB_GRAPHQL_URL: variable("GITHUB_GRAPHQL_URL"),
    GITHUB_SERVER_URL: serverUrl,
    GITHUB_WORKSPACE: needsClone ? join(folder, "workspace") : root,
    OZMA_BOT_LOGIN: variable("OZMA_BOT_LOGIN"),
    OZMA_DRY_RUN: "true",
  }));
  const explain = (error: unknown): never => {
    if (!(error instanceof Failure)) throw error;
    const reason = redact(sourceOf(render(wording, error.reason)), [environment.token].filter(Boolean));
    const hint = environment.token ? "" : " No token was sent: set GITHUB_TOKEN or GH_TOKEN.";
    throw new Error(`${repository} could not be read.${hint}\n${reason}`, { cause: error });
  };

  const { number } = target;
  const client = new Client(environment);
  const timeline = new Timeline(environment.botLogin);
  const thread = await readThread(new Reader(client), number, timeline).catch(explain);
  if (!thread) {
    throw new Error(
      `${repository} has no #${number}. Check both; a private repository needs GITHUB_TOKEN or GH_TOKEN.`,
    );
  }
  if (needsClone) await clone(environment, originUrl).catch(explain);

  const pullWorkflow = agent === "builtin" ? "enforce" : "review";
  const workflow = target.workflow ?? (thread.branch ? pullWorkflow : "triage");
  const title = `A manual run of ${workflow} on #${number}: ${thread.title}`;
  context.onStep(title);
  const event = { name: "workflow_dispatch", payload: { inputs: { workflow, number } } };
  const all = await runEvent(
    context,
    { entrypoint: "auto", environment, event, originUrl },
    (...wrote) => withDiffs(intendedWrite(...wrote, wording), client),
  );
  // The pipeline's last word is that this was a dry run, which is a caveat and no workflow.
  const runs = all.slice(0, -1).map(withStartDeleted);
  timeline.record(runs);
  const labels = await client.octokit.issues.listLabelsForRepo({ ...client.repo, per_page: 100 })
    .then(({ data }) => data, () => []);
  return {
    repository,
    url: `${serverUrl}/${repository}`,
    steps: [{ title, outcome: overallOutcome(runs), runs }],
    threads: timeline.threads,
    labelColors: Object.fromEntries(labels.map(({ name, color }) => [name, color])),
    caveats: [sourceOf(render(wording, message("summary.dry_run"))), "Comments are shown without their footer."]
      .filter(Boolean),
  };
}
