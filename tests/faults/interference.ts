// Others at work on the same thread: a second run of the same event, or a person while the agent works.

import { afterRerun, keepsPatch, nothingTwice } from "./invariants.ts";
import { pictureOf, posts } from "./picture.ts";

/** Both runs start together, and latency keeps them in step, so that each reads before the other writes. */
export async function twoAtOnce(stage) {
  stage.reset();
  stage.github.settings.latencyMs = 20;
  const runs = await Promise.all([stage.deliver(), stage.deliver()]);
  stage.github.settings.latencyMs = 0;
  const picture = await pictureOf(stage.github);
  // Where there is no comment to hold the turn, the slower run's push is refused. One run must have done the work.
  const problems = afterRerun(stage, { ...runs.find(({ outcome }) => outcome !== "failed") ?? runs[0], picture });
  // A review cannot be taken back, and nothing but the workflow file's queue keeps two runs from posting at one instant.
  const reviewedTwice = Object.keys(picture).some((line) => line.endsWith("review of review-pull-request again"));
  return problems.filter((problem) =>
    !(reviewedTwice && /^#\d (verdicts|resolved|\w+ of review-\S+ again) /.test(problem))
  );
}

const by = "maya";

/** Each acts on the thread and returns a check that what the person did still stands, or nothing if it does not apply. */
const ACTS = {
  "swaps the labels"({ github }, { number, labels }) {
    const removed = [...labels];
    for (const label of removed) github.unlabel({ number, by, label });
    github.label({ number, by, label: "enhancement" });
    const now = () => github.thread(number).labels;
    return () => now().includes("enhancement") && !removed.some((label) => now().includes(label));
  },
  async "pushes"({ github, before, clean }, { number, pull }) {
    const files = { "src/theirs.js": "theirs\n" };
    const branch = Object.keys(clean.picture).find((line) =>
      line.startsWith("branch ") && clean.picture[line] !== before[line]
    )?.slice("branch ".length);
    if (branch) {
      const commit = await github.commit({ by, branch, files });
      return () => github.origin.tip(branch) === commit;
    }
    if (!pull) return undefined;
    await github.push({ number, by, files });
    // An approval must not cover the new commit.
    return () => pull.reviews.every(({ state }) => state !== "APPROVED");
  },
  "closes the thread": ({ github }, { number }) => leftAlone(github, () => github.closeThread({ number, by })),
  "locks the thread": ({ github }, { number }) => leftAlone(github, () => github.lock({ number, by })),
  "deletes the issue": ({ github }, { number, pull }) =>
    pull ? undefined : leftAlone(github, () => github.deleteIssue({ number, by })),
  "deletes Ozma's comment"({ github, clean }) {
    const working = posts(github).find(({ marker }) => marker.status === "working");
    if (!working) return undefined;
    const { comments, pull } = github.thread(working.number);
    const list = comments.some(({ id }) => id === working.id) ? comments : pull.inlineComments;
    list.splice(list.findIndex(({ id }) => id === working.id), 1);
    const line = `#${working.number} statuses`;
    return ({ picture }) => picture[line] === clean.picture[line];
  },
};

/** After the act, nothing but comments may change. */
async function leftAlone(github, act) {
  const { number } = act();
  const facts = (picture) =>
    JSON.stringify(
      Object.entries(picture).filter(([line]) =>
        (line.startsWith("branch ") || line.startsWith(`#${number} `)) && !/statuses|issue-status/.test(line)
      ),
    );
  const after = facts(await pictureOf(github));
  return ({ picture }) => facts(picture) === after;
}

export const ACT_NAMES = Object.keys(ACTS);

/** Resolves to what went wrong, or to nothing if the scenario gives no occasion for the act. */
export async function personActs(stage, name) {
  const { github } = stage;
  stage.reset();
  let stands;
  const meanwhile = async () => {
    const number = posts(github).find(({ marker }) => marker.status === "working")?.number ?? stage.event.number;
    if (number || name === "pushes") stands ??= await ACTS[name](stage, number ? github.thread(number) : {});
  };
  const run = stage.clean.tasks.length ? await stage.deliver({ meanwhile }) : undefined;
  if (!stands) return undefined;
  const isWorking = ({ number, marker }) => marker.status === "working" && !github.thread(number).gone;
  return [
    ...nothingTwice(stage, run),
    ...keepsPatch(run),
    ...stands(run) ? [] : [`what the person did was not respected: ${run.notes}`],
    ...posts(github).some(isWorking) ? [`a comment still says that the work goes on: ${run.notes}`] : [],
    ...run.outcome === "failed" && !/refused my push/.test(run.notes) ? [`it failed: ${run.notes}`] : [],
    ...run.outcome === "skipped" && !run.notes ? ["it gave no reason"] : [],
  ];
}
