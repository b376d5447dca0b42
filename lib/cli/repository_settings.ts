/** What only a person can set on GitHub. `init` lists it, and `doctor` names it as a fix. */

import { DEFAULT_LABELS } from "../config/config.ts";

/** People apply these, so Ozma never has cause to create them. */
const { ready_to_spec, ready_to_implement, plan_approved, review } = DEFAULT_LABELS;
export const STEERING_LABELS = [ready_to_spec, ready_to_implement, plan_approved, review].flat();

export function createLabels(names: readonly string[]): string {
  return `for name in ${names.join(" ")}; do\n  gh label create "$name"\ndone`;
}

export const ALLOW_PULL_REQUESTS = 'Turn on "Allow GitHub Actions to create and approve pull requests"\n' +
  "under Settings > Actions > General. An organization must allow it too.";

export const ALLOW_FORK_EVENTS = "In a public repository, allow pull_request_target, which GitHub blocks:\n" +
  "under Settings > Actions > Policies, add a policy for Ozma's workflow file\n" +
  "alone that lists every event under its `on:`. Without one, pull requests\n" +
  "from forks wait for the scheduled sweep.";
