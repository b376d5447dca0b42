import { BACKENDS } from "../config/config.ts";
import { parseConfig } from "../config/load.ts";
import { loadRepository } from "../config/repository.ts";
import { TAXONOMY_FILE } from "../config/files/taxonomy.ts";
import { readTextFile } from "../config/files/text_file.ts";
import { defineCommand, UsageError } from "./command.ts";
import { actionFiles, ownSource } from "./init/action_copy.ts";
import { applyChange, type Change, copyChange, fileChange } from "./init/changes.ts";
import { askAction, askBackend, checkedAction, confirm, NEEDS_ACTION } from "./init/choices.ts";
import { nextSteps } from "./init/next_steps.ts";
import { findProjects } from "./init/project_hooks.ts";
import { configText, SCHEMA_FILE, SCHEMA_LINK, schemaText, taxonomyText, workflowText } from "./init/starter_files.ts";
import type { Stream } from "./terminal.ts";
import {
  backendsInUse,
  ozForOssFiles,
  ozmaSteps,
  readWorkflowFiles,
  runsCode,
  WORKFLOW_FILE,
} from "./workflow_files.ts";

export const command = defineCommand({
  name: "init",
  summary: "Set Ozma up in this repository",
  details:
    "Writes the workflow file, a config, its JSON Schema and a label taxonomy, then prints the steps that remain.\n" +
    "A new config installs and tests an npm, pnpm, Yarn, Deno, uv, pip, Cargo or Go project.\n" +
    "An existing config or taxonomy is always kept.",
  options: {
    yes: { type: "boolean", short: "y", description: "Ask nothing: the builtin back end, no secret, warnings only" },
    backend: { type: "string", value: "NAME", choices: BACKENDS, description: "The agent" },
    action: {
      type: "string",
      value: "OWNER/REPO@REF",
      description: "Run this published Ozma, in place of a copy in .github/actions/ozma",
    },
    force: { type: "boolean", description: "Replace the workflow file, the schema and the copy if they differ" },
  },
  examples: [
    ["ozma init --yes", "Start with triage, which needs no key"],
    ["ozma init --backend codex", "Specs, code and reviews too"],
    ["ozma init --yes --force", "Bring the workflow file and the copy of Ozma up to date"],
  ],
  async run({ values, root, terminal }) {
    const { yes = false, force = false } = values;
    const named = values.action && checkedAction(values.action);
    if (!yes && !terminal.ask) {
      throw new UsageError("There is no terminal to ask on. Add --yes to take the defaults for what you do not give.");
    }
    const repository = await loadRepository(root);
    const { bundled: fresh, configFile } = repository;
    const workflows = await readWorkflowFiles(root);
    const installed = workflows.filter(({ ozma }) => ozma);
    // Writing ozma.yml beside a renamed one would run everything twice.
    const own = installed.find(({ file }) => file === WORKFLOW_FILE) ?? installed.at(0);
    const inUse = own && ozmaSteps(own.ozma!)[0].uses;

    const chosen = values.backend ?? (fresh && !yes ? askBackend(terminal) : undefined);
    const source = ownSource();
    let action = named ?? (inUse?.includes("@") ? inUse : undefined);
    if (!action && !source) {
      if (yes) throw new UsageError(`${NEEDS_ACTION} Add --action OWNER/REPO@REF, or run init from a clone of Ozma.`);
      action = askAction(terminal);
    }
    const hasTaxonomy = await readTextFile(root, TAXONOMY_FILE) !== undefined;
    const addTaxonomy = !hasTaxonomy &&
      (yes || confirm(terminal, "Add a label taxonomy (bug, enhancement and so on)?"));

    const projects = await findProjects(root);
    const starter = configText(chosen ?? "builtin", projects);
    const config = fresh ? parseConfig(starter, configFile).config : repository.config;
    const backends = [...new Set([...backendsInUse(config), ...chosen ? [chosen] : []])];
    const kept = (path: string): Change => ({ path, outcome: "kept" });
    const changes = [
      fresh ? await fileChange(root, configFile, starter, false) : kept(configFile),
      await fileChange(root, SCHEMA_FILE, schemaText(), force),
      ...hasTaxonomy ? [kept(TAXONOMY_FILE)] : [],
      ...addTaxonomy ? [await fileChange(root, TAXONOMY_FILE, taxonomyText(repository.issueTemplates), false)] : [],
      ...action ? [] : [await copyChange(root, await actionFiles(source!), force)],
      // Last, so that a failure on the way leaves nothing that GitHub would run.
      await fileChange(root, own?.file ?? WORKFLOW_FILE, workflowText(backends.some(runsCode), action), force),
    ];
    for (const change of changes) {
      await applyChange(root, change);
      showChange(terminal.err, change);
    }

    const { err } = terminal;
    if (!(await readTextFile(root, configFile))?.includes("yaml-language-server")) {
      err.print(`\nFor completion in your editor, start ${configFile} with:\n  ${SCHEMA_LINK}`);
    }
    const predecessors = ozForOssFiles(workflows);
    const steps = nextSteps({ config, configFile, fresh, backends, chosen, projects, predecessors });
    err.print(`\n${err.paint("bold", "What remains:")}`);
    steps.forEach((step, index) => err.print(`${index + 1}. ${step.replaceAll("\n", "\n   ")}`));
    err.print("\nTo see Ozma at work before any of that: ozma dry-run --demo");
    return 0;
  },
});

function showChange(err: Stream, { path, outcome }: Change): void {
  const style = outcome === "differs" ? "yellow" : outcome === "created" || outcome === "replaced" ? "green" : "dim";
  const note = outcome === "differs" ? " (kept as it is; --force replaces it)" : "";
  err.print(`${err.paint(style, outcome.padEnd(9))}  ${path}${note}`);
}
