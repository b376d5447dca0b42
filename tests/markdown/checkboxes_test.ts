import assert from "node:assert/strict";
import { withoutPersonalTicks } from "../../lib/markdown/checkboxes.ts";

Deno.test("a box that speaks for a person, or in unknown words, loses its tick", () => {
  for (
    const text of [
      "- [x] I have read the contributing guide",
      "* [X] Signed the CLA",
      "1. [x] I've added tests",
      "> - [x] Tests were run\n>   and reviewed by a human",
      "I confirm that:\n\n- [x] tests pass\r\n- [x] docs are updated",
      "- [x] Tested manually on a device",
      "- [x] This fix was written without AI",
      "- [x] Ich stimme zu",
    ]
  ) assert.equal(withoutPersonalTicks(text), text.replace(/\[x\]/gi, "[ ]"));
});

Deno.test("a box that describes the change keeps its tick, and code is left alone", () => {
  for (
    const text of [
      "## Type of change\n\n- [x] Bug fix (non-breaking)\n- [ ] I agree\n- [x] Tests added",
      "```md\n- [x] I agree\n```\n\nIt reads `- [x] I agree` and a[x].",
    ]
  ) assert.equal(withoutPersonalTicks(text), text);
});
