/** What only a person can set on GitHub. `init` lists it, and `doctor` names it as a fix. */
import { PLAN_APPROVED, READY_TO_IMPLEMENT, READY_TO_SPEC, REVIEW_LABEL } from "../workflows/names.ts";

/** People apply these, so Ozma never has cause to create them. */
export const STEERING_LABELS = [READY_TO_SPEC, READY_TO_IMPLEMENT, PLAN_APPROVED, REVIEW_LABEL];

export function createLabels(names: readonly string[]): string {
  return `for name in ${names.join(" ")}; do gh label create "$name"; done`;
}

export const ALLOW_PULL_REQUESTS =
  'Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General.\n' +
  "An organization must allow it too.";

export const ALLOW_FORK_EVENTS =
  "In a public repository, GitHub blocks pull_request_target unless a policy allows it. Under Settings > Actions >\n" +
  "Policies, add one for Ozma's workflow file alone, and list every event under its `on:`.\n" +
  "Without it, pull requests from forks wait for the scheduled sweep.";
