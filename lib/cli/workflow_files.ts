/** The repository's GitHub workflow files: which run Ozma, and which are its checks. */
import * as z from "zod";
import { collect, type Problem } from "../config/problems.ts";
import { listFolder, readTextFile } from "../config/files/text_file.ts";
import { parseYaml } from "../config/yaml/yaml_file.ts";

export const WORKFLOW_FOLDER = ".github/workflows";
export const WORKFLOW_FILE = `${WORKFLOW_FOLDER}/ozma.yml`;

const mapping = z.record(z.string(), z.unknown());
const permissions = z.union([z.string(), z.record(z.string(), z.string())]).optional();
const step = z.object({
  name: z.string().optional(),
  uses: z.string().optional(),
  with: mapping.optional(),
  run: z.coerce.string().optional(),
});
const job = z.object({ permissions, uses: z.string().optional(), steps: z.array(step).default([]) });
const workflow = z.object({
  name: z.string().optional(),
  on: z.unknown().optional(),
  permissions,
  jobs: z.record(z.string(), job).default({}),
});

export type Permissions = z.output<typeof permissions>;
export type Step = z.output<typeof step>;
export type Job = z.output<typeof job>;
export type Workflow = z.output<typeof workflow>;

export interface WorkflowFile {
  readonly file: string;
  readonly source: string;
  /** Without its comment lines. */
  readonly text: string;
  /** Absent if the file has problems. */
  readonly workflow?: Workflow;
  readonly events: readonly string[];
  readonly problems: readonly Problem[];
}

export async function readWorkflowFiles(root: string): Promise<WorkflowFile[]> {
  const entries = await listFolder(root, WORKFLOW_FOLDER);
  return await Promise.all(
    entries.filter(({ name }) => /\.ya?ml$/.test(name)).map(async ({ name }) => {
      const file = `${WORKFLOW_FOLDER}/${name}`;
      const problems: Problem[] = [];
      const source = await collect(problems, () => readTextFile(root, file)) ?? "";
      const parsed = await collect(problems, () => parseYaml(source, file, workflow));
      const text = source.replace(/^[ \t]*#.*/gm, "");
      return { file, source, text, problems, workflow: parsed, events: eventsOf(parsed?.on) };
    }),
  );
}

export function eventsIn(text: string): string[] {
  return eventsOf(parseYaml(text, WORKFLOW_FILE, workflow).on);
}

/** `on` is a name, a list of names or a mapping. */
function eventsOf(on: unknown): string[] {
  return on && typeof on === "object" && !Array.isArray(on) ? Object.keys(on) : [on ?? []].flat().map(String);
}

/** A published copy may have any name, so the step's own name counts too. */
export function isOzmaStep({ name, uses }: Step): boolean {
  return uses !== undefined && (name === "Ozma" || /\/ozma(?:\/?$|@)/i.test(uses));
}

export function stepsOf({ workflow }: WorkflowFile): Step[] {
  return Object.values(workflow?.jobs ?? {}).flatMap(({ steps }) => steps);
}

export function ozmaSteps(file: WorkflowFile): Step[] {
  return stepsOf(file).filter(isOzmaStep);
}

/** The files of this repository that the file's jobs call. */
export function callsOf({ workflow }: WorkflowFile): string[] {
  return Object.values(workflow?.jobs ?? {}).flatMap(({ uses }) => uses?.startsWith("./") ? uses.slice(2) : []);
}

export function withCallers(files: readonly WorkflowFile[], called: readonly WorkflowFile[]): WorkflowFile[] {
  return files.filter((one) => called.some((other) => other === one || callsOf(one).includes(other.file)));
}

/** Those with a step that runs Ozma, and their callers. */
export function ozmaFiles(files: readonly WorkflowFile[]): WorkflowFile[] {
  return withCallers(files, files.filter((one) => ozmaSteps(one).length));
}

/** The names of the repository's own workflows that a push to a pull request's branch may start. */
export function namesOfChecks(files: readonly WorkflowFile[]): string[] {
  const own = ozmaFiles(files);
  const checks = files.filter((one) =>
    !own.includes(one) && one.events.some((event) => event === "pull_request" || event === "push")
  );
  return [...new Set(checks.map(({ workflow, file }) => workflow?.name ?? file))];
}

export const LEVELS = ["none", "read", "write"];

/** For each scope, the highest level that one of the file's jobs asks for. */
export function permissionsOfJobs(text: string): Record<string, string> {
  const jobs = Object.values(parseYaml(text, WORKFLOW_FILE, workflow).jobs);
  const asked = jobs.flatMap(({ permissions }) => typeof permissions === "object" ? Object.entries(permissions) : []);
  asked.sort(([a, first], [b, second]) => a.localeCompare(b) || LEVELS.indexOf(first) - LEVELS.indexOf(second));
  return Object.fromEntries(asked);
}
