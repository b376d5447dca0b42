/** What only a person can set on GitHub. `init` lists it, and `doctor` names it as a fix. */
import { PLAN_APPROVED, READY_TO_IMPLEMENT, READY_TO_SPEC, REVIEW_LABEL } from "../lifecycle/names.ts";

/** People apply these, so Ozma never has cause to create them. */
export const STEERING_LABELS = [READY_TO_SPEC, READY_TO_IMPLEMENT, PLAN_APPROVED, REVIEW_LABEL];

export function createLabels(names: readonly string[]): string {
  return `for name in ${names.join(" ")}; do\n  gh label create "$name"\ndone`;
}

export const ALLOW_PULL_REQUESTS = 'Turn on "Allow GitHub Actions to create and approve pull requests"\n' +
  "under Settings > Actions > General. An organization must allow it too.";

export const ALLOW_FORK_EVENTS = "In a public repository, allow pull_request_target, which GitHub blocks:\n" +
  "under Settings > Actions > Policies, add a policy for Ozma's workflow file\n" +
  "alone that lists every event under its `on:`. Without one, pull requests\n" +
  "from forks wait for the scheduled sweep.";
