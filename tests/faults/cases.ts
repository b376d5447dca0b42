// A case is one fault at one request of one scenario: the faulted run, and then the same event delivered again.

import { hoursAgo } from "../support/world.ts";
import { FAULTS, namer } from "./faults.ts";
import { afterFault, afterRerun } from "./invariants.ts";
import { pictureOf, posts } from "./picture.ts";

/** Short, so that a reply that never comes costs little. The back-off shrinks with it. */
const TIMEOUT_SECONDS = 1;
const DEADLINE_MS = 90_000;

export function casesOf({ requests }) {
  const isLast = (request) => requests.findLast(({ route }) => route === request.route) === request;
  return requests.map((request) => ({ ...request, isLast: isLast(request) })).flatMap((request) =>
    Object.entries(FAULTS).filter(([, { only }]) => only?.(request) ?? true)
      .map(([name, fault]) => ({ request, fault: { name, ...fault } }))
  );
}

async function withinDeadline(running) {
  const { promise, reject } = Promise.withResolvers();
  const timer = setTimeout(() => reject(new Error("The run did not end.")), DEADLINE_MS);
  return await Promise.race([running, promise]).finally(() => clearTimeout(timer));
}

export async function runWithFault(stage, { request: target, fault }) {
  const identify = namer();
  let [struck, requests, second] = [false, 0, undefined];
  const stop = stage.github.intercept((request, proceed) => {
    const { name, route } = identify(request);
    requests++;
    if (struck) {
      const goesOn = fault.lasts === "run" || (fault.lasts === "route" && route === target.route);
      return goesOn ? (fault.afterwards ?? fault.strike)(proceed) : undefined;
    }
    struck = name === target.name;
    if (struck) return fault.overtakes ? (second = stage.deliver()).then(() => undefined) : fault.strike(proceed);
  });
  try {
    const seconds = fault.overtakes ? 60 : TIMEOUT_SECONDS;
    const run = await withinDeadline(stage.deliver({ seconds, overHttp: target.git || fault.lasts === "run" }));
    await second;
    return { ...run, picture: await pictureOf(stage.github), struck, requests };
  } finally {
    stop();
  }
}

/** GitHub is the only state, so faults that leave it alike share their re-runs. */
const reruns = new Map();

export async function rerun(stage, { picture, runId }) {
  const bookkeeping = posts(stage.github).map(({ marker }) => [marker.tries, marker.paid?.length]);
  const events = stage.github.state.threads.map(({ events }) => events.map(({ event }) => event));
  const reactions = stage.github.state.threads.map(({ reactions }) => reactions.length);
  const left = JSON.stringify([stage.name, picture, bookkeeping, events, reactions]);
  // A sweep leaves a fresh reaction to the run that may be behind it, so the next one comes after that run's time.
  if (stage.event.name === "schedule") {
    for (const reaction of stage.github.state.threads.flatMap(({ reactions }) => reactions)) {
      reaction.createdAt = hoursAgo(1);
    }
  }
  if (!reruns.has(left)) {
    const putBack = stage.mark();
    const same = afterRerun(stage, await stage.deliver({ runId }));
    putBack();
    const fresh = afterRerun(stage, await stage.deliver());
    reruns.set(left, [...same.map((text) => `re-run: ${text}`), ...fresh.map((text) => `new run: ${text}`)]);
  }
  return reruns.get(left);
}

const leavesStartComment = ({ route }, { lasts, kills }) =>
  /^DELETE \w+\/comments/.test(route) ? lasts !== undefined : kills && /^POST .*\/(comments|replies)$/.test(route);

/** Where an invariant cannot hold. docs/measurements.md gives the reasons, and the matrix counts each use. */
const EXCEPTIONS = {
  "an optional write is refused": ({ request, fault }, problem) =>
    fault.name === "403 every time" && /requested_reviewers|resolveReviewThread/.test(request.route) &&
    /^(re-run|new run): #\d (reviewers|resolved|issue-status of review-pull-request) has/.test(problem),
  "a lasting 404 is taken for absence": ({ request, fault }, problem) =>
    fault.name === "404 every time" && request.route.endsWith("/permission") &&
    /^skipped without the reason: #2 state has undefined|issue-status of help has|review of review-pull-request has/
      .test(problem),
  "a named issue is taken for deleted": ({ request, fault }, problem) =>
    fault.name === "404 every time" && /^GET issues\/\d+$/.test(request.route) &&
    /of enforce-pr-issue-state has|statuses has \["enforce/.test(problem) && !/state has \["closed/.test(problem),
  "the start comment cannot be deleted": ({ request, fault }, problem) =>
    leavesStartComment(request, fault) && !/^(new |re-)run/.test(problem) &&
    /again (exists|has)|statuses has \["\S+ working, |issue-status of \S+ has .*status: working/.test(problem),
  "the checks cannot all be read": ({ request, fault }, problem) =>
    fault.lasts === "route" && /check|status|log/.test(request.route) && /For maintainers/.test(problem),
  "announced before the write": ({ fault }, problem) =>
    fault.lasts === "run" &&
    /of (enforce-pr-issue-state|comment-on-unready-assigned-issue|triage-new-issues) falsely claims #\d (state|assignees|labels)$/
      .test(problem),
  // The last look at the pull request goes out together with the one at its reviews.
  "two runs post a review at one instant": ({ request, fault }, problem) =>
    fault.overtakes && request.isLast && /^(POST pulls\/\d+\/reviews|GET pulls\/\d+)$/.test(request.route) &&
    /of review-pull-request|verdicts has|resolved has/.test(problem),
};

/** Resolves to what went wrong, and to the exceptions that applied. */
export async function play(stage, which) {
  stage.reset();
  const run = await runWithFault(stage, which);
  const found = [
    ...run.struck ? afterFault(stage, run, which.fault) : ["the request was never made"],
    ...await rerun(stage, run),
  ];
  stage.world.forgetRequests();
  const exceptionFor = (problem) => Object.keys(EXCEPTIONS).find((name) => EXCEPTIONS[name](which, problem));
  return {
    problems: found.filter((problem) => !exceptionFor(problem))
      .map((problem) => `${stage.name} | ${which.request.name} | ${which.fault.name} | ${problem}`),
    exceptions: [...new Set(found.flatMap((problem) => exceptionFor(problem) ?? []))],
  };
}
