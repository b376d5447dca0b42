import assert from "node:assert/strict";
import { prose, sourceOf } from "../../lib/markdown/parts.ts";
import { quietLink } from "../../lib/markdown/quiet_links.ts";
import { safeLine, sanitize } from "../../lib/markdown/sanitize.ts";
import { fill } from "./rendered.ts";

const SHOWN = { repository: "o/r", serverUrl: "https://github.com", numbers: [12] };
const ENTERPRISE = { ...SHOWN, serverUrl: "https://git.example" };

/** The character that shows as nothing is written as `·` here. */
const visible = (text) => text.replaceAll("\u200b", "·");
const posted = (markdown, linkable = SHOWN) => visible(sanitize(markdown, { secrets: [], cutNotice: "…", linkable }));
const title = (text, limit = 100) => visible(safeLine(text, [], limit, SHOWN));

Deno.test("what the agent was shown still links, and what only looks like a reference or a command stays", () => {
  for (
    const text of [
      "See #12, GH-12, O/R#12 and https://github.com/o/r/issues/12#issuecomment-3.",
      "C#7, #1a2b3c, `#7`, https://x.example/a/b#7, [above](#7) and https://github.com/o/r/blob/main/a.js#L7",
      "/usr/bin/env is a path, and so is\n/etc.conf. Comment /lgtm to approve; bors merges it.",
      "```suggestion\n/dist\n/test\n@bot.command()\nif: contains(message, '[skip ci]')\n```",
    ]
  ) assert.equal(posted(prose(text)), text);
});

Deno.test("any other reference leaves no entry on that issue", () => {
  for (
    const [text, expected] of [
      ["#1 matters most, then GH-2 (#3).", "`#1` matters most, then `GH-2` (`#3`)."],
      ["Finding #12 matters most", "Finding `#12` matters most"],
      ["As in other/repo#12", "As in `other/repo#12`"],
      ["#1/#2, \\#3, 见#4", "`#1`/#·2, \\#·3, 见#·4"],
      ["https://github.com/o/r/issues/7#top", "https://redirect.github.com/o/r/issues/7#top"],
      ["[it](http://www.github.com/a/b/pull/12/files)", "[it](https://redirect.github.com/a/b/pull/12/files)"],
    ]
  ) assert.equal(posted(prose(text)), expected);
  assert.equal(posted(prose("https://git.example/a/b/pull/7/files"), ENTERPRISE), "https://git.example/a/b/pulls?q=7");
});

Deno.test("no line commands another bot, even from a code block", () => {
  for (
    const [text, expected] of [
      ["Good.\n/lgtm\r\n  /close not-planned\n/anything", "Good.\n`/lgtm`\r\n  `/close` not-planned\n`/anything`"],
      ["```\n/approve\n/test all\nbors r+\n```", "```\n/·approve\n/·test all\nb·ors r+\n```"],
      ["bors: merge", "b·ors: merge"],
      ["Say `@bors r+` or @dependabot rebase", "Say `@·bors r+` or @·dependabot rebase"],
      ["Jenkins, retest this please", "Jenkins, r·etest this please"],
      [".deploy to production", ".·deploy to production"],
      ["Only docs [skip ci]", "Only docs [·skip ci]"],
    ]
  ) assert.equal(posted(prose(text)), expected);
});

Deno.test("a repository's own wording may link and command", () => {
  assert.equal(posted(fill("/lgtm\nSee #7. %", "And #7.")), "/lgtm\nSee #7. And `#7`.");
  assert.equal(posted(fill("/%", "lgtm")), "/·lgtm");
});

Deno.test("a title or a commit's subject links only to what was shown, and skips no checks", () => {
  assert.equal(title("Handle #12, not #1, GH-2 or a/b#3"), "Handle #12, not #·1, GH-·2 or a/b#·3");
  assert.equal(title("See https://github.com/a/b/issues/3"), "See https://redirect.github.com/a/b/issues/3");
  assert.equal(
    title("[CI SKIP] `[no ci]` [skip actions] ***NO_CI***"),
    "[·CI SKIP] `[·no ci]` [·skip actions] ***N·O_CI***",
  );
  assert.equal(title("See #12 now", 7), "See #…");
});

Deno.test("a quiet link leads to the issue by an address from which GitHub makes no cross-reference", () => {
  assert.equal(posted(quietLink(SHOWN, 7)), "[`#7`](https://redirect.github.com/o/r/issues/7)");
  assert.equal(sourceOf(quietLink(ENTERPRISE, 7)), "[`#7`](https://git.example/o/r/issues?q=7)");
});
