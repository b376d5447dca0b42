/** The repository's GitHub workflow files: which run Ozma, and which run oz-for-oss. */
import * as z from "zod";
import { agentFor, type AgentSettings, type Backend, type Config } from "../config/config.ts";
import { collect, type Problem } from "../config/problems.ts";
import { listFolder, readTextFile } from "../config/files/text_file.ts";
import { AGENT_WORKFLOWS } from "../config/workflow_names.ts";
import { parseYaml } from "../config/yaml/yaml_file.ts";

const FOLDER = ".github/workflows";
export const WORKFLOW_FILE = `${FOLDER}/ozma.yml`;

const permissions = z.union([z.string(), z.record(z.string(), z.string())]).optional();
const step = z.object({
  name: z.string().optional(),
  uses: z.string().optional(),
  with: z.record(z.string(), z.unknown()).optional(),
});
const job = z.object({ permissions, steps: z.array(step).default([]) });
const workflow = z.object({ permissions, jobs: z.record(z.string(), job).default({}) });

export type Step = z.output<typeof step>;
export type Job = z.output<typeof job>;
export type Workflow = z.output<typeof workflow>;

export interface WorkflowFile {
  readonly file: string;
  /** Without its comment lines. */
  readonly text: string;
  /** Present if a step runs Ozma. */
  readonly ozma?: Workflow;
  readonly problems: readonly Problem[];
}

export async function readWorkflowFiles(root: string): Promise<WorkflowFile[]> {
  const names = (await listFolder(root, FOLDER)).map(({ name }) => name).filter((name) => /\.ya?ml$/.test(name));
  return await Promise.all(names.map(async (name) => {
    const file = `${FOLDER}/${name}`;
    const problems: Problem[] = [];
    const text = await collect(problems, () => readTextFile(root, file)) ?? "";
    const parsed = /ozma/i.test(text) ? await collect(problems, () => parseYaml(text, file, workflow)) : undefined;
    const runsOzma = Object.values(parsed?.jobs ?? {}).some(({ steps }) => steps.some(isOzmaStep));
    return { file, text: text.replace(/^[ \t]*#.*/gm, ""), problems, ...(runsOzma && { ozma: parsed }) };
  }));
}

/** A published copy may have any name, so the step's own name counts too. */
export function isOzmaStep({ name, uses }: Step): boolean {
  return uses !== undefined && (name === "Ozma" || /\/ozma(?:\/?$|@)/i.test(uses));
}

export function ozmaSteps({ jobs }: Workflow): Step[] {
  return Object.values(jobs).flatMap(({ steps }) => steps.filter(isOzmaStep));
}

/** oz-for-oss is called as a reusable workflow or an action, or was copied in with its Python scripts. */
const OZ_FOR_OSS =
  /\buses:\s*["']?[\w.-]+\/oz-for-oss\/|\.github\/actions\/(?:setup-oz-python|run-oz-python-script)|\.github\/scripts\/(?:triage_new_issues|create_(?:spec|implementation)_from_issue|enforce_pr_issue_state|review_pr|respond_to_\w+)\.py/i;

/** Those files, and the ones that call them. */
export function ozForOssFiles(files: readonly WorkflowFile[]): WorkflowFile[] {
  const direct = files.filter(({ text }) => OZ_FOR_OSS.test(text));
  return files.filter((one) => direct.some((other) => other === one || one.text.includes(`./${other.file}`)));
}

/** The agent's settings for each enabled workflow that asks one. */
export function agentsInUse(config: Config): AgentSettings[] {
  return AGENT_WORKFLOWS.filter((name) => !config.disabled_workflows.includes(name)).map((name) =>
    agentFor(config, name)
  );
}

export function backendsInUse(config: Config): Backend[] {
  return [...new Set(agentsInUse(config).map(({ backend }) => backend))];
}

/** Such a back end needs the three-job form, which keeps it away from the token. */
export function runsCode(backend: Backend): boolean {
  return backend !== "builtin" && backend !== "openai";
}
