/** Whether the workflow files give Ozma what it needs, and the agent no more. */
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { collect, formatProblem, type Problem } from "../../config/problems.ts";
import type { Variables } from "../../system/process.ts";
import { readInstalled } from "../install/installed.ts";
import { DEFAULT_CHOICES, type Setup, setupFor } from "../install/setup.ts";
import { ozForOssFiles } from "../oz_for_oss.ts";
import { exists } from "../root.ts";
import {
  isOzmaStep,
  type Job,
  LEVELS,
  ozmaFiles,
  ozmaSteps,
  type Permissions,
  permissionsOfJobs,
  type Step,
  type WorkflowFile,
} from "../workflow_files.ts";
import { checkAction, checkFit } from "./install.ts";
import { fix, pass, type Result } from "./result.ts";

interface Repository {
  readonly root: string;
  readonly files: readonly WorkflowFile[];
  /** Absent if the config is invalid. */
  readonly setup?: Setup;
}

export async function checkWorkflows(
  root: string,
  files: readonly WorkflowFile[],
  config: Config | undefined,
  variable: Variables,
): Promise<Result[]> {
  const problems: Problem[] = [];
  const installed = await collect(problems, () => readInstalled(root, files));
  if (problems.length) return problems.map((problem) => fix(formatProblem(problem)));
  const own = ozmaFiles(files);
  if (!own.length) return [fix("No workflow file runs Ozma. Run `ozma init`.")];

  const setup = config && setupFor(config, installed?.choices ?? DEFAULT_CHOICES, []);
  const faults = own.flatMap((one) =>
    [...new Set(faultsOf(one, { root, files, setup }))].map((fault) => fix(`${one.file}: ${fault}`))
  );
  const isUncalled = installed && !installed.paths.events;
  return [
    ...faults.length ? faults : [pass("Each job has the permissions and the variables that it needs.")],
    ...isUncalled ? [fix("No workflow file starts Ozma on an event. Restore it, or run `ozma init --force`.")] : [],
    ...installed && config ? checkFit(config, files, installed) : [],
    ...installed ? await checkAction(root, installed, variable) : [],
    ...ozForOssFiles(files).map(({ file, isShared }) =>
      fix(`${file} runs oz-for-oss, so its work is done twice. ${isShared ? "Take those jobs out." : "Delete it."}`)
    ),
  ];
}

function* faultsOf(one: WorkflowFile, repository: Repository): Generator<string> {
  const { permissions, jobs } = one.workflow!;
  const isCalled = one.events.includes("workflow_call");
  const grantsAtTop = typeof permissions === "object" ? Object.values(permissions).includes("write") : true;
  if (grantsAtTop && !(isCalled && permissions === undefined)) {
    yield "put `permissions: {}` at the top, and give each job its own.";
  }
  for (const [name, job] of Object.entries(jobs)) {
    const granted = job.permissions ?? permissions;
    const faults = [...callerFaults(job, granted, repository), ...jobFaults(job, granted, repository.setup)];
    for (const fault of faults) yield `job "${name}" ${fault}`;
  }
  const steps = ozmaSteps(one);
  for (const { uses = "" } of steps) {
    if (uses.startsWith("./") && !exists(join(repository.root, uses, "action.yml"))) {
      yield `${uses} has no action.yml. \`ozma upgrade\` copies Ozma there.`;
    }
  }
  if (steps.length && repository.setup) yield* needFaults(one, steps, repository.setup);
}

function* needFaults({ text }: WorkflowFile, steps: readonly Step[], setup: Setup): Generator<string> {
  if (setup.needsKey && !steps.some((step) => step.with?.["agent-api-key"])) {
    yield "give the step that runs the agent `agent-api-key: ${{ secrets.OZMA_AGENT_API_KEY }}`.";
  }
  if (steps.every(isBacklog)) return;
  if (setup.threeJobs && steps.some((step) => phaseOf(step) === "all")) {
    yield "the agent runs code in the job that holds the token. `ozma upgrade` writes the three-job form.";
  }
  for (const { name } of setup.variables.filter(({ name }) => !text.includes(name))) {
    yield `nothing sets ${name}, which the config needs. \`ozma upgrade\` adds it under \`env:\` on Ozma's step.`;
  }
}

/** Such a step only triages, for which an agent runs no code. */
function isBacklog(step: Step): boolean {
  return step.with?.workflow === "sweep" && Boolean(step.with.backlog);
}

function phaseOf(step: Step): string {
  return String(step.with?.phase ?? "all");
}

function levelOf(granted: Permissions, scope: string): number {
  return LEVELS.indexOf(typeof granted === "string" ? granted.replace("-all", "") : granted?.[scope] ?? "none");
}

function lacking(granted: Permissions, needs: Record<string, string>): string[] {
  return Object.entries(needs).filter(([scope, level]) => levelOf(granted, scope) < LEVELS.indexOf(level))
    .map(([scope, level]) => `needs \`${scope}: ${level}\` under its permissions.`);
}

/** GitHub refuses to start a run in which a called job asks for more than its caller has. */
function callerFaults({ uses }: Job, granted: Permissions, { files }: Repository): string[] {
  const called = files.find(({ file, workflow }) => workflow && uses === `./${file}`);
  return called ? lacking(granted, permissionsOfJobs(called.source)) : [];
}

function* jobFaults(job: Job, granted: Permissions, setup: Setup | undefined): Generator<string, void> {
  const steps = job.steps.filter(isOzmaStep);
  if (!steps.length) return;
  const runs = (...wanted: string[]): boolean => steps.some((step) => wanted.includes(phaseOf(step)));
  if (granted === "write-all") yield "has `write-all`. List only the permissions that it needs.";
  if (runs("agent") && typeof granted === "object") {
    const writes = Object.keys(granted).filter((scope) => granted[scope] === "write");
    if (writes.length) yield `runs the agent, so it must not write. Remove: ${writes.join(", ")}.`;
  }
  const onlyTriages = steps.every(isBacklog);
  const edits = Boolean(setup?.runsCode) && !onlyTriages;
  // A scheduled workflow of the repository's own needs a model, and each of its runs is recorded in a git ref.
  const recordsRuns = Boolean(setup?.asksAgent && setup.ownSchedules.length) && !onlyTriages;
  const pushes = (edits || recordsRuns) && runs("all", "apply");
  yield* lacking(granted, {
    contents: pushes ? "write" : "read",
    ...runs("all", "prepare", "apply") && { "issues": "write", "pull-requests": onlyTriages ? "read" : "write" },
    ...runs("all", "prepare") && { actions: "read", ...edits && { checks: "read", statuses: "read" } },
  });
  yield* checkoutFaults(job);
}

function* checkoutFaults(job: Job): Generator<string, void> {
  const checkout = job.steps.find(({ uses }) => uses?.startsWith("actions/checkout@"));
  if (!checkout) return yield "needs an actions/checkout step, for the config.";
  if (String(checkout.with?.["persist-credentials"]) !== "false") {
    yield "leaves the token in the checkout. Set `persist-credentials: false`.";
  }
  const ref = String(checkout.with?.ref ?? "");
  if (!ref || /\bhead[._]|refs\/pull/.test(ref)) {
    yield "may check out a pull request's config. Set `ref: ${{ github.event.repository.default_branch }}`.";
  }
}
