// What must hold after a run that met a fault. Each function returns what is wrong, as sentences.

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { differences, posts } from "./picture.ts";

const isPost = (line) => / of /.test(line);

/** Quotes only the rows of each line that differ. */
function show(lines, run, clean) {
  const only = (line, one, other) =>
    JSON.stringify(one.picture[line]?.split("\n").filter((row) => !other.picture[line]?.split("\n").includes(row)));
  return lines.map((line) => `${line} has ${only(line, run, clean)}, not ${only(line, clean, run)}`);
}

/** A second pull request or branch is a line that the clean run lacks, and a second commit a longer history. */
export function nothingTwice({ clean }, { picture }) {
  return Object.keys(picture).filter((line) => !(line in clean.picture) && (!isPost(line) || line.endsWith("again")))
    .map((line) => `${line} exists, and not after a clean run`);
}

/** Whatever the run changed, short of its comments, the clean run changed in the same way. */
function nothingUnwarranted({ before, clean }, run) {
  const parts = (picture, line) => picture[line]?.split(", ") ?? [];
  const isOnTheWay = (line) => {
    const [from, to, now] = [before, clean.picture, run.picture].map((picture) => parts(picture, line));
    if (/ (labels|resolved|reviewers)$/.test(line)) {
      return now.every((part) => !part || from.includes(part) || to.includes(part)) &&
        from.every((part) => now.includes(part) || !to.includes(part));
    }
    return [before[line], clean.picture[line]].includes(run.picture[line]);
  };
  const changes = Object.keys(run.picture).filter((line) => !isPost(line) && !line.endsWith("statuses"));
  const allows = ({ endings }) => endings.some(({ allowsNext }) => allowsNext);
  return [
    ...show(changes.filter((line) => !isOnTheWay(line)), run, clean),
    ...run.tasks.filter((task) => !clean.tasks.includes(task)).map((task) => `the agent was started for ${task}`),
    ...allows(run) && !allows(clean) ? ["a review was allowed"] : [],
  ];
}

/** The lines of the picture that a workflow's finished comment vouches for. */
const CLAIMS = {
  "triage-new-issues": / labels$/,
  "plan-approved": / labels$/,
  "enforce-pr-issue-state": / state$/,
  "comment-on-unready-assigned-issue": / assignees$/,
  "create-spec-from-issue": /^branch | (state|text)$/,
  "create-implementation-from-issue": /^branch | (state|text)$/,
  "respond-to-pr-comment": /^branch /,
  "review-pull-request": / (verdicts|review of .*|finding of .*)$/,
};

function noFalseClaim({ github, before, clean }, run) {
  const undone = differences(run.picture, clean.picture);
  return posts(github).flatMap(({ number, body, marker }) => {
    const line = `#${number} ${marker.type} of ${marker.workflow}`;
    if (run.picture[line] === before[line]) return [];
    const reportsSuccess = marker.status === "done" && marker.request !== "reopen refused";
    const claimed = reportsSuccess ? undone.filter((other) => CLAIMS[marker.workflow]?.test(other)) : [];
    const patch = body.match(/the patch is `(.*?)`/)?.[1];
    const branch = body.match(/The work is on `(.*?)`/)?.[1];
    return [
      ...claimed,
      patch && !existsSync(join(run.stateDir, patch)) && "the patch",
      branch && !github.origin.tip(branch) && "the branch",
      /refused my push/.test(body) && !undone.some((other) => other.startsWith("branch")) && "a refused push",
    ].filter(Boolean).map((claim) => `${line} falsely claims ${claim}`);
  });
}

export function keepsPatch({ edits, stateDir }) {
  const isKept = () => readdirSync(join(stateDir, "results")).some((name) => name.endsWith(".patch"));
  return edits && !isKept() ? ["the patch was not kept"] : [];
}

/** A run that falls short of the clean one fails and quotes the fault, or says what it could not see or do. */
function saysWhy({ clean }, run, fault) {
  const undone = differences(run.picture, clean.picture);
  const isExplained = run.outcome === "failed"
    ? /\b(40[1349]|429|50[023]|no answer|git (fetch|push))\b/.test(run.notes)
    : /or the token cannot see it|GitHub refused all or part/.test(run.notes);
  const isLeftWorking = Object.values(run.picture).some((text) => /^status: working$/m.test(text));
  return [
    ...(undone.length || run.outcome === "failed") && !isExplained
      ? [`${run.outcome} without the reason: ${show(undone, run, clean)} ${run.notes}`]
      : [],
    ...isLeftWorking && !fault.lasts ? ["a comment still says that the work goes on"] : [],
  ];
}

/** The clean run's requests, each tried three times with a look in between, and a few to report the failure. */
function isBounded({ requests }, run) {
  return run.requests > requests.length * 2 + 20 ? [`it made ${run.requests} requests`] : [];
}

function changesNothing({ clean }, run) {
  const changed = show(differences(run.picture, clean.picture), run, clean);
  return run.outcome === clean.outcome ? changed : [`a passing refusal left it ${run.outcome}`, ...changed];
}

export function afterFault(stage, run, fault) {
  return [
    ...nothingTwice(stage, run),
    ...nothingUnwarranted(stage, run),
    ...noFalseClaim(stage, run),
    ...fault.kills ? [] : saysWhy(stage, run, fault),
    ...fault.passes ? changesNothing(stage, run) : [],
    ...isBounded(stage, run),
    ...keepsPatch(run),
  ];
}

export function afterRerun({ clean }, run) {
  return [
    ...show(differences(run.picture, clean.picture), run, clean),
    ...run.outcome === "failed" ? [`it failed: ${run.notes}`] : [],
  ];
}
