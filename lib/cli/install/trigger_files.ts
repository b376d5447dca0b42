/** The workflow files that say when Ozma runs. Each has one job, which calls the file that holds the real ones. */
import type { Setup } from "./setup.ts";
import { expression, indent, lines, literal } from "./text.ts";

/** The file that is called, and the permissions that its jobs ask for: a caller must grant them all. */
export interface Callee {
  readonly file: string;
  readonly permissions: Readonly<Record<string, string>>;
}

const FREQUENT_SWEEP = "7,22,37,52 * * * *";
/** A private repository pays by the started minute, and this is at most 124 runs a month. */
const RARE_SWEEP = "37 */6 * * *";
const LEARN_CRON = "17 6 * * 1";

const PULL_REQUEST_TYPES = [
  "opened",
  "reopened",
  "edited",
  "synchronize",
  "ready_for_review",
  "labeled",
  "review_requested",
  "closed",
];

export function eventsText(setup: Setup, callee: Callee): string {
  const types = indent(lines(...PULL_REQUEST_TYPES.map((type) => `- ${type}`)), 4);
  // Enterprise Server does not read YAML's anchors.
  const shared = setup.forkEvents && !setup.enterpriseServer;
  const events = lines(
    "issues:\n  types: [opened, edited, assigned, labeled]",
    "issue_comment:\n  types: [created]",
    `pull_request:${shared ? " &pull_request" : ""}\n  types:\n${types}`,
    shared && "pull_request_target: *pull_request # forks, whose code is not checked out",
    setup.forkEvents && !shared && `pull_request_target:\n  types:\n${types}`,
    "pull_request_review:\n  types: [submitted]",
    "pull_request_review_comment:\n  types: [created]",
    `workflow_dispatch:
  inputs:
    workflow: { description: "A workflow, such as triage", default: sweep }
    number: { description: "Its issue or pull request" }
    backlog: { description: "For sweep: how many untriaged issues to take" }`,
  );
  return callerText(setup, callee, {
    comment: "The events that start Ozma.",
    name: "Ozma",
    events,
    condition: eventFilter(setup),
    thread: "github.event.issue.number || github.event.pull_request.number || inputs.number || 'repository'",
  });
}

/** Drops, before a runner starts, the events that cannot be Ozma's business. Each line rules out one kind. */
function eventFilter({ startingLabels, waitingLabels, forkEvents }: Setup): string {
  const waits = waitingLabels.map((name) => ` || contains(github.event.issue.labels.*.name, ${literal(name)})`).join(
    "",
  );
  const isOwnBranch = "github.event.pull_request.head.repo.full_name == github.repository";
  const body = "github.event.comment.body || github.event.review.body";
  // On a fork, only `pull_request_target` is sure to have a token that writes.
  const canWrite = forkEvents ? `(${isOwnBranch}) != (github.event_name == 'pull_request_target')` : isOwnBranch;
  // The sweep takes up a merged spec whose branch and title do not say so.
  const isSpec = ["head.ref", "title"].map((field) => `contains(github.event.pull_request.${field}, 'spec')`);
  return `(github.event.action != 'labeled' || contains(${literal(startingLabels)}, github.event.label.name))
&& (github.event.action != 'closed' || (github.event.pull_request.merged && (${isSpec.join(" || ")})))
&& (github.event.action != 'edited' || github.event_name != 'issues'${waits})
&& (!github.event.pull_request || ${canWrite})
&& (!(github.event.comment || github.event.review) || github.event.review.state == 'approved'
  || (github.event.sender.type != 'Bot'
  && (!endsWith(github.event.comment.body, '} -->') || contains(github.event.comment.body, '> <!-- oz-agent-metadata'))
  && (contains(${body}, '/oz-')
  || contains(${body}, '@')${waits})))`;
}

