import assert from "node:assert/strict";
import { Origin } from "../../lib/git/origin.ts";
import { Store } from "../../lib/git/store.ts";
import { readAttributes } from "../../lib/git/attributes.ts";
import { toBytes } from "../../lib/git/index_file.ts";
import { startWorld } from "../support/world.ts";

async function openOrigin({ github, folder }) {
  const store = await Store.open((name) => Deno.env.get(name), await github.checkout(), folder);
  return new Origin(store, { url: store.originUrl, token: "", timeoutMs: 30_000 });
}

/** Adds empty commits to a branch, in one process. */
async function lengthen({ origin }, branch, count) {
  const commit = `commit refs/heads/${branch}\ncommitter a <a@b.c> 1700000000 +0000\ndata 0\n`;
  const stream = `${commit}from ${origin.tip(branch)}\n\n${commit.repeat(count - 1)}`;
  await origin.git(["fast-import", "--quiet"], new TextEncoder().encode(stream));
}

Deno.test("the merge base is right when a side branch offers an older one within the first fetch", async () => {
  await using world = await startWorld();
  const { github } = world;
  const side = await github.commit({ by: "maya", branch: "side", files: { "side.js": "x\n" } });
  const parted = await github.commit({ by: "maya", files: { "base.js": "x\n" } });
  await github.openPullRequest({ by: "noor", title: "t", branch: "topic", files: { "new.js": "x\n" } });
  await lengthen(github, "main", 60);
  const parents = [github.origin.tip("main"), side];
  const merge = { parents, author: "maya", at: "2026-01-01", message: "Merge side", files: {} };
  github.origin.setBranch("main", await github.origin.commit(merge));

  const head = github.origin.tip("topic");
  assert.equal((await (await openOrigin(world)).pullRequest(1, "main", head)).base, parted);
  assert.equal((await (await openOrigin(world)).baseOf(head, "refs/heads/topic", "main")).mergeBase, parted);
});

Deno.test("an attribute is set, unset, given a value or absent, as the commit has it", async () => {
  const attributes = "client/** linguist-generated\nclient/own.js -linguist-generated\né.js linguist-generated=true\n";
  await using world = await startWorld({ files: { ".gitattributes": attributes + "b.js linguist-generated=false\n" } });
  const { store } = await openOrigin(world);
  const paths = ["client/a.js", "client/own.js", toBytes("é.js"), "b.js", "c.js"];
  const found = await readAttributes(store, store.head, paths, ["filter", "linguist-generated"]);
  assert.deepEqual(found.map((attributes) => attributes["linguist-generated"]), [
    true,
    false,
    "true",
    "false",
    undefined,
  ]);
});
