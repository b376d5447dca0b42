import assert from "node:assert/strict";
import * as fc from "fast-check";
import { groupRelated, Parts } from "../../../lib/workflows/review/parts.ts";
import { runs } from "../../support/fuzzing.ts";

Deno.test("a test goes with the nearest file of its name", () => {
  assert.deepEqual(
    groupRelated([
      "lib/a/io.ts",
      "lib/b/io.ts",
      "src/Cart.java",
      "tests/CartTest.java",
      "tests/b/io_test.ts",
      "tests/test_x.py",
    ]),
    [["lib/a/io.ts"], ["lib/b/io.ts", "tests/b/io_test.ts"], ["src/Cart.java", "tests/CartTest.java"], [
      "tests/test_x.py",
    ]],
  );
});

Deno.test("parts keep to their room, and each file's pieces follow one another without a gap", () =>
  fc.assert(
    fc.property(fc.array(fc.array(fc.nat(300), { maxLength: 40 })), fc.integer({ min: 1, max: 40 }), (sizes, most) => {
      const parts = new Parts({ parts: most, room: 5000, pieceRoom: 2000, overhead: 100 });
      const files = sizes.map((rows, index) => ({
        path: `f${index}`,
        heading: "heading",
        rows: rows.map((length) => "x".repeat(length)),
        from: 0,
      }));
      for (const file of files) parts.add([file]);
      assert.ok(parts.parts.length <= most);
      for (const part of parts.parts) {
        assert.ok(part.reduce((sum, { name, text }) => sum + name.length + text.length + 100, 0) <= 5000);
      }
      for (const { path, rows } of files) {
        const shown = parts.parts.flat().filter((piece) => piece.path === path)
          .flatMap(({ text }) => text.split("\n").slice(1));
        assert.deepEqual(shown, parts.parts.length < most ? rows : rows.slice(0, shown.length));
      }
    }),
    runs(200),
  ));
