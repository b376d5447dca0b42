import assert from "node:assert/strict";
import { termFor, termReader } from "../../lib/words/terms.ts";

const CASES: [string, string, string[]][] = [
  ["an identifier counts whole and in parts", "readBuffers", ["readbuffer", "read", "buffer"]],
  ["an acronym is its own part", "HTTPProxy", ["httpproxy", "http", "proxy"]],
  ["a path is split at its separators", "lib/run_loop.ts", ["lib", "run_loop", "run", "loop", "ts"]],
  ["a version stays in one piece", "to 3.10.2.", ["to", "3.10.2"]],
  ["inflections meet", "fails Failing failed failure", ["fail", "fail", "fail", "fail"]],
  ["unspaced scripts are read in pairs", "起動時、App落", ["起動", "動時", "app", "落"]],
  ["full-width and decomposed letters are normalized", "ＡＰＩ cafe\u0301", ["api", "café"]],
  ["other alphabets are folded to lower case", "Ошибка", ["ошибка"]],
  ["an encoded file is no term", `see ${"Zm9v".repeat(100)}`, ["see"]],
];

for (const [name, text, terms] of CASES) {
  Deno.test(name, () => {
    const read = termReader();
    assert.deepEqual(read(text), terms.map((term) => termFor(term)));
    assert.deepEqual(read(text), terms.map((term) => termFor(term)), "when read again from memory");
  });
}

Deno.test("punctuation is read only when asked for", () => {
  assert.deepEqual(termReader()("why?"), [termFor("why")]);
  assert.deepEqual(termReader({ punctuation: true })("why? ok,"), [termFor("why"), termFor("?"), termFor("ok")]);
});
