import assert from "node:assert/strict";
import * as fc from "fast-check";
import { removeHidden, removeInvisible } from "../../lib/markdown/hidden_text.ts";
import { MARKUP, runs, textOf } from "../support/fuzzing.ts";
import { render } from "./rendered.ts";

Deno.test("what GitHub does not show is removed", () => {
  for (
    const [text, expected] of [
      ["a<!-- x -->b", "ab"],
      ["<!--\nx\n\n```\ny\n```\n-->\nb", "\nb"],
      ["a\n<!-- never closed\n\nx", "a\n"],
      ["a\u200b\u202e\u2066\u{e0041}\ufeff\u00ad\u{e0100}b", "ab"],
      ["a&#8203;&#x202E;&ZeroWidthSpace;&#xE0041;b", "ab"],
      ["a<!\u200b-- x -->b", "ab"],
      ["a<!<!-- -->-- x -->b&#82&#8203;03;", "ab"],
      ["[//]: # (x)\n[y]: <> 'x'\nb", "\nb"],
      ['[a][r]\n\n[r]: https://x.example "x"', "[a][r]\n\n[r]: https://x.example"],
      ['[](https://x.example/x)[a](b "x")![x](c)', "[a](b)![](c)"],
      ['<img alt="x" src="a.png" title=x> <?x?><![CDATA[x]]><!X x>', '<img src="a.png"> '],
      ["a\n\n[^n]: x y\n\n    z", "a\n\n \n\n    "],
      ["[](a((x)) 'x')[](<x y>)b\\\\<!-- x -->", "b\\\\"],
      ["> [](\n> x)a", "> a"],
      ["https://x.example/\\<!-- x -->", "https://x.example/\\"],
      ["a\u200db 👩\u200d\u200d\u200c", "ab 👩"],
      ["|a|\n|-|\n|b|x|", "|a|\n|-|\n|b|"],
      ["```js x y\na\n```", "```js\na\n```"],
      ["[a](`) <!-- x --> `", "[a](`)  `"],
      ["https://x.example/`a <!-- x --> `", "https://x.example/`a  `"],
    ]
  ) assert.equal(removeHidden(text), expected);
});

Deno.test("what GitHub shows is kept", () => {
  for (
    const text of [
      "`<!-- a -->` and `&#8203;`\n\n```html\n<!-- b -->\n```\n\n    <!-- c -->",
      "An open <!-- in a line, &amp; &#65;, ❤️, 日本語 and\ttabs\r\n",
      "[Bug]: it crashes at the start\n- [ ] a task",
      "Table::operator[](unsigned long, int) and Row::operator[](size_t) and at[]( a, b )",
      "auto f = [](int a, int b) { return a; }; vec![1, 2](a b)",
      "It takes a List<? extends Number>",
      "Write \\<!-- this --> or \\[](that) or \\&#8203;",
      'No link](b "c")',
      '<details>\n[](a) and [b](c "d")\n</details>',
      'Add <script type="module" defer=true> to the page',
      "[error]: parse(",
      "👩‍💻 and ❤️‍🔥 and می\u200cخواهم",
      "Vec<String> and Map<string, number> and <T extends Base>",
    ]
  ) assert.equal(removeHidden(text), text);
});

Deno.test("a diff loses invisible characters and keeps its comments", () => {
  assert.equal(removeInvisible("+<!-- a\u202e -->&#8203;\r\n"), "+<!-- a -->&#8203;\r\n");
});

Deno.test("no comment or invisible character is left, however the pieces re-form", async () =>
  await fc.assert(
    fc.property(
      textOf([...MARKUP, "<!-- x -->", "<!-- x -->", "<!", "--", "\u200b", "&#8203;", "&#82", "03;"]),
      (text) => {
        const visible = removeHidden(text);
        assert.doesNotMatch(render(visible), /<!-- x -->|\u200b/);
        assert.equal(removeHidden(visible), visible);
      },
    ),
    runs(1000),
  ));
