import assert from "node:assert/strict";
import * as fc from "fast-check";
import { findIssueReferences } from "../../lib/markdown/references.ts";
import { ATTACKS, MARKUP, runs, textOf } from "../support/fuzzing.ts";

const find = (text: string) =>
  findIssueReferences(text, { repository: "acme/my.app", serverUrl: "https://git.example" });

Deno.test("every spelling of a reference is found, with or without a closing keyword", () => {
  const address = "https://git.example/ACME/my.app/issues/12";
  for (
    const text of [
      "#12",
      "gh-12",
      "Acme/My.App#12",
      address,
      `${address}#issuecomment-3`,
      `<${address}>`,
      `[it](${address})`,
    ]
  ) {
    assert.deepEqual(find(`> Part of ${text}.`), [{ number: 12, closing: false }], text);
    for (const keyword of ["Fixes", "closed:", "**Resolves:**"]) {
      assert.deepEqual(find(`${keyword} ${text}`), [{ number: 12, closing: true }], `${keyword} ${text}`);
    }
  }
});

Deno.test("other repositories, code, comments and look-alikes do not count", () => {
  for (
    const text of [
      "other/my.app#12 xacme/my.app#12 acme/myxapp#12",
      "https://github.com/acme/my.app/issues/12 https://x.example/#12 https://git.example/acme/my.app/pull/12",
      "[#12](https://git.example/other/app/issues/12) [a](#12)",
      "`#12`\n\n```\nFixes #12\n```\n<!-- Fixes #123 -->",
      "&#12; #12ab a#12 #0 #99999999999 high-12",
    ]
  ) assert.deepEqual(find(text), [], text);
});

Deno.test("each issue comes once, in order, and a keyword closes only the next reference", () => {
  assert.deepEqual(find("See #3. Fixes #1, #2; prefix #4; closes #3; #1"), [
    { number: 3, closing: true },
    { number: 1, closing: true },
    { number: 2, closing: false },
    { number: 4, closing: false },
  ]);
});

Deno.test("a reference in the first paragraph is found whatever follows", async () =>
  await fc.assert(
    fc.property(textOf([...MARKUP, ...ATTACKS]), (text) => {
      const found = find(`Fixes #5\n\n${text}`);
      assert.deepEqual(found[0], { number: 5, closing: true });
      assert.equal(new Set(found.map(({ number }) => number)).size, found.length);
    }),
    runs(500),
  ));
