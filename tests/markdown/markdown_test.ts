import assert from "node:assert/strict";
import * as fc from "fast-check";
import { bullets, code, codeBlock, mention, oneLine, paragraphs, prose, sourceOf } from "../../lib/markdown/parts.ts";
import { ATTACKS, MARKUP, runs, textOf } from "../support/fuzzing.ts";
import { render } from "./rendered.ts";

const anyText = textOf([...MARKUP, ...ATTACKS]);

Deno.test("any text becomes exactly one code span, or one code block", async () =>
  await fc.assert(
    fc.property(anyText, (text) => {
      assert.match(render(sourceOf(code(text))), /^<p><code>[^<]*<\/code><\/p>$/);
      assert.match(render(sourceOf(codeBlock(text))), /^<pre><code>[^<]*<\/code><\/pre>$/);
    }),
    runs(300),
  ));

Deno.test("joining drops blank pieces and trusts nothing but its own separators", async () =>
  await fc.assert(
    fc.property(fc.array(anyText), (texts) => {
      const { parts } = paragraphs(...texts.map(prose), bullets(texts.map(oneLine)));
      assert(parts.every(({ text, trusted }) => trusted ? /^(?:\n\n?|- )$/.test(text) : text.trim()));
      assert.equal(parts.filter(({ trusted }) => !trusted).length, 2 * texts.filter((text) => text.trim()).length);
    }),
    runs(200),
  ));

Deno.test("only a login or a team becomes a trusted mention", () => {
  assert.deepEqual(mention("org/team").parts, [{ text: "@org/team", trusted: true }]);
  assert.deepEqual(mention("a @b").parts, [{ text: "`a @b`", trusted: false }]);
});
