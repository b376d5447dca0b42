import { BACKENDS, type Config } from "../config/config.ts";
import { TAXONOMY_FILE } from "../config/files/taxonomy.ts";
import { readTextFile } from "../config/files/text_file.ts";
import { parseConfig } from "../config/load.ts";
import { loadRepository, type Repository } from "../config/repository.ts";
import { defineCommand, type Invocation, type Options, UsageError } from "./command.ts";
import { chooseFiles, chooseSettings, confirm, type Settings } from "./init/choices.ts";
import { changedConfig, configText, SCHEMA_LINK } from "./init/config_text.ts";
import { createMissingLabels, lookAtGitHub } from "./init/github.ts";
import { adviceOnOwnNames, type Label, labelsToCreate, taxonomyLabels, taxonomyText } from "./init/labels.ts";
import { nextSteps } from "./init/next_steps.ts";
import { findProjects } from "./init/project_hooks.ts";
import type { Project } from "./init/projects/project.ts";
import { applyChanges, type Change, fileChange } from "./install/changes.ts";
import { installChanges, type Mode, showConflicts } from "./install/install.ts";
import { readInstalled } from "./install/installed.ts";
import { CHOICE_OPTIONS, requireUsersRepository } from "./install/options.ts";
import { planWorkflows, type Situation } from "./install/plan.ts";
import { singleFileNotes } from "./install/single_file_notes.ts";
import { ozForOssFiles } from "./oz_for_oss.ts";
import { showProblems } from "./show_problems.ts";
import type { Terminal } from "./terminal.ts";
import { readWorkflowFiles } from "./workflow_files.ts";

const OPTIONS = {
  "yes": { type: "boolean", short: "y", description: "Ask nothing: the builtin back end, no secret, no policy" },
  "backend": { type: "string", value: "NAME", choices: BACKENDS, description: "The agent" },
  "model": { type: "string", value: "NAME", description: "The agent's model" },
  "enforce": {
    type: "string",
    value: "MODE",
    choices: ["off", "warn", "close"],
    description: "What happens to a pull request that has no ready issue",
  },
  "fix-attempts": { type: "string", value: "N", description: "Tries at failing checks on Ozma's own pull requests" },
  "create-labels": { type: "boolean", description: "Create the missing labels on GitHub, with the token" },
  ...CHOICE_OPTIONS,
  "force": { type: "boolean", description: "Write the workflow files and the copy anew, without your edits" },
} as const satisfies Options;

type Values = Invocation<typeof OPTIONS>["values"];

export const command = defineCommand({
  name: "init",
  summary: "Set Ozma up in this repository",
  details: "Writes the workflow files, a config and a label taxonomy, then prints the steps that remain.\n" +
    "With GITHUB_TOKEN or GH_TOKEN set, it fits them to the repository's labels.\n" +
    "In an existing config it changes only what an option names.",
  options: OPTIONS,
  examples: [
    ["ozma init --yes", "Start with triage, which needs no key"],
    ["ozma init --backend codex", "Specs, code and reviews too; or switch an install to Codex"],
    ["GITHUB_TOKEN=$(gh auth token) ozma init --create-labels", "Use the repository's labels, and add the rest"],
  ],
  run: init,
});

