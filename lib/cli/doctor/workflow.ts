/** Whether the workflow file gives Ozma what it needs, and the agent no more. */
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { formatProblem } from "../../config/problems.ts";
import { variablesOf } from "../../notices/needs.ts";
import { exists } from "../root.ts";
import {
  backendsInUse,
  isOzmaStep,
  type Job,
  ozForOssFiles,
  ozmaSteps,
  readWorkflowFiles,
  runsCode,
  type Workflow,
  WORKFLOW_FILE,
  type WorkflowFile,
} from "../workflow_files.ts";
import { fix, pass, type Result } from "./result.ts";

const LEVELS = ["none", "read", "write"];
const REWRITE = "`ozma init --force` writes";

export async function checkWorkflows(root: string, config: Config | undefined): Promise<Result[]> {
  const files = await readWorkflowFiles(root);
  const installed = files.filter(({ ozma }) => ozma);
  const broken = files.find(({ file }) => file === WORKFLOW_FILE)?.problems ?? [];
  return [
    ...broken.map((problem) => fix(formatProblem(problem))),
    ...installed.length || broken.length ? [] : [fix("No workflow file runs Ozma. Run `ozma init`.")],
    ...installed.flatMap((one) => {
      const faults = [...new Set(faultsOf(root, one, config))];
      return faults.length
        ? faults.map((fault) => fix(`${one.file}: ${fault}`))
        : [pass(`${one.file} gives each job the permissions that it needs.`)];
    }),
    ...(installed.length ? ozForOssFiles(files) : []).map(({ file }) =>
      fix(`${file} runs oz-for-oss, so its work is done twice. Delete it.`)
    ),
  ];
}

function* faultsOf(root: string, { text, ozma }: WorkflowFile, config: Config | undefined): Generator<string> {
  const workflow = ozma!;
  const backends = config ? backendsInUse(config) : [];
  const pushes = backends.some(runsCode);
  if (typeof workflow.permissions !== "object" || Object.values(workflow.permissions).includes("write")) {
    yield "put `permissions: {}` at the top, and give each job its own.";
  }
  for (const [name, job] of Object.entries(workflow.jobs)) {
    for (const fault of jobFaults(workflow, job, pushes)) yield `job "${name}" ${fault}`;
  }
  const steps = ozmaSteps(workflow);
  if (pushes && steps.some((step) => (step.with?.phase ?? "all") === "all")) {
    yield `${backends.find(runsCode)} runs code in the job that holds the token. ${REWRITE} the three-job form.`;
  }
  for (const { uses = "" } of steps) {
    if (uses.startsWith("./") && !exists(join(root, uses, "action.yml"))) {
      yield `${uses} has no action.yml. \`ozma init\` copies Ozma there.`;
    }
  }
  const keyed = backends.some((backend) => backend === "codex" || backend === "claude");
  if (keyed && !steps.some((step) => step.with?.["agent-api-key"])) {
    yield "give the step that runs the agent `agent-api-key: ${{ secrets.OZMA_AGENT_API_KEY }}`.";
  }
  const needed = [
    ...config?.notify.flatMap(variablesOf) ?? [],
    ...backends.includes("oz") ? ["WARP_ENVIRONMENT_ID"] : [],
  ];
  for (const name of needed.filter((name) => !text.includes(name))) {
    yield `nothing sets ${name}, which the config needs. Add it under \`env:\` on Ozma's step.`;
  }
}

function* jobFaults(workflow: Workflow, job: Job, pushes: boolean): Generator<string, void> {
  const phases = job.steps.filter(isOzmaStep).map((step) => String(step.with?.phase ?? "all"));
  if (!phases.length) return;
  const granted = job.permissions ?? workflow.permissions ?? {};
  const level = (scope: string): number =>
    LEVELS.indexOf(typeof granted === "string" ? granted.replace("-all", "") : granted[scope] ?? "none");
  if (granted === "write-all") yield "has `write-all`. List only the permissions that it needs.";

  if (phases.includes("agent")) {
    const writes = typeof granted === "string" ? [] : Object.keys(granted).filter((scope) => level(scope) === 2);
    if (writes.length) yield `runs the agent, so it must not write. Remove: ${writes.join(", ")}.`;
  }
  const publishes = pushes && (phases.includes("all") || phases.includes("apply"));
  const needs = {
    contents: publishes ? "write" : "read",
    ...phases.some((phase) => phase !== "agent") && { "issues": "write", "pull-requests": "write" },
    ...(phases.includes("all") || phases.includes("prepare")) && { actions: "read" },
  };
  for (const [scope, needed] of Object.entries(needs)) {
    if (level(scope) < LEVELS.indexOf(needed)) yield `needs \`${scope}: ${needed}\` under its permissions.`;
  }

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
