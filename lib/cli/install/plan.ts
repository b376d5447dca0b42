/** The workflow files that fit this version and this config, with the user's edits carried over. */
import { isDeepStrictEqual } from "node:util";
import { type Document, isMap, parse, parseDocument, type YAMLMap } from "yaml";
import type { Config } from "../../config/config.ts";
import { namesOfChecks, permissionsOfJobs, type WorkflowFile } from "../workflow_files.ts";
import { type ByRole, type Installed, PATHS, type Role, ROLES } from "./installed.ts";
import { jobsText } from "./jobs_file.ts";
import { type Conflict, mapSides, type Merged, mergeDocuments, type Sides } from "./merge.ts";
import { type Choices, type Setup, setupFor } from "./setup.ts";
import { checksText, eventsText, scheduleText } from "./trigger_files.ts";

export interface Plan {
  readonly setup: Setup;
  readonly paths: Readonly<Record<Role, string>>;
  /** What Ozma writes where nobody has edited. It is the base of the next merge. */
  readonly pristine: ByRole;
  /** With the edits. A role that is absent has no file. */
  readonly texts: ByRole;
  readonly conflicts: readonly (Conflict & { readonly file: string })[];
}

export interface Situation {
  readonly config: Config;
  readonly choices: Choices;
  readonly files: readonly WorkflowFile[];
  readonly installed?: Installed;
}

export function planWorkflows({ config, choices, files, installed }: Situation, keepEdits: boolean): Plan {
  const paths = { ...PATHS, ...installed?.paths };
  const { base = {}, yours = {} }: Partial<Installed> = keepEdits ? installed ?? {} : {};
  const setup = withEdits(setupFor(config, choices, namesOfChecks(files)), base, yours);
  const jobs = jobsText(setup);
  const mergedJobs = mergeFile("jobs", { base: base.jobs, yours: yours.jobs, next: jobs });
  const callee = { file: paths.jobs, permissions: permissionsOfJobs(mergedJobs?.text ?? jobs) };
  const pristine: ByRole = {
    jobs,
    events: eventsText(setup, callee),
    schedule: scheduleText(setup, callee, ownSweeps(base.schedule, yours.schedule)),
    checks: checksText(setup, callee),
  };
  const merged = ROLES.map((role) => ({
    role,
    ...mergeFile(role, { base: base[role], yours: yours[role], next: pristine[role] }),
  }));
  return {
    setup,
    paths,
    pristine,
    texts: Object.fromEntries(merged.map(({ role, text }) => [role, text])),
    conflicts: merged.flatMap(({ role, conflicts = [] }) =>
      conflicts.map((conflict) => ({ ...conflict, file: paths[installed?.isSingleFile ? "events" : role] }))
    ),
  };
}

function withEdits(setup: Setup, base: ByRole, yours: ByRole): Setup {
  const sets = (text: string | undefined, name: string): boolean =>
    new RegExp(`^[^#\\n]*\\b${name}["']?[:=]`, "m").test(text ?? "");
  // Three jobs serve every back end, and the user's edits to them have no place in one.
  const staysInThree = !setup.enterpriseServer && yours.jobs !== base.jobs && /^ {2}prepare:/m.test(base.jobs ?? "");
  return {
    ...setup,
    threeJobs: setup.threeJobs || staysInThree,
    // What the user sets for a job or for the file would be hidden by a value on the step.
    variables: setup.variables.filter(({ name }) => sets(base.jobs, name) || !sets(yours.jobs, name)),
  };
}

/** A schedule file's crons, and the workflows that its job starts by name on one. The other crons are the sweep's. */
export function cronsIn(
  text: string,
): { all: string[]; named: { cron: string; workflow: string }[]; sweeps: string[] } {
  const { on, jobs } = parse(text);
  const all: string[] = [on?.schedule ?? []].flat().map((entry) => entry?.cron);
  const pairs = String(jobs?.ozma?.with?.workflow).matchAll(/schedule == '([^']+)' && '([^']+)'/g);
  const named = Array.from(pairs, ([, cron, workflow]) => ({ cron, workflow }));
  return { all, named, sweeps: all.filter((cron) => !named.some((one) => one.cron === cron)) };
}

/** Whether GitHub would read the two files alike, but for what a caller grants: that only has to be enough. */
export function meanTheSame(first = "", second = ""): boolean {
  const meaningOf = (text: string): unknown => {
    const workflow = parse(text);
    if (workflow?.jobs?.ozma?.uses) delete workflow.jobs.ozma.permissions;
    return workflow;
  };
  return isDeepStrictEqual(meaningOf(first), meaningOf(second));
}

/** Once the user has changed when the sweep runs, Ozma goes on writing the crons that it wrote before. */
function ownSweeps(base: string | undefined, yours: string | undefined): string[] | undefined {
  if (!base || !yours) return undefined;
  const [before, now] = [base, yours].map((text) => cronsIn(text).sweeps);
  return String(before) === String(now) ? undefined : before;
}

function mergeFile(role: Role, { base, yours, next }: Sides<string | undefined>): Merged | undefined {
  const whole = (text: string | undefined): Merged | undefined =>
    text === undefined ? undefined : { text, conflicts: [] };
  if (yours === base) return whole(next);
  // A file that the user deleted stays deleted, and one that they edited stays though Ozma has no more use for it.
  if (yours === undefined || next === undefined || next === base) return whole(yours);
  const documents = mapSides({ base: base ?? "{}", yours, next }, (text): Document => parseDocument(text));
  if (role === "jobs") spreadOverThreeJobs(documents);
  return mergeDocuments(documents, role === "schedule");
}

/** Edits to the one job go to each of the three. Not so if they hold a secret, which the agent's job must not get. */
function spreadOverThreeJobs({ base, yours, next }: Sides<Document>): void {
  const [before, edited] = [base, yours].map((document) => document.getIn(["jobs", "ozma"]));
  if (!next.hasIn(["jobs", "prepare"]) || !isMap(before) || !isMap(edited)) return;
  const secretsOf = (job: YAMLMap): Set<string> => new Set(String(job).match(/secrets\W+\w+|github\.token/g));
  const rightsOf = (job: YAMLMap): string => String(job.get("permissions"));
  if (!secretsOf(edited).isSubsetOf(secretsOf(before)) || rightsOf(edited) !== rightsOf(before)) return;
  for (const [document, job] of [[base, before], [yours, edited]] as const) {
    document.deleteIn(["jobs", "ozma"]);
    for (const name of ["prepare", "agent", "apply"]) document.setIn(["jobs", document.createNode(name)], job.clone());
  }
}
