/** The workflow files that the manual prints: those of a default config, with builtin and with Codex. */
import { parseConfig } from "../../config/load.ts";
import { permissionsOfJobs, WORKFLOW_FOLDER } from "../workflow_files.ts";
import { jobsText } from "./jobs_file.ts";
import { DEFAULT_CHOICES, type Setup, setupFor } from "./setup.ts";
import { eventsText, scheduleText } from "./trigger_files.ts";

function setupWith(backend: string): Setup {
  return setupFor(parseConfig(`agent: { backend: ${backend} }`, "config.yml").config, DEFAULT_CHOICES, []);
}

/** The two callers are Codex's, whose permissions serve either form. */
export function exampleFiles(threeJobs: boolean): { events: string; schedule: string; jobs: string } {
  const codex = setupWith("codex");
  const callee = { file: `${WORKFLOW_FOLDER}/ozma-jobs.yml`, permissions: permissionsOfJobs(jobsText(codex)) };
  return {
    events: eventsText(codex, callee),
    schedule: scheduleText(codex, callee)!,
    jobs: jobsText(threeJobs ? codex : setupWith("builtin")),
  };
}