/** @param ownSweeps the sweep's crons as they were last written, if the user has changed them since */
export function scheduleText(setup: Setup, callee: Callee, ownSweeps?: readonly string[]): string | undefined {
  if (!setup.sweeps && !setup.learns) return undefined;
  const cron = (text: string, purpose: string): string => `  - cron: ${JSON.stringify(text)} # ${purpose}`;
  const crons = ownSweeps ?? [...setup.private ? [] : [FREQUENT_SWEEP], RARE_SWEEP];
  const dependsOnVisibility = setup.sweeps && crons.includes(FREQUENT_SWEEP) && crons.includes(RARE_SWEEP);
  const sweeps = dependsOnVisibility
    ? [cron(FREQUENT_SWEEP, "sweep, in a public repository"), cron(RARE_SWEEP, "sweep, in a private one, which pays")]
    : crons.map((text) => cron(text, "sweep"));
  const otherKind = `(github.event.repository.private && '${FREQUENT_SWEEP}' || '${RARE_SWEEP}')`;
  return callerText(setup, callee, {
    comment: "GitHub disables a file with a schedule after 60 quiet days, so it stands alone.",
    name: "Ozma schedule",
    events: lines("schedule:", ...setup.sweeps ? sweeps : [], setup.learns && cron(LEARN_CRON, "learn")),
    condition: dependsOnVisibility ? `github.event.schedule != ${otherKind}` : undefined,
    workflow: setup.learns ? scheduledWorkflow(LEARN_CRON) : undefined,
  });
}

export function scheduledWorkflow(learnCron: string): string {
  return expression(`github.event.schedule == '${learnCron}' && 'learn' || 'auto'`);
}

export function checksText(setup: Setup, callee: Callee): string | undefined {
  if (!setup.repairs) return undefined;
  const { branchPrefix, workflows } = setup.repairs;
  const field = (name: string): string => `github.event.workflow_run.${name} || github.event.check_suite.${name}`;
  // GitHub reads these names as patterns.
  const names = workflows.map((name) => `    - ${JSON.stringify(name.replace(/[\\*?+![\]]/g, "\\$&"))}`);
  const actionsRuns = lines(
    "workflow_run:",
    "  types: [completed]",
    `  branches: ["${branchPrefix}**"]`,
    "  workflows:",
    ...names,
  );
  return callerText(setup, callee, {
    comment: "Starts Ozma when a check ends on one of its own pull requests.",
    name: "Ozma checks",
    events: lines(
      names.length > 0 && actionsRuns,
      "check_suite: # of services other than Actions\n  types: [completed]",
    ),
    // A check that passes counts too: it may be the last that Ozma was waiting for.
    condition: `startsWith(${field("head_branch")}, ${literal(branchPrefix)})
&& (${field("pull_requests[0]")})`,
    thread: field("pull_requests[0].number"),
  });
}

interface Caller {
  readonly comment: string;
  readonly name: string;
  readonly events: string;
  readonly condition?: string;
  /** An expression for the number of the thread on which runs wait their turn. */
  readonly thread?: string;
  readonly workflow?: string;
}

/** The concurrency group is the job's, so an event that the condition drops never enters it and displaces nothing. */
function callerText({ enterpriseServer }: Setup, { file, permissions }: Callee, caller: Caller): string {
  const job = lines(
    caller.condition && `if: |-\n${indent(caller.condition, 2)}`,
    "concurrency:",
    `  group: ozma-${caller.thread ? expression(caller.thread) : "repository"}`,
    !enterpriseServer && "  queue: max",
    "permissions: # the most that any of the called jobs may have",
    ...Object.entries(permissions).map(([scope, level]) => `  ${scope}: ${level}`),
    `uses: ./${file}`,
    caller.workflow && `with:\n  workflow: ${caller.workflow}`,
    "secrets: inherit",
  );
  return `# ${caller.comment}
# \`ozma upgrade\` keeps your edits to this file.
name: ${caller.name}

on:
${indent(caller.events, 2)}

permissions: {}

jobs:
  ozma:
${indent(job, 4)}
`;
}
