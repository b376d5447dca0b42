import assert from "node:assert/strict";
import * as fc from "fast-check";
import { removeOverride, setOverride } from "../../lib/config/yaml/edit_config.ts";
import { BUNDLED_CONFIG } from "../../lib/config/load.ts";
import { configOf, refusal } from "./scratch.ts";

const ID = "triage-new-issues.start_new";
const SIBLING = "triage-new-issues.disclaimer";
const COUSIN = "shared.error_without_run_link";

const SECTIONS = [
  "",
  "workflow_comments:\n",
  "workflow_comments:   # ours\n",
  "workflow_comments:\n\t# nothing yet\n\t\t\t\t# deeper\n",
  "workflow_comments: {}\n",
  "workflow_comments: { }  # none\n",
  "workflow_comments: null\n",
  "workflow_comments: ~ # none\n",
  '"workflow_comments" :\n\ttriage-new-issues:\n',
  "workflow_comments:\n\ttriage-new-issues: {}\n",
  "workflow_comments:\n\ttriage-new-issues: ~\n",
  "workflow_comments:\n\ttriage-new-issues:\n\t\t# start_new: Hello\n",
  "workflow_comments: {triage-new-issues: {}}\n",
  "workflow_comments: {triage-new-issues: null, shared: }\n",
  "workflow_comments: {triage-new-issues: }\n",
  "workflow_comments: {\n\ttriage-new-issues: { start_retriage: Again }, # why\n\t}\n",
  "workflow_comments:\n\n\t# Triage\n\ttriage-new-issues:\n\t\t# Again\n\t\tstart_retriage: |+\n\t\t\tAgain\n\n",
  "workflow_comments: &all\n\treview-pull-request:\n\t\t\t\t# far in\n\n",
  "workflow_comments:\n\ttriage-new-issues:\n\t\t<<: { start_retriage: Again }\n",
];
const NEIGHBOURS = ["", "\n", "# note\n", "      \n", "          # far in\n"];

/** In these pieces a tab stands for one step of indentation. */
const files = fc.record({
  head: fc.constantFrom("", "---\n", "# top\n---\n", "%YAML 1.2\n--- # start\n"),
  before: fc.constantFrom("", "version: 1\n", "agent:\n\tbackend: codex   # ours\n"),
  above: fc.constantFrom(...NEIGHBOURS),
  section: fc.constantFrom(...SECTIONS),
  below: fc.constantFrom(...NEIGHBOURS),
  after: fc.constantFrom(
    "",
    "review: { verdicts: true }\n",
    "hooks:\n- event: before_agent\n  prompt: |\n    Be brief\n",
  ),
  tail: fc.constantFrom("", "...\n", "---\n", "... # end\n# after\n"),
  step: fc.constantFrom(" ", "  ", "    "),
  margin: fc.constantFrom("", "", "  "),
  newline: fc.constantFrom("\n", "\r\n", "\r"),
  finalNewline: fc.boolean(),
}).map(({ head, before, above, section, below, after, tail, step, margin, newline, finalNewline }) => {
  const body = (before + above + section + below + after).replaceAll("\t", step).replace(/^(?=.)/gm, margin);
  const text = head + body + tail;
  return (finalNewline ? text : text.replace(/\n$/, "")).replaceAll("\n", newline);
});

const pieces = [
  "\n",
  "\n\n",
  " ",
  "\t",
  "#",
  ": ",
  "- ",
  '"',
  "'",
  "\\",
  "---",
  "...",
  "|",
  "{",
  "\r",
  "\x85",
  "\ufeff",
  "é😀",
];
const values = fc.string({
  unit: fc.oneof(fc.constantFrom(...pieces, "word"), fc.string({ unit: "binary", maxLength: 1 })),
})
  .map((value) => value.replaceAll("$", "$$$$")).filter((value) => value.trim() !== "" && !/\r\n|\n$/.test(value));

const RUNS = { seed: 8, numRuns: 500 };

