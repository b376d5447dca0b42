import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { run } from "../../lib/system/process.ts";
import { annotateDiff, parseDiff, unquoteGitPath } from "../../lib/git/diff.ts";
import { decodeLosslessly, escapeInvisible } from "../../lib/git/escapes.ts";
import { removeInvisible } from "../../lib/markdown/hidden_text.ts";
import { runs, textOf } from "../support/fuzzing.ts";

/** A file's text, or its mode and text. A submodule's text is its commit. */
type Tree = Record<string, string | [string, string]>;

async function gitDiff(before: Tree, after: Tree, quotePath = false) {
  const cwd = await Deno.makeTempDir();
  const env = { PATH: Deno.env.get("PATH")!, GIT_CONFIG_NOSYSTEM: "1" };
  const git = async (args: string[], input?: string) => {
    const { code, stdout, stderr } = await run({ command: ["git", ...args], cwd, env, input, mayStartOthers: false });
    assert.equal(code, 0, new TextDecoder().decode(stderr));
    return new TextDecoder().decode(stdout);
  };
  const commit = (branch: string, tree: Tree) =>
    `commit refs/heads/${branch}\ncommitter A <a@x.example> 0 +0000\ndata 0\n` +
    Object.entries(tree).map(([path, entry]) => {
      const [mode, text] = typeof entry === "string" ? ["100644", entry] : entry;
      if (mode === "160000") return `M ${mode} ${text} ${path}\n`;
      return `M ${mode} inline ${JSON.stringify(path)}\ndata ${new TextEncoder().encode(text).length}\n${text}\n`;
    }).join("");
  try {
    await git(["init", "--quiet", "--bare"]);
    await git(["fast-import", "--quiet"], commit("before", before) + commit("after", after));
    return parseDiff(await git(["-c", `core.quotePath=${quotePath}`, "diff", "-M", "before", "after"]));
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
}

Deno.test("every kind of change in a real diff is told apart", async () => {
  const files = await gitDiff(
    {
      binary: "\0a",
      gone: "gone\n",
      mode: "m\n",
      module: ["160000", "1".repeat(40)],
      'old "name': "same\n",
      type: "t\n",
    },
    {
      binary: "\0b",
      empty: "",
      mode: ["100755", "m\n"],
      module: ["160000", "2".repeat(40)],
      "new b/name": "same\n",
      type: ["120000", "target"],
    },
  );
  assert.deepEqual(
    files.map(({ path, oldPath, status, binary, hunks }) => [path, oldPath, status, binary, hunks.length]),
    [
      ["binary", "binary", "modified", true, 0],
      ["empty", "empty", "added", false, 0],
      ["gone", "gone", "deleted", false, 1],
      ["mode", "mode", "modified", false, 0],
      ["module", "module", "modified", false, 1],
      ["new b/name", 'old "name', "renamed", false, 0],
      ["type", "type", "modified", false, 2],
    ],
  );
});

Deno.test("any file name comes back as it was, quoted by git or not", async () => {
  const names = ["a b/c b/d", "ends ", 'q"uote', "back\\slash", "tab\there", "new\nline", "日本語 😀", 'é"', "b/a"]
    .sort();
  for (const quotePath of [false, true]) {
    const files = await gitDiff({}, Object.fromEntries(names.map((name) => [name, name])), quotePath);
    assert.deepEqual(files.map(({ path }) => path).sort(), names);
  }
  assert.equal(unquoteGitPath('"\\303\\251\\a"'), "é\x07");
});

Deno.test("each line has its number in the real files, even one that looks like diff syntax", async () => {
  const pieces = [
    "a\n",
    "b\n",
    "c\r\n",
    "\n",
    "-- a/x\n",
    "++ b/x\n",
    "@@ -1 +1 @@\n",
    "diff --git a/x b/x\n",
    "\\ x",
    "\r",
  ];
  const samples = await fc.sample(fc.tuple(textOf(pieces, 6), textOf(pieces, 30), textOf(pieces, 6)), runs(100));
  const before = Object.fromEntries(samples.map(([a, b], index) => [`f${index}`, a + b]));
  const after = Object.fromEntries(samples.map(([, b, c], index) => [`f${index}`, b + c]));
  const files = await gitDiff(before, after);
  assert.equal(files.length, Object.keys(before).filter((path) => before[path] !== after[path]).length);
  for (const { path, hunks } of files) {
    const [old, current] = [before[path], after[path]].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
    const lines = hunks.flatMap((hunk) => hunk.lines);
    for (const { text, oldLine, newLine } of lines) {
      if (oldLine) assert.equal(text, old[oldLine - 1].replace("\n", ""));
      if (newLine) assert.equal(text, current[newLine - 1].replace("\n", ""));
    }
    const count = (kind: string) => lines.filter((line) => line.kind === kind).length;
    assert.equal(count("added") - count("deleted"), current.length - old.length);
  }
});

Deno.test("an annotated diff shows both numbers of each line", async () => {
  const [file] = await gitDiff({ a: "one\r\ntwo" }, { a: "one\r\n2" });
  assert.deepEqual(annotateDiff(file).split("\n"), [
    'File "a" (modified, lines end in CRLF)',
    "  old   new",
    "@@ -1,2 +1,2 @@",
    "    1     1  one",
    "    2       -two",
    "            \\ No newline at end of file",
    "          2 +2",
    "            \\ No newline at end of file",
  ]);
});

Deno.test("what a line gains is shown, however invisible it is", async () => {
  const gains = {
    "\u200b": "<U+200B>",
    "\u202e": "<U+202E>",
    "\x1b": "<U+001B>",
    "\r": "<U+000D>",
    "\u00a0": "<U+00A0>",
    "\u2028": "<U+2028>",
    "\u{e0041}": "<U+E0041>",
    "<U+200B>": "<U+003C>U+200B>",
    "\t日本 ❤️": "\t日本 ❤️",
  };
  const texts = Object.keys(gains);
  const files = await gitDiff(
    Object.fromEntries(texts.map((_, index) => [index, "x\n"])),
    Object.fromEntries(texts.map((text, index) => [index, `x${text}\n`])),
  );
  assert.deepEqual(files.map((file) => annotateDiff(file).split("+x")[1]), Object.values(gains));
});

Deno.test("any bytes have one spelling, which the prompt's own filter leaves alone", () =>
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), fc.string({ unit: "binary" }).map((text) => Buffer.from(text))), (bytes) => {
      const shown = escapeInvisible(decodeLosslessly(bytes));
      assert.equal(removeInvisible(shown), shown);
      const pieces = shown.split(/<((?:U\+|0x)[\dA-F]+)>/).map((piece, index) => {
        if (index % 2 === 0) return Buffer.from(piece);
        const value = parseInt(piece.slice(2), 16);
        return Buffer.from(piece.startsWith("0x") ? [value] : String.fromCodePoint(value));
      });
      assert.deepEqual([...Buffer.concat(pieces)], [...bytes]);
    }),
    runs(1000),
  ));

