import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fillPlaceholders, parsePlaceholders } from "../../lib/markdown/placeholders.ts";
import { runs, textOf } from "../support/fuzzing.ts";

const anyText = textOf(["$", "$$", "{", "}", "${", "${a}", "${{", "a", "_", "5", " ", "\n", "$&", "é"]);
const fill = (source: string, values: Record<string, string>) =>
  fillPlaceholders(source, values).map((piece) => "text" in piece ? piece.text : piece.value).join("");

Deno.test("a dollar sign before a digit, a space or the end is text", () => {
  assert.equal(fill("$5, $ npm test, $${a}, $", {}), "$5, $ npm test, ${a}, $");
});

Deno.test("a malformed placeholder or a missing value is an error", () => {
  for (const source of ["$a", "${a", "${{ a }}", "${}", "${a b}", "${b}", "${constructor}"]) {
    assert.throws(() => fill(source, { a: "x" }), Error, source);
  }
});

Deno.test("escaped text comes back as it was, and a value is never scanned", async () =>
  await fc.assert(
    fc.property(anyText, anyText, (text, value) => {
      const escaped = text.split("$").join("$$");
      assert.equal(fill(`${escaped}\${a}${escaped}`, { a: value }), text + value + text);
    }),
    runs(500),
  ));

Deno.test("each placeholder and each problem points at its own text", async () =>
  await fc.assert(
    fc.property(anyText, (source) => {
      const { tokens, problems } = parsePlaceholders(source);
      for (const { found, offset } of problems) assert(source.startsWith(found, offset));
      for (const token of tokens) if ("name" in token) assert(source.startsWith(`\${${token.name}}`, token.offset));
    }),
    runs(500),
  ));
