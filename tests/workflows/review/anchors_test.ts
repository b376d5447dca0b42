import assert from "node:assert/strict";
import * as fc from "fast-check";
import { anchor, plainSuggestions } from "../../../lib/workflows/review/anchors.ts";
import { parseDiff } from "../../../lib/git/diff.ts";
import { runs } from "../../support/fuzzing.ts";

const FILES = parseDiff(`diff --git a/old.ts b/new.ts
rename from old.ts
rename to new.ts
@@ -1,4 +1,5 @@
 start();
-gone();
+one();
+two();
 }
 }
@@ -20 +21,2 @@
 far();
+away();
`);
const SHOWN = { LEFT: [1, 2, 3, 4, 20], RIGHT: [1, 2, 3, 4, 5, 21, 22] };
const suggest = (text: string) => `Try:\n\`\`\`suggestion\n${text}\n\`\`\``;
const plain = (text: string) => `Try:\n\`\`\`\n${text}\n\`\`\``;
const place = (finding: object) => anchor(FILES, { path: "new.ts", line: 3, body: suggest("x"), ...finding });
const SINGLE = { path: "new.ts", line: 3, side: "RIGHT", body: suggest("x") };

Deno.test("a path is found with a prefix, or by its old name", () => {
  for (const path of ["new.ts", "./new.ts", "b/new.ts", "a/old.ts", "old.ts"]) {
    assert.deepEqual(place({ path }), SINGLE);
  }
});

Deno.test("a line outside the diff cannot be anchored", () => {
  for (const finding of [{ path: "other.ts" }, { line: 0 }, { line: 10 }, { line: 2.5 }, { line: 22, side: "LEFT" }]) {
    assert.equal(place(finding), undefined);
  }
});

Deno.test("a range is kept only when it runs forwards within one hunk", () => {
  assert.deepEqual(place({ start_line: 2 }), { ...SINGLE, start_line: 2, start_side: "RIGHT" });
  assert.deepEqual(place({ start_line: 3 }), SINGLE);
  assert.deepEqual(place({ start_line: 4 }), { ...SINGLE, body: plain("x") });
  assert.deepEqual(place({ start_line: 2, line: 22 }), { ...SINGLE, line: 22, body: plain("x") });
});

Deno.test("the left side takes no suggestion, and only deleted lines", () => {
  assert.deepEqual(place({ side: "LEFT", line: 2 }), { ...SINGLE, side: "LEFT", line: 2, body: plain("x") });
  assert.deepEqual(place({ side: "LEFT", line: 20 }), { ...SINGLE, line: 21, body: plain("x") });
});

Deno.test("a suggestion that would leave a neighbouring line twice becomes plain code", () => {
  for (const text of ["one();\nx", "start();\none();\nx", "x\n}", "x\n}\n}"]) {
    assert.equal(place({ body: suggest(text) })?.body, plain(text));
  }
  assert.equal(place({ start_line: 3, line: 4, body: suggest("x\n}") })?.body, suggest("x\n}"));
});

Deno.test("only real suggestion fences are made plain", () => {
  const quoted = "````md\n```suggestion\na\n```\n````\n";
  assert.equal(plainSuggestions(`${quoted}- ~~~ suggestion\r\n  b\r\n  ~~~`), `${quoted}- ~~~\r\n  b\r\n  ~~~`);
});

Deno.test("whatever the finding, an anchor lies in one hunk and runs forwards", async () =>
  await fc.assert(
    fc.property(fc.nat(23), fc.nat(23), fc.constantFrom("LEFT", "RIGHT"), (start_line, line, side) => {
      const found = place({ start_line, line, side });
      assert.equal(found === undefined, !SHOWN[side].includes(line));
      if (!found) return;
      assert(found.start_line === undefined || found.start_line < found.line);
      for (let at = found.start_line ?? found.line; at <= found.line; at++) {
        assert(SHOWN[found.side].includes(at));
      }
    }),
    runs(500),
  ));
