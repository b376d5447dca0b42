import assert from "node:assert/strict";
import * as fc from "fast-check";
import { bullets, codeBlock, type Markdown, prose, trusted } from "../../lib/markdown/parts.ts";
import { safeLine, sanitize } from "../../lib/markdown/sanitize.ts";
import { ATTACKS, MARKUP, runs, textOf } from "../support/fuzzing.ts";
import { assertHarmless, ENDING, fill, hostileComment, render } from "./rendered.ts";

const SECRET = "ghs_0123456789abcdef";
const LINKABLE = { repository: "o/r", serverUrl: "https://github.com", numbers: [] };
const OPTIONS = { secrets: [SECRET], cutNotice: "_(cut)_" };
const sanitized = (markdown: Markdown, more = {}): string => sanitize(markdown, { ...OPTIONS, ...more });

function checkHarmless(template: string, values: string[], limit?: number) {
  const text = sanitized(fill(template, ...values), { ending: ENDING, limit, linkable: LINKABLE });
  assertHarmless(template, text, render(text));
  return text;
}

Deno.test("ordinary prose, code, links and addresses come through byte for byte", () => {
  for (
    const text of [
      "It's **bold**, _fine_ & 1 < 2 > 0. See #1, #2 and owner/repo#3; the prefix #4 stays. Fixed `a` (#5).",
      "Call `@decorator`, `` `fixes #1` `` or `<!-- x -->`, then `![a](b)` and `&#64;`.",
      "```suggestion\n@Override // fixes #1\n<details>\n```",
      "1. Step\n\n   ```js\n   import '@scope/name';\n   ```\n2. Next\n   - ~~~\n     @a\n     ~~~",
      "> ```\n> @a\n> ```",
      "Text\n\n    @indented <b>\n",
      "```\r\n@a\r\n```\r\n",
      '[a](https://x.example/@b/c_(d)?e[]=1 "Title") and [`c`](packages/@scope/x) and <https://x.example/@b>',
      "https://medium.com/@someone/post, [https://x.example/@a](https://x.example/@a), www.x.example/@a",
      "me@x.example, <first.last+tag@x.example>, git@x.example:a/b.git, lodash@4.17 and @@ -1 +1 @@ @ 5",
      "vec![1, 2], handlers[0](a, b), [^abc], it`s",
      "[Bug]: it crashes at the start",
      "See [the page][own].\n\n[own]: https://x.example/a\n[other]: https://x.example/b",
      "| a | b |\n| - | - |\n| `@a \\| b` | one<br>two |",
      "- [ ] a task with `@a`\n\n日本語 👩‍💻",
    ]
  ) assert.equal(sanitized(prose(text)), text);
});

Deno.test("plain values stay as they are wherever a template puts them", () => {
  for (
    const template of ["The [specs](%).", "`%`", "- % is ready", "| a |\n| - |\n| % |", '<a href="%">a</a>', "**%**"]
  ) {
    for (const value of ["https://github.com/o/r/pull/1?a=b&c=d#e", "specs/GH12/a_b.md", "#1, #2", "implementation"]) {
      assert.equal(sanitized(fill(template, value)), template.replace("%", value));
    }
  }
});

Deno.test("each danger is defused in the most readable way that is certain to work", () => {
  for (
    const [text, expected] of [
      ["Thanks @alice and @org/team.", "Thanks `@alice` and `@org/team`."],
      ["See node_modules/@types/node/fs.d.ts.", "See `node_modules/@types/node/fs.d.ts`."],
      ["Fixes #1, closes: o/r#2, RESOLVED GH-3", "Fixes `#1`, closes: `o/r#2`, RESOLVED `GH-3`"],
      ["fixes https://github.com/o/r/issues/1", "f\u200bixes https://github.com/o/r/issues/1"],
      ["fixes [it](https://github.com/o/r/issues/1)", "f\u200bixes [it](https://github.com/o/r/issues/1)"],
      ["it`s @alice", "it`s @\u200balice"],
      ["&#64;alice", "&amp;#64;alice"],
      ["![a chart](https://x.example/a.png)", "[a chart](https://x.example/a.png)"],
      ["Vec<String> <!-- a -->", "Vec&lt;String> &lt;!-- a -->"],
      ["```js\nopen", "```js\nopen\n```"],
      [`\`${SECRET}\``, "`[redacted]`"],
    ]
  ) assert.equal(sanitized(prose(text)), expected);
});

Deno.test("a mention or a closing phrase is live only when all of it is trusted", () => {
  assert.equal(sanitized(fill("@alice: Closes #1. %", "Hi @bob")), "@alice: Closes #1. Hi `@bob`");
  assert.equal(sanitized(fill("Closes %", "#1")), "Closes `#1`");
  assert.equal(sanitized(fill("@alice%", "x")), "@\u200balicex");
  assert.equal(sanitized(fill("%%", SECRET.slice(0, 9), SECRET.slice(9))), "[redacted]");
});

