// Starting points for the guard tests, which judge a run only by GitHub's state, the origin and the agent's calls.

import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

/** `tess` may label and assign, but has no write access. */
const PEOPLE = { maya: "admin", noor: "write", tess: "triage" };

/** Issue #1, reported by `rey`, with an agent that writes its spec or implements it. */
export async function startWithIssue(labels = [], options = {}) {
  const world = await startWorld({ people: PEOPLE, ...options });
  world.github.openIssue({ by: "rey", title: "A crash", body: "It crashes." });
  for (const label of labels) world.github.label({ number: 1, by: "maya", label });
  world.agent("spec", DEFAULT_SCRIPT.spec(1));
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  return world;
}

export function openSpecPullRequest({ github }, more = {}) {
  const files = { "specs/GH1/tech.md": "THE PLAN\n" };
  return github.openPullRequest({ by: "noor", title: "Spec", body: "For #1", branch: "spec", files, ...more });
}

export const CHANGE = { answer: { summary: "Changed it." }, files: { "src/new.js": "changed\n" } };

/** Pull request #1, with an agent that changes it when asked. */
export async function startWithPullRequest(pull = {}, options = {}) {
  const world = await startWorld({ people: PEOPLE, ...options });
  await world.github.openPullRequest({
    by: "noor",
    title: "A change",
    body: "The first description.",
    branch: "feature",
    files: { "src/new.js": "original\n" },
    ...pull,
  });
  world.agent("pr-comment", CHANGE);
  return world;
}

/** Opens a pull request from `main` into `release`, whose head is therefore the default branch. */
export async function openFromDefaultBranch({ github }, { files, ...pull }) {
  await github.commit({ by: "maya", branch: "release", files: { "VERSION": "1\n" } });
  await github.commit({ by: "maya", files });
  return await github.openPullRequest({ by: "noor", branch: "main", base: "release", ...pull });
}

/** Runs the event, and calls `act` after the agent has made `step` and before it answers. */
export async function runInterrupted(world, event, { task, step, act }) {
  world.agent(task, { ...step, pause: true });
  const running = world.run(event);
  await world.whileAgentWorks(act);
  return await running;
}

export const tasksRun = (world) => world.calls().map(({ task }) => task);
export const lastComment = (world, number) => world.comments(number).at(-1)?.body ?? "";
