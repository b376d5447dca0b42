import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { MAX_FILE_BYTES, readTextFile, updateTextFile } from "../../lib/config/files/text_file.ts";
import { inRepository, placeOf, refusal } from "./scratch.ts";

const TEXT = "# 设置 é 😀\nkey: value\n";

const utf32 = (text: string) => Buffer.from(new Uint32Array([...text].map((point) => point.codePointAt(0)!)).buffer);
const ENCODINGS: Record<string, (text: string) => Uint8Array> = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-32LE": utf32,
  "UTF-32BE": (text) => utf32(text).swap32(),
};

for (const [name, bytesOf] of Object.entries(ENCODINGS)) {
  Deno.test(`${name} is read and rewritten as itself, with any line ends, with a byte-order mark or without`, async () => {
    await inRepository({}, async (root) => {
      for (const mark of ["", "\ufeff"]) {
        for (const newline of ["\n", "\r\n", "\r"]) {
          const saved = (text: string) => new Uint8Array(bytesOf(mark + text.replaceAll("\n", newline)));
          await Deno.writeFile(`${root}/f`, saved(TEXT));
          assert.equal(await readTextFile(root, "f"), TEXT);
          await updateTextFile(root, "f", (text) => `${text}more: ü\n`);
          assert.deepEqual(await Deno.readFile(`${root}/f`), saved(`${TEXT}more: ü\n`));
        }
      }
    });
  });
}

Deno.test("a legacy code page, a cut-off file and a binary one are refused", async () => {
  const files = {
    legacy: Buffer.from("a: 1\r\nb: café au lait\r\n", "latin1"),
    cut: Buffer.from("\ufeffa: 1\nb: 2", "utf16le").subarray(0, -1),
    binary: "some text\0 and more\n",
  };
  await inRepository(files, async (root) => {
    const [legacy] = await refusal(() => readTextFile(root, "legacy"));
    assert.equal(placeOf(legacy), "2:7");
    assert.match(legacy.message, /code page/);
    assert.match((await refusal(() => readTextFile(root, "cut")))[0].message, /not valid UTF-16/);
    assert.match((await refusal(() => readTextFile(root, "binary")))[0].message, /NUL/);
  });
});

Deno.test("a file of exactly the limit is read, and one byte more is refused", async () => {
  await inRepository({ fits: "a".repeat(MAX_FILE_BYTES), over: "a".repeat(MAX_FILE_BYTES + 1) }, async (root) => {
    assert.equal((await readTextFile(root, "fits"))?.length, MAX_FILE_BYTES);
    assert.match((await refusal(() => readTextFile(root, "over")))[0].message, /limit of 1 MiB/);
  });
});

Deno.test("a link is followed only to the repository's own files", async () => {
  await inRepository({ "own": "ours", "../repo2/file": "theirs", ".git/config": "git's" }, async (root) => {
    const links = { inside: "own", outside: "../repo2/file", folder: "../repo2", git: ".git/config", dangling: "none" };
    for (const [link, target] of Object.entries(links)) await Deno.symlink(target, `${root}/${link}`);
    assert.equal(await readTextFile(root, "inside"), "ours");
    assert.equal(await readTextFile(root, "own/below"), undefined);
    for (const path of ["outside", "folder/file", "git", "dangling"]) {
      assert.match((await refusal(() => readTextFile(root, path)))[0].message, /link/);
    }
    assert.match((await refusal(() => updateTextFile(root, "folder/new/file", () => "x")))[0].message, /link/);
  });
});

Deno.test("rewriting keeps a file's mode and mixed line ends, makes folders, and leaves no draft", async () => {
  await inRepository({ "a/f": "one\r\ntwo\n" }, async (root) => {
    await Deno.chmod(`${root}/a/f`, 0o640);
    await updateTextFile(root, "a/f", (text) => `${text}three\n`);
    await updateTextFile(root, "a/b/new", (text) => `${text}fresh\n`);
    assert.equal(await Deno.readTextFile(`${root}/a/f`), "one\r\ntwo\nthree\n");
    assert.equal((await Deno.stat(`${root}/a/f`)).mode! & 0o777, 0o640);
    assert.equal(await Deno.readTextFile(`${root}/a/b/new`), "fresh\n");
    assert.deepEqual([...Deno.readDirSync(`${root}/a`)].map(({ name }) => name).sort(), ["b", "f"]);
  });
});
