/** What only a person can set on GitHub. `init` lists it, and `doctor` names it as a fix. */
import type { Config } from "../config/config.ts";
import { hasName } from "../github/model.ts";
import { ownTriggers } from "../own_workflows/triggers.ts";
import { eventsIn } from "./workflow_files.ts";

/** People apply the labels that steer, so Ozma never has cause to create them. One name for each role is enough. */
export function missingLabels(config: Config, existing: readonly string[]): string[] {
  const { ready_to_spec, ready_to_implement, plan_approved, review } = config.labels;
  const own = ownTriggers(config).labels.map(({ label }) => [label]);
  const absent = [ready_to_spec, ready_to_implement, plan_approved, review, ...own].filter((names) =>
    !names.some((name) => hasName(existing, name))
  );
  return [...new Set(absent.flatMap((names) => names.slice(0, 1)))];
}

export function shellWord(text: string): string {
  return /^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function createLabels(names: readonly string[]): string {
  return `for name in ${names.map(shellWord).join(" ")}; do\n  gh label create "$name"\ndone`;
}

export const ALLOW_PULL_REQUESTS = 'Turn on "Allow GitHub Actions to create and approve pull requests"\n' +
  "under Settings > Actions > General. An organization must allow it too.";

/** A policy lists all the events that are allowed, so it names one file and every event of that file. */
export function allowForkEvents(file: string, text: string): string {
  const events = new Set([...eventsIn(text), "pull_request_target"]);
  const policy = {
    name: "Ozma",
    enforcement: "active",
    conditions: { workflow_path: { include: [file], exclude: [] } },
    rules: [{ type: "restrict_action_events", parameters: { allowed_events: [...events] } }],
  };
  const json = shellWord(JSON.stringify(policy));
  return "In a public repository GitHub blocks pull_request_target, and each such run fails. An admin allows it with:\n" +
    `echo ${json} | gh api --method POST 'repos/{owner}/{repo}/actions/policies' --input -`;
}
