import assert from "node:assert/strict";
import * as fc from "fast-check";
import { logLine } from "../../lib/system/log_line.ts";
import { runs, textOf } from "../support/fuzzing.ts";

Deno.test("a log line loses commands and colours, and keeps its words", () => {
  assert.equal(logLine("a\r ::error::b\n\x1b[31mstd::vec\x1b[0m ##[group]"), "a\n : :error::b\nstd::vec ## [group]");
});

Deno.test("no text can start a workflow command or carry a control character", async () =>
  await fc.assert(
    fc.property(textOf([..."::##[] \t\r\n\x1b\0\x85\x9b\u00a0\u200b\u2028\ufeffa", "::", "\x1b[0m"]), (text) => {
      for (const line of logLine(text).split("\n")) assert.doesNotMatch(line, /^\s*::|##\[|(?!\t)[\p{Cc}\p{Cf}]/u);
    }),
    runs(1000),
  ));
