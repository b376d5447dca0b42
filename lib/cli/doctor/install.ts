/** Whether the copy and the workflow files are of this version, and fit the config. */
import type { Config } from "../../config/config.ts";
import { ACTION_FOLDER, isCopyCurrent } from "../install/action_copy.ts";
import { type Installed, ROLES } from "../install/installed.ts";
import { ownAction } from "../install/options.ts";
import { cronsIn, meanTheSame, type Plan, planWorkflows } from "../install/plan.ts";
import { sourceFolder } from "../install/source.ts";
import { exists } from "../root.ts";
import type { Variables } from "../../system/process.ts";
import type { WorkflowFile } from "../workflow_files.ts";
import { fix, pass, type Result, skip } from "./result.ts";

const UPGRADE = "Run `ozma upgrade`.";

export async function checkAction(root: string, { choices }: Installed, variable: Variables): Promise<Result[]> {
  if (choices.action) {
    const own = await ownAction(variable);
    const differs = own && own !== choices.action;
    return differs ? [skip(`The files run ${choices.action}. To run this Ozma, ${own}: ozma upgrade`)] : [];
  }
  const source = sourceFolder();
  if (!source || !exists(`${root}/${ACTION_FOLDER}/action.yml`)) return [];
  if (await isCopyCurrent(root, source)) return [pass(`${ACTION_FOLDER} is a copy of this Ozma.`)];
  return [fix(`${ACTION_FOLDER} is stale: it is a copy of another Ozma than this one, or was edited. ${UPGRADE}`)];
}

export function checkFit(config: Config, files: readonly WorkflowFile[], installed: Installed): Result[] {
  const plan = planWorkflows({ config, files, installed, choices: installed.choices }, true);
  const faults = [...labelFaults(plan, installed), ...scheduleFaults(plan, installed), ...staleFiles(plan, installed)];
  return faults.length ? faults.map(fix) : [pass("The workflow files fit this version and the config.")];
}

function labelFaults({ setup, paths }: Plan, { yours: { events = "" } }: Installed): string[] {
  if (!events.includes("github.event.label.name")) return [];
  const filter = events.replaceAll("''", "'").toLowerCase();
  const isListed = (name: string): boolean => {
    const escaped = JSON.stringify(name).replaceAll("{", "\\u007b").replaceAll("}", "\\u007d");
    return [`"${name}"`, `'${name}'`, escaped].some((spelling) => filter.includes(spelling.toLowerCase()));
  };
  return [...setup.startingLabels, ...setup.waitingLabels].filter((name) => !isListed(name)).map((name) =>
    `${paths.events}: its filter does not name the label "${name}", so that label's events never reach Ozma.\n` +
    "`ozma upgrade` adds it to the job's `if`."
  );
}

function scheduleFaults({ pristine, paths, setup }: Plan, { yours, base }: Installed): string[] {
  const isSwept = setup.sweeps && (!yours.schedule || cronsIn(yours.schedule).sweeps.length > 0);
  if (setup.ownSchedules.length && !isSwept) {
    const remedy = setup.sweeps ? `Add a cron to ${paths.schedule}.` : "Take sweep out of disabled_workflows.";
    return [`The sweep starts the schedule of ${setup.ownSchedules.join(", ")}, and it never runs. ${remedy}`];
  }
  if (!yours.schedule) {
    const wasRemoved = pristine.schedule && base.schedule;
    const advice = "Restore it, or list sweep and learn under disabled_workflows.";
    return wasRemoved ? [`Ozma's schedule is gone, so nothing takes up what events miss. ${advice}`] : [];
  }
  const { all, named } = cronsIn(yours.schedule);
  return named.filter(({ cron }) => !all.includes(cron)).map(({ cron, workflow }) =>
    `${paths.schedule}: ${workflow} runs on the cron "${cron}", which is not under \`schedule:\`. Make the two alike.`
  );
}

function staleFiles({ paths, texts, conflicts }: Plan, { yours, isSingleFile }: Installed): string[] {
  if (isSingleFile) {
    return [
      `${paths.events} is of an earlier version: it misses some events, and stops after 60 quiet days. ${UPGRADE}`,
    ];
  }
  const stale = ROLES.filter((role) => !meanTheSame(texts[role], yours[role]));
  return stale.map((role) => {
    if (!yours[role]) return `${paths[role]} is missing, and the config needs it. ${UPGRADE}`;
    const note = conflicts.some(({ file }) => file === paths[role]) ? " It will show a conflict with an edit." : "";
    return `${paths[role]} no longer fits this version, the config or the repository's checks. ${UPGRADE}${note}`;
  });
}
