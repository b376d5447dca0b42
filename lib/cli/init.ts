import { BACKENDS } from "../config/config.ts";
import { TAXONOMY_FILE } from "../config/files/taxonomy.ts";
import { readTextFile } from "../config/files/text_file.ts";
import { parseConfig } from "../config/load.ts";
import { loadRepository } from "../config/repository.ts";
import { defineCommand, UsageError } from "./command.ts";
import { chooseFiles, chooseSettings, confirm } from "./init/choices.ts";
import { changedConfig, configText, SCHEMA_LINK } from "./init/config_text.ts";
import { createMissingLabels, lookAtGitHub } from "./init/github.ts";
import { adviceOnOwnNames, labelsToCreate, taxonomyLabels, taxonomyText } from "./init/labels.ts";
import { nextSteps } from "./init/next_steps.ts";
import { findProjects } from "./init/project_hooks.ts";
import { applyChange, type Change, fileChange, showChange } from "./install/changes.ts";
import { installChanges, type Mode, showConflicts } from "./install/install.ts";
import { readInstalled } from "./install/installed.ts";
import { CHOICE_OPTIONS, requireUsersRepository } from "./install/options.ts";
import { planWorkflows } from "./install/plan.ts";
import { showProblems } from "./show_problems.ts";
import { ozForOssFiles, readWorkflowFiles } from "./workflow_files.ts";

export const command = defineCommand({
  name: "init",
  summary: "Set Ozma up in this repository",
  details: "Writes the workflow files, a config and a label taxonomy, then prints the steps that remain.\n" +
    "With GITHUB_TOKEN or GH_TOKEN set, it fits them to the repository's labels.\n" +
    "In an existing config it changes only what an option names.",
  options: {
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
  },
  examples: [
    ["ozma init --yes", "Start with triage, which needs no key"],
    ["ozma init --backend codex", "Specs, code and reviews too; or switch an install to Codex"],
    ["GITHUB_TOKEN=$(gh auth token) ozma init --create-labels", "Use the repository's labels, and add the rest"],
  ],
  async run({ values, root, variable, terminal }) {
    const { err } = terminal;
    if (!values.yes && !terminal.ask) {
      throw new UsageError("There is no terminal to ask on. Add --yes to take the defaults for what you do not give.");
    }
    await requireUsersRepository(root, variable);
    const asked = values.yes ? undefined : terminal;
    const files = await readWorkflowFiles(root);
    const installed = await readInstalled(root, files).catch((error) =>
      values.force ? undefined : Promise.reject(error)
    );
    const repository = await loadRepository(root);
    const { bundled: fresh, configFile } = repository;
    showProblems(err, repository.warnings);
    const github = await lookAtGitHub(root, variable, { required: values["create-labels"] ?? false, err });
    const knownLabels = [...repository.issueTemplates.flatMap(({ labels }) => labels), ...github?.labels ?? []];

    const settings = chooseSettings(values, fresh ? asked : undefined, fresh ? knownLabels : []);
    const choices = await chooseFiles(values, { installed, github, variable, asked });
    const hasTaxonomy = await readTextFile(root, TAXONOMY_FILE) !== undefined;
    const addTaxonomy = !hasTaxonomy && (!asked || confirm(asked, "Add a list of the labels that triage uses?", true));

    const projects = await findProjects(root);
    const existing = await readTextFile(root, configFile) ?? "";
    const { text, dropped } = fresh
      ? { text: configText(settings, projects), dropped: [] }
      : changedConfig(existing, settings, repository.config);
    const { config } = parseConfig(text, configFile, repository.config.ownWorkflows);
    const isSwitching = text !== existing || Object.keys(CHOICE_OPTIONS).some((name) => name in values);
    const mayMerge: Mode = installed && isSwitching ? "merge" : "keep";
    const mode = values.force ? "replace" : mayMerge;

    const situation = { config, choices, files, installed };
    const plan = planWorkflows(situation, mode !== "replace");
    if (mode === "merge" && plan.conflicts.length) {
      showConflicts(err, plan);
      err.print(
        "Nothing was changed. Change the config yourself, and `ozma upgrade --force` takes Ozma's side at each.",
      );
      return 1;
    }
    const taxonomy = taxonomyLabels(config, repository.issueTemplates, github?.labels);
    const kept = (path: string): Change => ({ path, outcome: "kept" });
    const changes = [
      text === existing ? kept(configFile) : await fileChange(root, configFile, text, true),
      ...hasTaxonomy ? [kept(TAXONOMY_FILE)] : [],
      ...addTaxonomy ? [await fileChange(root, TAXONOMY_FILE, taxonomyText(taxonomy), false)] : [],
      ...await installChanges(root, situation, plan, mode),
    ];
    for (const change of changes) {
      await applyChange(root, change);
      showChange(err, change);
    }
    if (dropped.length) {
      err.print(`\nRemoved from the config, since they were the old back end's: ${dropped.join(", ")}.`);
    }
    if (!text.includes("yaml-language-server")) {
      err.print(`\nFor completion in your editor, start ${configFile} with:\n  ${SCHEMA_LINK}`);
    }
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
  },
});
