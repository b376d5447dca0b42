import assert from "node:assert/strict";
import { excerptsOf } from "../../lib/likely_files/excerpts.ts";

const ISSUE = { title: "writeRows throws on an empty sheet" };
const lines = Array.from({ length: 3000 }, (_, i) => i === 2000 ? "function writeRows(sheet) {" : `  step(${i});`);
const LONG = { path: "long.js", text: lines.join("\n") };

Deno.test("a long file gives the whole lines around its best passage, with their numbers, and a short one all of itself", () => {
  const [long, short] = excerptsOf(ISSUE, [LONG, { path: "short.js", text: "a\nb\n" }], 3000);
  assert.match(long.text, /step\(1990\)[^]*writeRows[^]*step\(2010\)/);
  assert.equal(long.text, lines.slice(long.firstLine - 1, long.lastLine).join("\n"));
  assert.deepEqual(short, { path: "short.js", text: "a\nb", firstLine: 1, lastLine: 2 });
});

Deno.test("excerpts stay within their budget, and the first file is served first", () => {
  const files = ["a.js", "b.js", "c.js"].map((path) => ({ ...LONG, path }));
  for (const [budget, count] of [[-5, 0], [300, 0], [500, 1], [10_000, 3]]) {
    const excerpts = excerptsOf(ISSUE, files, budget);
    assert.deepEqual(excerpts.map(({ path }) => path), files.slice(0, count).map(({ path }) => path));
    assert.ok(excerpts.map(({ text }) => text).join("").length <= Math.max(0, budget));
  }
});

Deno.test("a file of one enormous line gives no excerpt", () => {
  assert.deepEqual(excerptsOf(ISSUE, [{ path: "a.js", text: "writeRows();".repeat(9000) }], 2000), []);
});
