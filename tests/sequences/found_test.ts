// Sequences that once broke a rule, cut down to the steps that matter. Playing one checks every rule.

import assert from "node:assert/strict";
import { playSteps } from "./stage.ts";

const READY_ISSUE = [
  { do: "openIssue", by: "rey", about: "crash", delivery: "never" },
  { do: "label", by: "maya", label: "ready-to-implement", delivery: "never" },
];
const OFFER = { do: "openPull", by: "sam", holds: "code", body: "Fixes #1" };
const push = (holds, more) => ({ do: "push", on: 0, holds, ...more });
const SWEEP_MEANWHILE = { do: "sweep", during: true };

const tasksOf = ({ calls }) => calls.map(({ task }) => task);
const isApproved = ({ pulls: [{ pull }] }) =>
  pull.reviews.findLast(({ state }) => state !== "COMMENTED")?.state === "APPROVED";

Deno.test("a harmless push after a critical finding earns no approval", async () => {
  assert.ok(!isApproved(await playSteps([...READY_ISSUE, OFFER, push("bug"), push("docs")])));
});

Deno.test("an approval does not outlast a force-push that comes after the last automatic review", async () => {
  const pushes = [push("docs"), push("docs"), push("docs"), push("code", { force: true })];
  assert.ok(!isApproved(await playSteps([...READY_ISSUE, OFFER, ...pushes])));
});

Deno.test("a closed issue that kept its ready label lets no pull request through", async () => {
  const { pulls } = await playSteps([...READY_ISSUE, { do: "close", by: "maya" }, OFFER]);
  assert.equal(pulls[0].state, "closed");
});

Deno.test("an edit answers triage's question", async () => {
  const { issue } = await playSteps([{ do: "openIssue", by: "rey", about: "vague" }, { do: "edit" }]);
  assert.ok(!issue.labels.includes("needs-info"));
});

Deno.test("a sweep during a triage does not pay for it again", async () => {
  const model = await playSteps([SWEEP_MEANWHILE, { do: "openIssue", by: "rey", about: "crash" }]);
  assert.deepEqual(tasksOf(model), ["triage"]);
});

const SPEC = { do: "openPull", by: "maya", holds: "spec", body: "For #1", delivery: "never" };
const IMPLEMENT = { do: "comment", by: "maya", says: "/oz-implement" };
const MERGE = { do: "merge", by: "maya", on: 0 };
const implementationsOf = ({ calls }) => calls.filter(({ task }) => task === "implementation");

Deno.test("a command that a sweep took up, and a merge started, is not carried out again by its late event", async () => {
  const steps = [...READY_ISSUE, SPEC, { ...IMPLEMENT, delivery: "late" }, { do: "sweep" }, MERGE];
  assert.equal(implementationsOf(await playSteps(steps)).length, 1);
});

Deno.test("a waiting request that a new ready label starts sees the issue as it stood at that label", async () => {
  const label = { by: "maya", label: "ready-to-implement" };
  const steps = [IMPLEMENT, { ...label, do: "unlabel" }, { do: "edit" }, MERGE, { ...label, do: "label" }];
  const model = await playSteps([...READY_ISSUE, SPEC, ...steps]);
  assert.ok(implementationsOf(model)[0].prompt.includes(model.issue.body.trim()));
});
