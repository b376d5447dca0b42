// A seeded sample of the matrix. `deno task faults` runs all of it.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { WORKFLOW_NAMES } from "../../lib/config/workflow_names.ts";
import { casesOf, play } from "./cases.ts";
import { afterFault } from "./invariants.ts";
import { pictureOf } from "./picture.ts";
import { SCENARIOS } from "./scenarios.ts";
import { setStage } from "./stage.ts";

/** Cases that once failed, by scenario. They take the place of its random ones. */
const PINNED = {
  "triage, builtin": [["POST issues/1/labels (1)", "killed"]],
  "triage, builtin, a reporter's reply": [
    ["DELETE issues/1/labels/needs-info (1)", "killed"],
    ["DELETE issues/1/labels/needs-info (1)", "404 every time"],
  ],
  "spec": [["POST pulls (1)", "killed"], ["POST pulls (1)", "422 too quickly"]],
  "implementation, in three jobs": [["POST pulls (1)", "422 head invalid"]],
  "plan-approved, then implementation": [["POST /acme/widgets.git/git-receive-pack (1)", "killed"], [
    "GET issues/1 (1)",
    "401 every time",
  ]],
  "review, with a verdict and reviewers": [
    ["POST pulls/2/requested_reviewers (1)", "killed"],
    ["POST pulls/2/reviews (1)", "422 head invalid"],
    ["POST pulls/2/reviews (1)", "killed"],
    ["GET collaborators/noor/permission (1)", "overtaken by a second run"],
  ],
  "enforce, allowing by the sidebar's link": [
    ["GET issues/1 (1)", "404"],
    ["GET issues/1 (1)", "404 every time"],
  ],
  "pr-comment, in a thread, resolving two": [
    ["POST /acme/widgets.git/git-receive-pack (1)", "killed"],
    ["POST /graphql resolveReviewThread (1)", "an error inside a 200"],
    ["POST pulls/1/comments/ID/replies (2)", "overtaken by a second run"],
  ],
  "enforce, matching, then review": [["POST issues/2/comments (1)", "401 every time"]],
  "enforce, sparing what passed before": [["GET issues/1 (1)", "404 every time"]],
  "enforce, warning": [["GET issues/99 (2)", "403"]],
  "verify": [["POST issues/1/comments (2)", "killed"]],
  "pr-comment, a signed merge with a failing check": [
    ["GET /log-storage/1004 (1)", "403"],
    ["GET /log-storage/1004 (1)", "no reply after storing"],
  ],
  "sweep": [
    ["GET pulls/2/files per_page=100 (1)", "401 every time"],
    ["PATCH pulls/2 (1)", "502 after storing, every time"],
    ["POST issues/1/reactions (1)", "502 after storing"],
  ],
  "sweep, reopening what waited": [["PATCH pulls/2 (1)", "403 every time"]],
  "learn": [["POST pulls (1)", "killed"]],
};

for (const [seed, name] of Object.keys(SCENARIOS).entries()) {
  Deno.test(`${name}: a fault loses nothing, and running again ends as a clean run does`, async () => {
    await using stage = await setStage(name);
    const all = casesOf(stage);
    const find = ([request, fault]) =>
      all.find((one) => one.request.name === request && one.fault.name === fault) ??
        assert.fail(
          `The clean run makes no request ${request}, but:\n${stage.requests.map(({ name }) => name).join("\n")}`,
        );
    const sample = PINNED[name]?.map(find) ??
      await fc.sample(fc.noBias(fc.constantFrom(...all)), { seed, numRuns: 1 });
    for (const which of sample) assert.deepEqual((await play(stage, which)).problems, []);
  });
}

Deno.test("every workflow is in a scenario", () => {
  const named = Object.keys(SCENARIOS).flatMap((name) => name.split(/, (?:then )?/));
  assert.deepEqual(WORKFLOW_NAMES.filter((workflow) => !named.includes(workflow)), []);
});

Deno.test("the invariants notice a second comment, an unwarranted close, a false claim and silence", async () => {
  await using stage = await setStage("unready-assignment");
  const { github } = stage;
  const run = await stage.deliver();
  const issue = github.thread(1);
  Object.assign(issue, { state: "closed", assignees: ["oz-agent"], comments: [issue.comments[0], issue.comments[0]] });
  assert.match(
    afterFault(stage, { ...run, picture: await pictureOf(github) }, {}).join("\n"),
    /again exists[^]*#1 state has \["closed"\][^]*falsely claims #1 assignees[^]*without the reason/,
  );
});
