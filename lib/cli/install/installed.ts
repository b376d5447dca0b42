/** What a repository has of Ozma: its workflow files as they are, and as Ozma last wrote them. */
import * as z from "zod";
import { readTextFile } from "../../config/files/text_file.ts";
import { ConfigError, fileError } from "../../config/problems.ts";
import { VERSION } from "../version.ts";
import { callsOf, ozmaSteps, WORKFLOW_FILE, type WorkflowFile } from "../workflow_files.ts";
import { ACTION_FOLDER } from "./action_copy.ts";
import { exampleFiles } from "./examples.ts";
import { type Choices, DEFAULT_CHOICES } from "./setup.ts";
import { releasedFile, splitSingleFile } from "./single_file.ts";

export const RECORD_FILE = ".github/oz/installed.json";

export const PATHS = {
  jobs: ".github/workflows/ozma-jobs.yml",
  events: WORKFLOW_FILE,
  schedule: ".github/workflows/ozma-schedule.yml",
  checks: ".github/workflows/ozma-checks.yml",
};
export type Role = keyof typeof PATHS;
export const ROLES = Object.keys(PATHS) as Role[];
export type ByRole = Partial<Record<Role, string>>;

export interface Installed {
  readonly choices: Choices;
  /** Where each file is. People rename them. */
  readonly paths: ByRole;
  /** As Ozma wrote them. */
  readonly base: ByRole;
  /** As they are. */
  readonly yours: ByRole;
  /** The one file of version 0.1.0, which `base` and `yours` hold in parts. */
  readonly isSingleFile: boolean;
}

const recordSchema = z.object({
  version: z.string(),
  enterprise_server: z.boolean(),
  private: z.boolean(),
  files: z.partialRecord(z.enum(ROLES), z.string()),
});

export function recordText(choices: Choices, files: ByRole): string {
  const record = {
    about: "The workflow files as Ozma wrote them, by which `ozma upgrade` knows your edits. Do not edit.",
    version: VERSION,
    enterprise_server: choices.enterpriseServer,
    private: choices.private,
    files,
  };
  return `${JSON.stringify(record, null, 2)}\n`;
}

export async function readInstalled(root: string, files: readonly WorkflowFile[]): Promise<Installed | undefined> {
  const broken = files.find(({ file, problems }) => problems.length && Object.values(PATHS).includes(file));
  if (broken) throw new ConfigError([...broken.problems]);
  const running = files.filter((one) => ozmaSteps(one).length);
  const called = running.find(({ events }) => events.includes("workflow_call"));
  if (called) return ofSeveralFiles(called, files, await readRecord(root));
  const single = running.find(({ file }) => file === WORKFLOW_FILE) ??
    running.find(({ events }) => events.includes("issues"));
  return single && ofSingleFile(single);
}

function actionIn(file: WorkflowFile): { uses: string; action?: string; threeJobs: boolean } {
  const steps = ozmaSteps(file);
  const uses = steps[0].uses!;
  return { uses, ...uses.includes("@") && { action: uses }, threeJobs: steps.some((step) => step.with?.phase) };
}

function ofSingleFile(single: WorkflowFile): Installed {
  const { uses, action, threeJobs } = actionIn(single);
  const released = releasedFile(threeJobs).replaceAll(`uses: ./${ACTION_FOLDER}`, () => `uses: ${uses}`);
  // That version subscribed everyone, so only an edit to the trigger shows that it is wanted.
  const forkTrigger = (text: string): string | undefined => /^ +pull_request_target:.*(\n {4}.*)*/m.exec(text)?.[0];
  const forkEvents = ![undefined, forkTrigger(released)].includes(forkTrigger(single.source));
  return {
    choices: { ...DEFAULT_CHOICES, action, forkEvents },
    paths: { events: single.file },
    base: splitSingleFile(released),
    yours: splitSingleFile(single.source),
    isSingleFile: true,
  };
}

function roleOfCaller({ events }: WorkflowFile): Role | undefined {
  if (events.includes("issues") || events.includes("pull_request")) return "events";
  if (events.includes("schedule")) return "schedule";
  return events.includes("workflow_run") || events.includes("check_suite") ? "checks" : undefined;
}

type InstallRecord = z.output<typeof recordSchema>;

function ofSeveralFiles(called: WorkflowFile, files: readonly WorkflowFile[], record?: InstallRecord): Installed {
  const found: Partial<Record<Role, WorkflowFile>> = { jobs: called };
  for (const caller of files.filter((file) => callsOf(file).includes(called.file))) {
    const role = ROLES.find((role) => PATHS[role] === caller.file) ?? roleOfCaller(caller);
    if (role && (!found[role] || PATHS[role] === caller.file)) found[role] = caller;
  }
  const each = (pick: (file: WorkflowFile) => string): ByRole =>
    Object.fromEntries(Object.entries(found).map(([role, file]) => [role, pick(file)]));
  const { uses, action, threeJobs } = actionIn(called);
  // Files without a record were copied from the manual.
  const base = record?.files ?? exampleFiles(threeJobs);
  // Which Ozma runs is a choice and not an edit: Dependabot, for one, moves the pin.
  const written = /- name: Ozma\n(?:.*\n)*? +uses: (\S+)/.exec(base.jobs ?? "")?.[1];
  return {
    choices: {
      action,
      forkEvents: found.events?.events.includes("pull_request_target") ?? false,
      enterpriseServer: record?.enterprise_server ?? false,
      private: record?.private ?? false,
    },
    paths: each(({ file }) => file),
    base: { ...base, jobs: base.jobs?.replaceAll(`uses: ${written}\n`, () => `uses: ${uses}\n`) },
    yours: each(({ source }) => source),
    isSingleFile: false,
  };
}

async function readRecord(root: string): Promise<InstallRecord | undefined> {
  const text = await readTextFile(root, RECORD_FILE);
  if (text === undefined) return undefined;
  const record = await Promise.try(() => recordSchema.parse(JSON.parse(text))).catch(() => {
    throw fileError(RECORD_FILE, "this is not what Ozma wrote", "Restore it from git, or delete it.");
  });
  if (record.version.localeCompare(VERSION, "en", { numeric: true }) > 0) {
    const message = `Ozma ${record.version} wrote this install, and this is the older ${VERSION}`;
    throw fileError(RECORD_FILE, message, "Install the newer Ozma. To go back on purpose, delete this file.");
  }
  return record;
}