Deno.test("modes, links and submodules are named, and so is an invisible character in a name", async () => {
  const files = await gitDiff(
    { mode: "m\n", type: "t\n" },
    { "a\u200b": "a\n", mode: ["100755", "m\n"], sub: ["160000", "2".repeat(40)], type: ["120000", "target"] },
  );
  assert.deepEqual(files.map((file) => annotateDiff(file).split("\n")[0]), [
    'File "a<U+200B>" (added)',
    'File "mode" (modified, mode changed from 100644 ordinary file to 100755 executable)',
    'File "sub" (added, mode 160000 submodule)',
    'File "type" (modified, mode changed from 100644 ordinary file to 120000 symbolic link)',
  ]);
});

Deno.test("a very long line takes several rows and loses nothing", async () => {
  const line = "é😀x".repeat(2000);
  const [file] = await gitDiff({}, { a: `${line}\n` });
  assert.equal(annotateDiff(file).split("1 +").at(-1).replaceAll("\n(continued) +", ""), line);
});

Deno.test("a damaged diff still gives plain data", async () =>
  await fc.assert(
    fc.property(
      textOf([
        "\ndiff --git ",
        "a/x b/x",
        '"',
        "\\",
        "\\777",
        "\n@@ -",
        "1,2 +1 @@",
        "\n+",
        "\n-",
        "\n",
        "\nrename to ",
      ]),
      (text) => assert.deepEqual(JSON.parse(JSON.stringify(parseDiff(text))), parseDiff(text)),
    ),
    runs(500),
  ));
