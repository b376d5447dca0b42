// A program written against a release keeps working: the public surface may grow, and never shrinks.

import assert from "node:assert/strict";
import { presentSurface, recordedSurface } from "../../scripts/generate/surface.ts";

Deno.test("nothing is removed from the public surface", async () => {
  const present = await presentSurface();
  assert.deepEqual(recordedSurface().filter((line) => !present.includes(line)), []);
});
