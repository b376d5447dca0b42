import assert from "node:assert/strict";
import { dirname } from "node:path";
import { readCheckoutFiles } from "../../lib/likely_files/checkout_files.ts";

Deno.test("a checkout's own text files are read, and nothing that is linked, ignored, hidden or another's", () => {
  const root = Deno.makeTempDirSync();
  const own = ["README.md", "src/a.js", "src/keep.log"];
  const others = [
    "a.log",
    "build/a.js",
    "src/made.js",
    ".env",
    ".git/config",
    "node_modules/a.js",
    "tool/.git",
    "tool/a.js",
  ];
  const special = {
    ".gitignore": "*.log\n/build/\n",
    "src/.gitignore": "made.js\n!keep.log\n",
    "logo.png": "\x89PNG\0",
    "huge.js": "x".repeat(3_000_000),
  };
  for (const [path, text] of [...[...own, ...others].map((path) => [path, "text"]), ...Object.entries(special)]) {
    Deno.mkdirSync(dirname(`${root}/${path}`), { recursive: true });
    Deno.writeTextFileSync(`${root}/${path}`, text);
  }
  Deno.symlinkSync(".git/config", `${root}/linked.js`);
  Deno.symlinkSync(".", `${root}/loop`);
  const read = readCheckoutFiles(root);
  Deno.removeSync(root, { recursive: true });
  assert.deepEqual(read, { files: own.map((path) => ({ path, text: "text" })), whole: true });
});
