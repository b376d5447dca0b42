/** The workflow file that holds Ozma's jobs. The files with the triggers call it. */
import { ACTION_FOLDER } from "./action_copy.ts";
import type { Setup } from "./setup.ts";
import { expression, indent, lines } from "./text.ts";
import type { Variable } from "./variables.ts";

const CHECKOUT = "actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1";
const UPLOAD = "actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0";
const ENTERPRISE_UPLOAD = "actions/upload-artifact@c24449f33cd45d4826c6702db7e49f7cdb9b551d # v3.2.1-node20";
const DOWNLOAD = "actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1";
const CACHE_COMMIT = "27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5";

/** Long enough to re-run, on Monday, a job that failed on Friday. */
const RETENTION_DAYS = 3;
const STATE = `${expression("runner.temp")}/ozma`;
const TASKS_ID = expression("needs.prepare.outputs.tasks");
const WORKFLOW_INPUT = `workflow: ${expression("inputs.workflow || github.event.inputs.workflow || 'auto'")}`;
const MANUAL_INPUTS = ["number", "backlog"].map((name) => `${name}: ${expression(`github.event.inputs.${name}`)}`);
const KEY_INPUT = `agent-api-key: ${expression("secrets.OZMA_AGENT_API_KEY")}`;
const IS_INSTALLED = "if: steps.install.outputs.pending != 'true'";

export function jobsText(setup: Setup): string {
  const jobs = setup.threeJobs ? [prepareJob(setup), agentJob(setup), applyJob(setup)] : [onlyJob(setup)];
  const summary = setup.threeJobs
    ? "# Ozma's three jobs. Only the agent's has the model's key, and it cannot write."
    : "# Ozma's job.";
  return `${summary}
# \`ozma upgrade\` keeps your edits to this file.
name: Ozma jobs

on:
  workflow_call:
    inputs:
      workflow:
        type: string

jobs:
${indent(jobs.join("\n\n"), 2)}
`;
}

function onlyJob(setup: Setup): string {
  const runner = setup.enterpriseServer ? "self-hosted" : "ubuntu-latest";
  // GitHub asks for `contents: write` to resolve a review's threads, as well as to push.
  const head = lines(`runs-on: ${runner}`, "timeout-minutes: 120", permissions(setup, setup.asksAgent));
  return job("ozma", head, [
    checkout(),
    installCheck(setup),
    ...sandboxSteps(setup),
    ozmaStep(setup, {
      keys: [IS_INSTALLED],
      inputs: [WORKFLOW_INPUT, ...MANUAL_INPUTS, setup.needsKey && KEY_INPUT],
      env: setup.variables.map(assignment),
    }),
    setup.runsCode && keepPatches(setup, "always()"),
  ]);
}

function prepareJob(setup: Setup): string {
  const head = `runs-on: ubuntu-latest
timeout-minutes: 30
${permissions(setup, false)}
outputs:
  has_tasks: ${expression("steps.ozma.outputs.has_tasks")}
  tasks_digest: ${expression("steps.ozma.outputs.tasks_digest")}
  commit: ${expression("steps.checkout.outputs.commit")}
  # Later jobs ask by id: the agent's job could replace an artifact by name.
  tasks: ${expression("steps.upload.outputs.artifact-id")}`;
  return job("prepare", head, [
    checkout({ id: "checkout" }),
    installCheck(setup),
    ozmaStep(setup, {
      keys: ["id: ozma", IS_INSTALLED],
      inputs: ["phase: prepare", WORKFLOW_INPUT, ...MANUAL_INPUTS],
      env: [
        'OZMA_SAME_CHECKOUT: "true" # the agent\'s job checks out this commit',
        ...setup.variables.filter(({ forAgent }) => !forAgent).map(assignment),
      ],
    }),
    `- name: Hand over the tasks
  id: upload
  if: always() && steps.ozma.outputs.has_tasks == 'true'
  uses: ${UPLOAD}
  with:
    name: ozma-tasks-${expression("github.run_attempt")}
    path: ${STATE}
    retention-days: ${RETENTION_DAYS}`,
    setup.agentPackages.length > 0 && fillCache(setup),
  ]);
}

function agentJob(setup: Setup): string {
  const head = `needs: prepare
if: ${expression("!cancelled() && needs.prepare.outputs.has_tasks == 'true'")}
runs-on: ubuntu-latest
timeout-minutes: 120
permissions:
  contents: read # for the checkout alone`;
  return job("agent", head, [
    checkout({ ref: "needs.prepare.outputs.commit || github.event.repository.default_branch" }),
    FETCH_TASKS,
    setup.agentPackages.length > 0 && restoreCache(setup),
    ...sandboxSteps(setup),
    ozmaStep(setup, {
      inputs: ["phase: agent", WORKFLOW_INPUT, 'github-token: ""', setup.needsKey && KEY_INPUT],
      env: setup.variables.filter(({ forAgent }) => forAgent).map(assignment),
    }),
    `- name: Hand over the answers and patches
  if: always()
  uses: ${UPLOAD}
  with:
    name: ozma-results-${TASKS_ID}
    path: ${STATE}/results
    if-no-files-found: ignore
    overwrite: true
    retention-days: ${RETENTION_DAYS}`,
  ]);
}

