import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ending, formatMarker, parseMarker, withoutFooter } from "../../lib/github/marker.ts";

const BASE = { type: "issue-status", workflow: "w", issue: 1, github_run_id: "2" };
const awkward = fc.array(
  fc.oneof(
    fc.string(),
    fc.constantFrom("-->", "--", "<!-- oz-agent-metadata: ", "@a", "\n", '"', "\\", "{", "}", "null"),
  ),
).map((pieces) => pieces.join(""));
const RUNS = { seed: 8, numRuns: 500 };

Deno.test("whatever its values and the text before it, a marker is one HTML comment and reads back", async () => {
  await fc.assert(
    fc.property(awkward, awkward, (label, text) => {
      const marker = { ...BASE, labels: [label] };
      assert.doesNotMatch(formatMarker(marker).slice(4, -3), /--|[<>@\n]/);
      const body = `${text}\n\n${ending("builtin", marker)}`;
      assert.deepEqual([parseMarker(body), withoutFooter(body)], [marker, text.trimEnd()]);
    }),
    RUNS,
  );
});

Deno.test("no text makes the parser throw, and a field of the wrong type is dropped", async () => {
  await fc.assert(
    fc.property(awkward, fc.jsonValue(), (text, value) => {
      parseMarker(`<!-- oz-agent-metadata: ${text} -->`);
      const { paid = [], status = "done" } =
        parseMarker(`<!-- oz-agent-metadata: ${JSON.stringify({ ...BASE, paid: value, status: value })} -->`) ?? {};
      assert.ok(paid.every((time) => typeof time === "number"));
      assert.equal(status, "done");
    }),
    RUNS,
  );
});

Deno.test("a marker that is not at the end is a quotation", () => {
  assert.equal(parseMarker(`> ${formatMarker(BASE)}\n\nI disagree.`), undefined);
});