Deno.test("a code block placed in the middle of a line is still a code block", () => {
  assert.equal(sanitized(fill("Log: % Done.", "```\n@a\n```")), "Log: \n\n```\n@a\n```\n Done.");
});

Deno.test("text on which parsers differ is harmless", () => {
  for (
    const text of [
      "[a](`) @victim `",
      '[a](b "`") @victim `',
      "https://x.example/`a @victim `",
      "https://x.example/\\<details>",
      "`` `a` `@victim`",
      "a|b\n-|-\n`|@victim`",
      "`\n<!--`",
      "](![a](https://evil.example/i))",
      "[^n]: a\n\n    @victim\n\n[^n]",
      "[`a]: b\n@victim `",
      "`\n    `@victim`\n|-|\n`",
      "a@b.example@victim",
      "[[a]: `\n-\n&commat;victim`",
      "    a\n2) ~~~",
      "1.\n\t\n\t```",
      "a`\n```b`",
      `${"> ".repeat(200)}@victim`,
      `${"`".repeat(300)}\n${"`".repeat(255)}\n@victim`,
    ]
  ) checkHarmless("%\n\nAFTER", [text]);
  checkHarmless("`%` AFTER", ["`"]);
});

Deno.test("the ending shows whatever a template leaves open", () => {
  for (const text of ["```\na", "- ~~~\n  a", "<!-- a", "> <!-- a", "<pre>\na", "<div a='", "<?a", "<details>\n\na"]) {
    const html = render(sanitized(trusted(text), { ending: ENDING }));
    assert.match(html, /<p><sub>The footer<\/sub><\/p>\n<!-- the marker -->$/, text);
    assert.equal(html.split("<details").length, html.split("</details").length);
    assert.equal(html.split("<!--").length, 2);
  }
});

Deno.test("a long comment is cut in its longest untrusted part, and keeps the rest", () => {
  const long = sanitized(fill("Start %\n\n%\n\nEnd", "short", "```\n" + "😀 line\n".repeat(20_000)), {
    ending: ENDING,
  });
  assert(long.length <= 65_536 && long.length > 64_000 && long.isWellFormed());
  assert(long.startsWith("Start short\n\n```\n😀 line"));
  assert(long.endsWith(`\n\`\`\`\n\n_(cut)_\n\nEnd\n\n${ENDING}`));
  assert.equal(sanitized(prose("a".repeat(65_536))).length, 65_536);
  assert(sanitized(prose("<a".repeat(30_000))).length <= 65_536);
});

Deno.test("a cut never leaves the start of a secret", () => {
  for (let limit = 20; limit < 50; limit++) {
    assert.doesNotMatch(sanitized(codeBlock(SECRET.repeat(9)), { limit }), /ghs/);
  }
});

Deno.test("a list too long for its trusted text alone is cut at the end", () => {
  const text = sanitized(bullets(Array(500).fill(prose("item"))), { limit: 200, ending: "End" });
  assert(text.length <= 200 && text.startsWith("- item\n") && text.endsWith("_(cut)_\n\nEnd"));
  assert.throws(() => sanitized(prose("text"), { limit: 5, ending: ENDING }), /leaves no room/);
});

Deno.test("whatever the text and wherever it is placed, an independent parser finds it harmless", async () =>
  await fc.assert(
    fc.property(hostileComment, ([template, ...values]) => void checkHarmless(template, values)),
    runs(1200),
  ));

Deno.test("wherever it is cut, a text is harmless and within the limit", async () =>
  await fc.assert(
    fc.property(hostileComment, fc.integer({ min: 100, max: 200 }), ([, ...values], limit) => {
      assert(checkHarmless("%\n\nAFTER %", values, limit).length <= limit);
    }),
    runs(300),
  ));

Deno.test("any text survives in a code block", async () =>
  await fc.assert(
    fc.property(textOf([...MARKUP.filter((piece) => piece !== "\f"), ...ATTACKS]), (text) => {
      assert.equal(sanitized(codeBlock(text)), codeBlock(text).parts[0].text);
    }),
    runs(300),
  ));

Deno.test("a title is one short line in which backticks protect nothing", async () => {
  assert.equal(safeLine(" fix: handle\r\nlodash@4 (#12)\x07 ", [], 72), "fix: handle lodash@4 (#12)");
  assert.equal(safeLine(`\`fixes #1\` \`@a\` ${SECRET}`, [SECRET], 72), "`f\u200bixes #1` `@\u200ba` [redacted]");
  assert.equal(safeLine("😀".repeat(9), [], 6), "😀😀…");
  await fc.assert(
    fc.property(textOf([...MARKUP, ...ATTACKS, SECRET]), fc.integer({ min: 1, max: 99 }), (text, limit) => {
      const line = safeLine(text, [SECRET], limit);
      assert(line.length <= limit);
      assert.doesNotMatch(line, /\p{Cc}|ghs_|(?<!\w)@\w|\b(?:fix(?:es)?|closes|resolved):? (?:(?:o\/r)?#|GH-)\d/iu);
    }),
    runs(500),
  );
});