async function init({ values, root, variable, terminal }: Invocation<typeof OPTIONS>): Promise<number> {
  const { err } = terminal;
  await requireUsersRepository(root, variable);
  const files = await readWorkflowFiles(root);
  const installed = await readInstalled(root, files).catch((error) => values.force ? undefined : Promise.reject(error));
  const repository = await loadRepository(root);
  const { bundled: fresh, configFile } = repository;
  const hasQuestions = fresh || !installed;
  if (hasQuestions && !values.yes && !terminal.ask) {
    throw new UsageError("There is no terminal to ask on. Add --yes to take the defaults for what you do not give.");
  }
  const asked = values.yes || !terminal.ask ? undefined : terminal;
  showProblems(err, repository.warnings);
  const github = await lookAtGitHub(root, variable, { required: values["create-labels"] ?? false, err });
  const knownLabels = [...repository.issueTemplates.flatMap(({ labels }) => labels), ...github?.labels ?? []];

  const settings = fresh ? chooseSettings(values, asked, knownLabels) : chooseSettings(values, undefined, []);
  const choices = await chooseFiles(values, { installed, github, variable, asked });
  const projects = await findProjects(root);
  const draft = await draftConfig(repository, settings, projects);
  const { config } = draft;
  const taxonomy = taxonomyLabels(config, repository.issueTemplates, github?.labels);
  const ownFiles = [draft.change, ...await taxonomyChanges(root, taxonomy, asked)];

  const situation = { config, choices, files, installed };
  const mode = modeOf(values, situation, draft.change);
  const plan = planWorkflows(situation, mode !== "replace");
  if (mode === "merge" && plan.conflicts.length) {
    showConflicts(err, plan);
    err.print("Nothing was changed. Change the config yourself, and `ozma upgrade --force` takes Ozma's side at each.");
    return 1;
  }
  await applyChanges(root, [...ownFiles, ...await installChanges(root, situation, plan, mode)], err);
  const notes = [...draft.notes, ...mode === "keep" ? [] : singleFileNotes(situation, values)];
  for (const note of notes) err.print(`\n${note}`);
  const labels = github && values["create-labels"]
    ? await createMissingLabels(github, labelsToCreate(config, taxonomy), err)
    : github?.labels;

  const predecessors = ozForOssFiles(files);
  const labelAdvice = labels ? adviceOnOwnNames({ ...repository, config }, labels) : [];
  const steps = nextSteps({ labelAdvice, config, configFile, fresh, settings, plan, labels, projects, predecessors });
  err.print(`\n${err.paint("bold", "What remains:")}`);
  steps.forEach((step, index) => err.print(`${index + 1}. ${step.replaceAll("\n", "\n   ")}`));
  err.print("\nTo see Ozma at work before any of that: ozma dry-run");
  return 0;
}

/** The config as it will be, the change that writes it, and what to tell the user of it. */
async function draftConfig(
  { root, bundled, configFile, config: before }: Repository,
  settings: Settings,
  projects: readonly Project[],
): Promise<{ config: Config; change: Change; notes: string[] }> {
  const existing = await readTextFile(root, configFile) ?? "";
  const { text, dropped } = bundled
    ? { text: configText(settings, projects), dropped: [] }
    : changedConfig(existing, settings, before);
  const notes: string[] = [];
  if (dropped.length) notes.push(`Removed from the config, since they were the old back end's: ${dropped.join(", ")}.`);
  if (!text.includes("yaml-language-server")) {
    notes.push(`For completion in your editor, start ${configFile} with:\n  ${SCHEMA_LINK}`);
  }
  return {
    config: parseConfig(text, configFile, before.ownWorkflows).config,
    change: text === existing ? { path: configFile, outcome: "kept" } : await fileChange(root, configFile, text, true),
    notes,
  };
}

async function taxonomyChanges(root: string, labels: readonly Label[], asked: Terminal | undefined): Promise<Change[]> {
  if (await readTextFile(root, TAXONOMY_FILE) !== undefined) return [{ path: TAXONOMY_FILE, outcome: "kept" }];
  if (asked && !confirm(asked, "Add a list of the labels that triage uses?", true)) return [];
  return [await fileChange(root, TAXONOMY_FILE, taxonomyText(labels), false)];
}

/** An existing install's files change only with the config, or when an option that shapes them is given. */
function modeOf(values: Values, { installed }: Situation, configChange: Change): Mode {
  if (values.force) return "replace";
  const fileOptions = ["backend", ...Object.keys(CHOICE_OPTIONS)];
  const isSwitching = configChange.outcome !== "kept" || fileOptions.some((name) => name in values);
  return installed && isSwitching ? "merge" : "keep";
}
