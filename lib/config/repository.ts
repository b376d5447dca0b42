/** Everything that Ozma reads from a repository's default branch, validated at once. */
import { readOwnWorkflows } from "./own_workflows/read.ts";
import type { Config } from "./config.ts";
import { COMMUNITY_FOLDERS, CONTRIBUTING } from "./files/contribution_files.ts";
import { readIssueTemplates } from "./files/issue_template_files.ts";
import type { IssueTemplate } from "./files/issue_templates.ts";
import { gatherInstructions } from "./files/instructions.ts";
import { loadConfig } from "./load.ts";
import { collect, ConfigError, type Problem, throwOnErrors } from "./problems.ts";
import { type PromptOverrides, readPrompts } from "./files/prompts.ts";
import { type LocalSkills, readSkills, type VerificationSkill } from "./files/skills.ts";
import { readStakeholders, type StakeholderRule } from "./files/stakeholders_file.ts";
import { parseTaxonomy, TAXONOMY_FILE, type TaxonomyLabel } from "./files/taxonomy.ts";
import { findMisplacedConfigs } from "./files/misplaced_config.ts";
import { readVouches, type Vouches } from "./files/vouched.ts";
import { listFolder, readTextFile } from "./files/text_file.ts";

export interface Repository {
  root: string;
  config: Config;
  configFile: string;
  /** The repository has no config of its own. */
  bundled: boolean;
  warnings: Problem[];
  taxonomy: TaxonomyLabel[];
  stakeholders: StakeholderRule[];
  vouches: Vouches;
  skills: LocalSkills;
  verificationSkills: VerificationSkill[];
  issueTemplates: IssueTemplate[];
  prompts: PromptOverrides;
  contributingPath?: string;
}

/**
 * Throws one `ConfigError` with the problems of every file. `options.file` is as for `loadConfig`. With `forRun`, a
 * mistake in one of the repository's own workflows is a warning, since it stops only that workflow.
 */
export async function loadRepository(
  root: string,
  { file, forRun }: { file?: string; forRun?: boolean } = {},
): Promise<Repository> {
  const problems: Problem[] = [];
  const own = await readOwnWorkflows(root);
  const loaded = await collect(problems, () => loadConfig(root, { file, ownWorkflows: own.workflows }));
  problems.push(...loaded?.warnings ?? []);
  for (const problem of own.problems(loaded?.config)) {
    problems.push(forRun ? { ...problem, severity: "warning" } : problem);
  }
  const taxonomy = await readTaxonomy(root, problems);
  const stakeholders = await readStakeholders(root, problems);
  const vouches = await readVouches(root, problems);
  const prompts = await readPrompts(root, problems);
  const skills = await readSkills(root, problems);
  const files = await communityFiles(root);
  const issueTemplates = await readIssueTemplates(root, files, problems);
  const contributingPath = files.find((path) => CONTRIBUTING.test(path));
  if (!loaded) throw new ConfigError(throwOnErrors(problems));

  const { config, file: configFile, bundled } = loaded;
  problems.push(...await findMisplacedConfigs(root, bundled ? undefined : configFile));
  problems.push(...(await gatherInstructions(root, [], config.instructions)).warnings);
  const warnings = throwOnErrors(problems);
  return {
    root,
    config,
    configFile,
    bundled,
    warnings,
    taxonomy,
    stakeholders,
    vouches,
    prompts,
    issueTemplates,
    ...skills,
    ...(contributingPath && { contributingPath }),
  };
}

async function readTaxonomy(root: string, problems: Problem[]): Promise<TaxonomyLabel[]> {
  const parsed = await collect(problems, async () => {
    const text = await readTextFile(root, TAXONOMY_FILE);
    return text === undefined ? undefined : parseTaxonomy(text, TAXONOMY_FILE);
  });
  problems.push(...parsed?.warnings ?? []);
  return parsed?.labels ?? [];
}

/** The entries of the folders where GitHub looks for such files. One that cannot be listed holds nothing of ours. */
async function communityFiles(root: string): Promise<string[]> {
  const lists = await Promise.all(COMMUNITY_FOLDERS.map(async (folder) => {
    const entries = await collect([], () => listFolder(root, folder)) ?? [];
    return entries.map(({ name }) => folder + name);
  }));
  return lists.flat();
}
