import assert from "node:assert/strict";
import { enclosingFunctions } from "../../../lib/workflows/review/enclosing.ts";

/** The line that says CHANGED is the whole diff. */
function around(text) {
  const newLine = text.split("\n").findIndex((line) => line.includes("CHANGED")) + 1;
  const shown = enclosingFunctions(text, { hunks: [{ lines: [{ kind: "added", newLine }] }] });
  return shown.split("\n").filter(Boolean).map((row) => parseInt(row));
}

const CASES = {
  "a method, past an if": [
    "class A {\n  other() {}\n  run(a) {\n    if (a) {\n      CHANGED;\n    }\n    done();\n  }\n  next() {}\n}",
    [3, 4, 5, 6, 7, 8],
  ],
  "Python, with a blank line": [
    "class A:\n    def run(self):\n        x = 1\n\n        CHANGED\n        return x\n\n    def next(self):\n        pass",
    [2, 3, 4, 5, 6],
  ],
  "a signature of several lines": ["before();\nfunction run(\n  a,\n): void {\n  CHANGED;\n}\nafter();", [
    2,
    3,
    4,
    5,
    6,
  ]],
  "a brace on its own line": ["int x;\nint run(void)\n{\n\tCHANGED;\n}\nint y;", [2, 3, 4, 5]],
  "a line outside any function": ["a = 1\nCHANGED\nb = 2", []],
};
for (const [name, [text, expected]] of Object.entries(CASES)) {
  Deno.test(`the function around a change: ${name}`, () => assert.deepEqual(around(text), expected));
}