Deno.test("any value round-trips in any file, and removing it gives back the original bytes", async () => {
  await fc.assert(
    fc.property(files, values, (original, value) => {
      const edited = setOverride(original, ID, value);
      const { wording, ...settings } = configOf(original);
      const overrides = { ...wording.overrides, [ID]: value };
      assert.deepEqual(configOf(edited), { ...settings, wording: { ...wording, overrides } });
      assert.equal(removeOverride(edited, ID), original);
    }),
    RUNS,
  );
});

Deno.test("overrides that are set, changed and removed in any order leave nothing behind", async () => {
  const order = fc.shuffledSubarray([ID, SIBLING, COUSIN] as const, { minLength: 3 });
  await fc.assert(
    fc.property(files, order, order, values, (original, added, removed, value) => {
      fc.pre(!original.includes("far in"));
      const edited = added.reduce((text, id) => setOverride(text, id, "One\n\ntwo"), original);
      const changed = setOverride(edited, ID, value);
      assert.equal(removed.reduce((text, id) => removeOverride(text, id), changed), original);
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 4 },
  );
});

Deno.test("a new override is a readable block scalar in the file's own indentation", () => {
  assert.equal(
    setOverride("agent:\n    backend: codex\n", ID, "Hello.\n\nOne moment.\n"),
    "agent:\n    backend: codex\nworkflow_comments:\n    triage-new-issues:\n        start_new: |\n" +
      "            Hello.\n\n            One moment.\n",
  );
});

Deno.test("the bundled config and a JSON one can be edited and reset", () => {
  for (const original of [BUNDLED_CONFIG, '{\n  "version": 1\n}\n', "{}", "null\n"]) {
    const edited = setOverride(original, ID, "Hi");
    assert.equal(configOf(edited).wording.overrides[ID], "Hi");
    assert.equal(removeOverride(edited, ID), original);
  }
});

Deno.test("changing an override keeps the comments around it", () => {
  const around = (entry: string) => `workflow_comments:\n  triage-new-issues:\n    # above\n${entry}\n\n# below\n`;
  for (
    const old of ["    start_new: Old # why", "    start_new: > # why\n      Old\n      text", "    start_new: # why"]
  ) {
    assert.equal(setOverride(around(old), ID, "New"), around("    start_new: | # why\n      New"));
  }
});

Deno.test("removing the last override removes the keys above it, and no comment", () => {
  const text = "version: 1\nworkflow_comments:\n  triage-new-issues:\n    # kept\n    start_new: Hi\n\nhooks: []\n";
  assert.equal(removeOverride(text, ID), "version: 1\n    # kept\n\nhooks: []\n");
  assert.equal(removeOverride(text, SIBLING), text);
});

Deno.test("an edit that would change another setting too is refused", async () => {
  const shared = "workflow_comments:\n  triage-new-issues:\n    start_new: &hi Hi\n    start_retriage: *hi\n";
  const aliased = "x: &t { start_new: Hi }\nworkflow_comments:\n  triage-new-issues: *t\n";
  for (const text of [shared, aliased]) {
    assert.match((await refusal(() => setOverride(text, ID, "New")))[0].message, /alias/);
    assert.match((await refusal(() => removeOverride(text, ID)))[0].message, /alias/);
  }
  assert.equal((await refusal(() => setOverride(aliased, ID, "New")))[0].line, 3);
  assert.match((await refusal(() => setOverride("workflow_comments: [a]", ID, "New")))[0].fix, /by hand/);
  assert.match((await refusal(() => setOverride("a: [", ID, "New")))[0].message, /syntax/);
});

Deno.test("removing an override does not let the text above it swallow the comment below", () => {
  const around = (entry: string) =>
    `workflow_comments:\n triage-new-issues:\n  disclaimer: |\n   Hi\n  ${entry}\n     # note\n`;
  assert.equal(removeOverride(around("start_new: Hello"), ID), around("#"));
});
