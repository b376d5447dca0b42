import { loadRepository } from "../config/repository.ts";
import { counted } from "../system/counted.ts";
import { defineCommand, UsageError } from "./command.ts";
import { applyChanges } from "./install/changes.ts";
import { installChanges, showConflicts } from "./install/install.ts";
import { readInstalled } from "./install/installed.ts";
import { CHOICE_OPTIONS, NEEDS_ACTION, ownAction, requireUsersRepository, withOptions } from "./install/options.ts";
import { planWorkflows } from "./install/plan.ts";
import { singleFileNotes } from "./install/single_file_notes.ts";
import { sourceFolder } from "./install/source.ts";
import { allowForkEvents } from "./repository_settings.ts";
import { readWorkflowFiles } from "./workflow_files.ts";

export const command = defineCommand({
  name: "upgrade",
  summary: "Bring the action and the workflow files to this version and to the config",
  details: "Keeps your edits. Where you and Ozma changed the same key, it shows the conflict and changes nothing.",
  options: {
    ...CHOICE_OPTIONS,
    force: { type: "boolean", description: "At each conflict take Ozma's side, and keep your other edits" },
  },
  examples: [
    ["ozma upgrade", "After updating Ozma, or changing the config"],
    ["ozma upgrade --fork-events on", "Answer pull requests from forks at once"],
  ],
  async run({ values, root, variable, terminal: { err } }) {
    await requireUsersRepository(root, variable);
    const { config } = await loadRepository(root);
    const files = await readWorkflowFiles(root);
    const installed = await readInstalled(root, files);
    if (!installed) throw new Error("No workflow file here runs Ozma. Run `ozma init`.");

    const before = installed.choices;
    // A repository that runs a published Ozma moves to this one. One with a copy keeps a copy.
    const own = before.action && await ownAction(variable);
    const choices = withOptions({ ...before, action: own || before.action }, values);
    if (!choices.action && !sourceFolder()) throw new UsageError(`${NEEDS_ACTION} Add --action OWNER/REPO@REF.`);
    const situation = { config, choices, files, installed };
    const plan = planWorkflows(situation, true);
    showConflicts(err, plan);
    if (plan.conflicts.length && !values.force) {
      err.print(`${counted(plan.conflicts.length, "conflict")}, so nothing was changed.`);
      err.print("`ozma upgrade --force` takes Ozma's side at each and keeps your other edits. Then make these again.");
      return 1;
    }

    const changes = await installChanges(root, situation, plan, "merge");
    const obstacle = changes.find(({ outcome }) => outcome === "differs");
    if (obstacle) throw new Error(`${obstacle.path} is not Ozma's, and is in the way. Rename it. Nothing was changed.`);
    await applyChanges(root, changes, err);
    const isPinUnknown = choices.action && !own && !values.action;
    const needsPolicy = choices.forkEvents && !before.forkEvents && !choices.enterpriseServer;
    const hasChanged = changes.some(({ outcome }) => outcome !== "unchanged");
    const notes = [
      isPinUnknown && `This Ozma did not come from GitHub, so the files still run ${choices.action}.\n` +
        "Name the matching version with --action, or run this one with --copy.",
      ...singleFileNotes(situation, values),
      needsPolicy && allowForkEvents(plan.paths.events, plan.texts.events ?? ""),
      hasChanged
        ? "Read the diff, commit .github/ to the default branch, and run `ozma doctor`."
        : "Nothing needed to change.",
    ];
    for (const note of notes) if (note) err.print(`\n${note}`);
    return 0;
  },
});
