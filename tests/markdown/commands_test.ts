import assert from "node:assert/strict";
import * as fc from "fast-check";
import { findCommand as findAmong, mentions, spokenText } from "../../lib/markdown/commands.ts";

const findCommand = (body) => findAmong(body, ["triage", "spec", "implement", "review", "verify"]);
import { MARKUP, runs, textOf } from "../support/fuzzing.ts";
import { render } from "./rendered.ts";

Deno.test("a command is a whole word anywhere in a line, and its argument is the rest of that line", () => {
  for (
    const [body, name, argument] of [
      ["/oz-triage", "triage", ""],
      ["Please /OZ-Review the `Parser`, twice \r\nThanks", "review", "the `Parser`, twice"],
      ["> /oz-spec\n\n**/oz-implement**", "implement", ""],
      ["(/oz-verify).", "verify", ""],
      ["- /oz-review: https://x.example", "review", "https://x.example"],
    ]
  ) assert.deepEqual(findCommand(body), { name, argument });
});

Deno.test("a longer word, a path or an address is no command", () => {
  for (const word of ["%er", "%-all", "%/a", "%.md", "%_a", "docs%", ".%", "~%", "https://x.example/?a=(%", "[a](%)"]) {
    assert.equal(findCommand(word.replace("%", "/oz-review")), undefined, word);
  }
});

Deno.test("code, quotations and comments say nothing", () => {
  for (
    const frame of [
      "`%`",
      "``a ` % ``",
      "```\n%",
      "- a\n\n  ~~~\n  %\n  ~~~",
      "a\n\n    %",
      "\t%",
      "> %",
      "\ufeff> %",
      "> a\r\n%",
      "1. > a\n%",
      "a <!-- % -->",
      "<!--\n\n%",
      "<code>%</code>",
      "<PRE>\n\n%\n</PRE>",
      "<blockquote><blockquote>a</blockquote>\n\n%\n\n</blockquote>",
    ]
  ) {
    const body = frame.replace("%", "/oz-review @oz-agent");
    assert.deepEqual(
      [findCommand(body), mentions(body, "oz-agent")],
      [undefined, false],
      frame,
    );
  }
});

Deno.test("a mention is the whole handle, in any case", () => {
  for (
    const frame of ["%", "Hi %.", "(%)", "**%**", "_%_", "%'s", "> a\n\n%", "- a\n\n    %", "it`s %", "`<!--` % `-->`"]
  ) {
    const body = frame.replace("%", "@OZ-agent");
    assert(mentions(body, "oz-agent"), frame);
  }
  for (const frame of ["%-x", "%s", "%_x", "a%", "%/team", "%.example", "https://x.example/%"]) {
    assert(!mentions(frame.replace("%", "@oz-agent"), "oz-agent"), frame);
  }
});

Deno.test("an independent parser agrees on which lines are code or quoted", () => {
  const prefix = textOf(["> ", ">", "- ", "1. ", " ", "  ", "    ", "\t"], 3);
  const line = fc.tuple(prefix, fc.constantFrom("", "", "a", "a", "```", "~~~", "````", "# a", "***", "==="));
  return fc.assert(
    fc.property(fc.array(line, { maxLength: 5 }), prefix, (lines, last) => {
      const body = [...lines.map((pieces) => pieces.join("").trimEnd()), `${last}WORD`].join("\n");
      // In places micromark takes an empty list item for text, which GitHub does not.
      fc.pre(!/\n[^]*[-.]$/m.test(body));
      const before = render(body).split("WORD")[0];
      const isInside = (tag: string) => before.split(`<${tag}`).length > before.split(`</${tag}`).length;
      assert.equal(spokenText(body).includes("WORD"), !isInside("code") && !isInside("blockquote"));
    }),
    runs(1000),
  );
});

Deno.test("the spoken text of any comment keeps every character's place", async () =>
  await fc.assert(
    fc.property(textOf(MARKUP), (body) => {
      const spoken = spokenText(body);
      assert.equal(spoken.length, body.length);
      assert(spoken.split("").every((character, at) => character === " " || character === body[at]));
    }),
    runs(500),
  ));
