// A program written against a release keeps working: the public surface may grow, and never shrinks.

import assert from "node:assert/strict";
import { DEFAULT_WORDING, message, render, sourceOf } from "../../mod.ts";
import { presentSurface, recordedSurface } from "../../scripts/generate/surface.ts";

Deno.test("nothing is removed from the public surface", async () => {
  const present = await presentSurface();
  assert.deepEqual(recordedSurface().filter((line) => !present.includes(line)), []);
});

Deno.test("a template that has gained a placeholder still renders without it", () => {
  const invitation = message("announce-ready-issue.ready_to_spec", { issue_number: 7 });
  assert.match(sourceOf(render(DEFAULT_WORDING, invitation)), /`specs\/GH7\/`/);
});
