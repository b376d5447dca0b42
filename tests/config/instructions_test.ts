import assert from "node:assert/strict";
import { readContributionFiles } from "../../lib/config/files/contribution_files.ts";
import { gatherInstructions } from "../../lib/config/files/instructions.ts";
import { inRepository } from "./scratch.ts";

const SETTINGS = { max_bytes: 1000, fallback_names: ["CLAUDE.md"] };
const pathsOf = (files) => files.map(({ path }) => path);

Deno.test("an import is read once, relative to the file that names it", () =>
  inRepository({
    "CLAUDE.md": "@docs/style.md\nAsk @maya about @types/node, @docs and `@code.md`.\n<!-- @code.md -->",
    "docs/style.md": "Use tabs (see @./more/names.md#verbs). Also @../CLAUDE.md and @../last.md.",
    "docs/more/names.md": "Plain names.",
    "code.md": "Not imported.",
    "last.md": "Last.",
  }, async (root) => {
    const { files, cut } = await gatherInstructions(root, [], SETTINGS);
    assert.deepEqual(pathsOf(files), ["CLAUDE.md", "docs/style.md", "docs/more/names.md", "last.md"]);
    assert.deepEqual(cut, []);
  }));

Deno.test("an import stays among the repository's own files", () =>
  inRepository({ ".git/config": "PRIVATE", "../outside.md": "PRIVATE" }, async (root) => {
    await Deno.symlink("../outside.md", `${root}/link.md`);
    await Deno.writeTextFile(`${root}/AGENTS.md`, `@../outside.md @${root}/../outside.md @.git/config @link.md`);
    const { files, cut } = await gatherInstructions(root, [], SETTINGS);
    assert.deepEqual(pathsOf(files), ["AGENTS.md"]);
    assert.deepEqual(cut, ["link.md"]);
  }));

Deno.test("imports past the depth or the budget are named", () => {
  const chain = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`${n}.md`, `@${n + 1}.md`]));
  return inRepository({ "AGENTS.md": "@1.md @long.md", "long.md": "x".repeat(2000), ...chain }, async (root) => {
    assert.deepEqual((await gatherInstructions(root, [], SETTINGS)).cut, ["6.md", "long.md"]);
  });
});

Deno.test("the pull request template is found where GitHub looks, in its order", async () => {
  for (
    const [present, expected] of [
      [["docs/Pull_Request_Template.txt"], ["docs/Pull_Request_Template.txt"]],
      [["PULL_REQUEST_TEMPLATE", "docs/pull_request_template.md"], ["PULL_REQUEST_TEMPLATE"]],
      [["pull_request_template.md", ".github/pull_request_template.md"], [".github/pull_request_template.md"]],
      [[".github/PULL_REQUEST_TEMPLATE/a.md", "pull_request_template.md"], ["pull_request_template.md"]],
      [["docs/PULL_REQUEST_TEMPLATE/a.md", "docs/PULL_REQUEST_TEMPLATE/a.png"], ["docs/PULL_REQUEST_TEMPLATE/a.md"]],
      [["src/pull_request_template.md"], []],
    ]
  ) {
    await inRepository(Object.fromEntries(present.map((path) => [path, "text"])), async (root) => {
      assert.deepEqual(pathsOf((await readContributionFiles(root)).templates), expected);
    });
  }
});