function applyJob(setup: Setup): string {
  const head = `needs: [prepare, agent]
if: ${expression("always() && needs.prepare.outputs.has_tasks == 'true'")}
runs-on: ubuntu-latest
timeout-minutes: 30
${permissions(setup, true)}`;
  const steps = [
    checkout(),
    FETCH_TASKS,
    `- name: Fetch the answers and patches
  continue-on-error: true
  uses: ${DOWNLOAD}
  with:
    name: ozma-results-${TASKS_ID}
    path: ${STATE}/results`,
    ozmaStep(setup, {
      inputs: ["phase: apply", WORKFLOW_INPUT, `tasks-digest: ${expression("needs.prepare.outputs.tasks_digest")}`],
      env: setup.variables.filter(({ forAgent }) => !forAgent).map(assignment),
    }),
    keepPatches(setup, "failure()"),
  ];
  return `# Runs whatever became of the agent. Re-run it alone to publish a kept patch.\n${job("apply", head, steps)}`;
}

function job(name: string, head: string, steps: readonly (string | false)[]): string {
  return `${name}:\n${indent(lines(head, "steps:", indent(lines(...steps), 2)), 2)}`;
}

function permissions({ runsCode }: Setup, writesContents: boolean): string {
  return lines(
    "permissions:",
    `  actions: read # whether a run is still going${runsCode ? ", and a failed check's log" : ""}`,
    runsCode && "  checks: read",
    `  contents: ${writesContents ? "write" : "read"}`,
    "  issues: write",
    "  pull-requests: write",
    runsCode && "  statuses: read",
  );
}

function checkout({ id = "", ref = "github.event.repository.default_branch" } = {}): string {
  return lines(
    `- uses: ${CHECKOUT}`,
    id !== "" && `  id: ${id}`,
    "  with:",
    `    ref: ${expression(ref)}`,
    "    persist-credentials: false",
  );
}

/** A pull request's own workflow files run before they are merged, and the default branch has nothing for them yet. */
function installCheck({ action }: Setup): string {
  const isAbsent = action ? '! grep -qs "name: Ozma" .github/workflows/*' : `[ ! -f ${ACTION_FOLDER}/action.yml ]`;
  return `- name: Check that Ozma is installed
  id: install
  if: startsWith(github.event_name, 'pull_request')
  run: |
    if ${isAbsent}; then
      echo "::notice title=Ozma::Ozma starts once it is on the default branch."
      echo "pending=true" >> "$GITHUB_OUTPUT"
    fi`;
}

interface OzmaStep {
  readonly keys?: readonly string[];
  readonly inputs: readonly (string | false)[];
  readonly env: readonly string[];
}

function ozmaStep(setup: Setup, { keys = [], inputs, env }: OzmaStep): string {
  const nameIn = (line: string): string => line.split(":")[0];
  const assignments = env.filter((line, index) => env.findIndex((other) => nameIn(other) === nameIn(line)) === index);
  const body = lines(
    ...keys,
    `uses: ${actionOf(setup)}`,
    "with:",
    indent(lines(...inputs), 2),
    env.length > 0 && `env:\n${indent(lines(...assignments), 2)}`,
  );
  return `- name: Ozma\n${indent(body, 2)}`;
}

export function actionOf({ action }: Pick<Setup, "action">): string {
  return action ?? `./${ACTION_FOLDER}`;
}

function assignment({ name, isSecret }: Variable): string {
  return `${name}: ${expression(isSecret ? `secrets.${name}` : `secrets.${name} || vars.${name}`)}`;
}

const FETCH_TASKS = `- name: Fetch the tasks
  uses: ${DOWNLOAD}
  with:
    artifact-ids: ${TASKS_ID}
    path: ${STATE}`;

const ALLOW_NAMESPACES = "sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0";

const SANDBOX_STEPS = {
  codex: `- name: Let Codex start its sandbox
  if: runner.environment == 'github-hosted'
  run: ${ALLOW_NAMESPACES}`,
  claude: `- name: Let Claude Code start its sandbox
  if: runner.environment == 'github-hosted'
  run: |
    ${ALLOW_NAMESPACES}
    install() { sudo apt-get install -y -qq bubblewrap socat; }
    install || { sudo apt-get update -qq && install; }`,
};

function sandboxSteps({ sandboxed }: Setup): string[] {
  return sandboxed.map((backend) => SANDBOX_STEPS[backend]);
}

function keepPatches({ enterpriseServer }: Setup, condition: string): string {
  return `- name: Keep the agent's patches
  if: ${condition}
  uses: ${enterpriseServer ? ENTERPRISE_UPLOAD : UPLOAD}
  with:
    name: ozma-patches-${expression("github.run_attempt")}
    path: ${STATE}/results/*.patch
    if-no-files-found: ignore`;
}

/** The job that saves the cache runs no agent and restores nothing. The job that restores it cannot write to GitHub. */
function fillCache(setup: Setup): string {
  return `# The agent is cached from this job, where no agent has run.
- name: Look for the agent in the cache
  id: cache
  if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
  uses: actions/cache@${CACHE_COMMIT}
  with:
    lookup-only: true
${indent(cacheInputs(setup), 4)}
- name: Download the agent for the cache
  if: steps.cache.outcome == 'success' && steps.cache.outputs.cache-hit != 'true'
  continue-on-error: true
  uses: ${actionOf(setup)}
  with:
    phase: download`;
}

function restoreCache(setup: Setup): string {
  return `- name: Take the agent from the cache
  uses: actions/cache/restore@${CACHE_COMMIT}
  with:
${indent(cacheInputs(setup), 4)}`;
}

function cacheInputs({ agentPackages }: Setup): string {
  const versions = agentPackages.map(({ name, version }) => `${name.split("/")[1]}-${version}`);
  return lines(
    `key: ozma-${versions.join("-")}-${expression("runner.os")}-${expression("runner.arch")}`,
    "path: |",
    ...agentPackages.map(({ name }) => `  ~/.cache/deno/npm/*/${name}*`),
  );
}
