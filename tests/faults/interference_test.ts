// A sample. `deno task faults` tries every scenario with two runs at once, and with each act.

import assert from "node:assert/strict";
import { personActs, twoAtOnce } from "./interference.ts";
import { setStage } from "./stage.ts";

const SAMPLE = {
  "triage": ["swaps the labels", "deletes the issue"],
  "enforce, closing": [],
  "announce-ready": [],
  "answer": ["locks the thread"],
  "spec": ["deletes the issue"],
  "pr-comment, in a thread, resolving two": ["pushes", "closes the thread", "deletes Ozma's comment"],
};

for (const [name, acts] of Object.entries(SAMPLE)) {
  Deno.test(`${name}: others at work on the thread`, async (t) => {
    await using stage = await setStage(name);
    await t.step("two runs at once end as one does", async () => assert.deepEqual(await twoAtOnce(stage), []));
    for (const act of acts) {
      await t.step(`a person ${act}, and that stands`, async () => assert.deepEqual(await personActs(stage, act), []));
    }
  });
}
