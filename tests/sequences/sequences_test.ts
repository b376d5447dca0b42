// A seeded sample. `deno task sequences 1 SEED` shrinks one that fails, and `deno task sequences` plays 1,000.

import assert from "node:assert/strict";
import { trySequence } from "./sequences.ts";

const SAMPLE = 50;

Deno.test(`the rules hold through ${SAMPLE} random sequences, which reach every kind of work`, async () => {
  const totals = {};
  for (let seed = 1; seed <= SAMPLE; seed++) {
    const failure = await trySequence(seed, { shrinks: () => false, totals });
    assert.ok(!failure, `Seed ${seed} breaks rule ${failure?.report}`);
  }
  for (const task of ["triage", "answer", "spec", "implementation", "review", "pr-comment"]) {
    assert.ok(totals[task] > 0, `No sequence reached the ${task} agent.`);
  }
});
