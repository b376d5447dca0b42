import assert from "node:assert/strict";
import * as fc from "fast-check";
import { definedNames } from "../../lib/likely_files/definitions.ts";
import { rankFiles, rankingOf } from "../../lib/likely_files/rank_files.ts";
import { roleOf } from "../../lib/likely_files/roles.ts";

const PROJECT = {
  "src/export.js": "export function writeRows(sheet) {\n  if (sheet.hidden) return;\n  return sheet.rows[0].cells;\n}",
  "src/menu.js": "import { writeRows } from './export.js';\nbutton.onclick = () => writeRows(current);",
  "src/auth/session.js": "function renew(token) {\n  throw new Error('The ticket has lapsed, sign in again');\n}",
  "src/auth/index.js": "export const providers = [];",
  "src/theme/index.js": "export const colours = { background: 'white' };",
  "src/queue.js": "// 保存大文件\nfunction drain() {}",
  "tests/export_test.js": "test('export of an empty sheet crashes in writeRows', () => writeRows(emptySheet));",
  "docs/install.md": "Run the instaler, then export a sheet.",
  "CHANGELOG.md": "Fixed: export crashes on an empty sheet in writeRows",
  "vendor/csv/export.js": "function writeRows(sheet) { /* export an empty sheet */ }",
  "package.json": '{ "engines": { "node": "18" } }',
};
const filesOf = (tree) => Object.entries(tree).map(([path, text]) => ({ path, text }));
const FILES = filesOf(PROJECT);

const CASES = {
  "the source, not its test, changelog or vendored twin": ["Export crashes on an empty sheet", "", "src/export.js"],
  "the file that defines a name, not its caller": ["`writeRows` throws", "", "src/export.js"],
  "a name in another spelling": ["write_rows throws", "", "src/export.js"],
  "a quoted message": ["Kicked out", 'It says "The ticket has lapsed".', "src/auth/session.js"],
  "an index file by its folder": ["Add a dark theme", "", "src/theme/index.js"],
  "a language without spaces": ["保存大文件时崩溃", "", "src/queue.js"],
  "a path with backslashes": ["Crash", "See C:\\app\\src\\auth\\index.js.", "src/auth/index.js"],
  "a document, when the issue is about it": ["Typo: instaler", "", "docs/install.md"],
  "a test, when the issue is about it": ["Flaky test for an empty sheet", "export_test.js", "tests/export_test.js"],
  "any file that the title names": ["package.json asks for an old Node", "", "package.json"],
};
for (const [name, [title, body, expected]] of Object.entries(CASES)) {
  Deno.test(`rankFiles finds ${name}`, () => assert.equal(rankFiles({ title, body }, FILES, 5)[0].path, expected));
}

Deno.test("the innermost of the project's frames comes first, whichever way the trace is printed", () => {
  const files = filesOf({ "app/one.py": "pass", "app/two.py": "pass", "app/core.py": "pass" });
  const first = (body) => rankFiles({ title: "Crash", body }, files, 1)[0].path;
  const python = ["/srv/app/one.py", "/srv/app/two.py", "/usr/lib/numpy/core.py"].map((path) =>
    `File "${path}", line 3`
  );
  assert.equal(first(`Traceback (most recent call last):\n${python.join("\n")}`), "app/two.py");
  assert.equal(first("at (/usr/lib/numpy/core.py:3)\nat (/srv/app/one.py:3)\nat (/srv/app/two.py:3)"), "app/one.py");
});

Deno.test("a ranking is confident on evidence, and not because one poor match has no rival", () => {
  assert.equal(rankingOf({ title: "Export crashes on a hidden sheet" }, FILES).confident[0], "src/export.js");
  const weak = rankingOf({ title: "The calendar shows a white box on Tuesdays" }, FILES);
  assert.equal(weak.files[0].path, "src/theme/index.js");
  assert.deepEqual(weak.confident, []);
  assert.deepEqual(rankingOf({ title: "It does not work" }, FILES), { files: [], confident: [] });
});

Deno.test("a repository of documents alone is ranked too", () => {
  const files = filesOf({ "a.md": "Boil the pasta", "b.md": "Knead the bread dough" });
  assert.deepEqual(rankingOf({ title: "The bread dough is too wet" }, files).confident, ["b.md"]);
});

Deno.test("a file's role follows from its path in any language", () => {
  const roles = {
    source: [
      "a/b.zig",
      "src/main/java/com/example/App.java",
      "lib/latest.rb",
      "pkg/contest.go",
      "app/models/docs/a.rb",
    ],
    test: ["a_test.go", "spec/a_spec.rb", "src/a.test.tsx", "App.Tests/A.cs", "src/ATest.java", "a/__tests__/b.js"],
    docs: ["README", "a/b.rst", "docs/conf.py"],
    example: ["examples/a.rs", "benches/a.rs"],
    vendored: ["third_party/a.c", "static/a.min.js"],
    data: ["LICENSE", "a/b.json", ".github/a.sh", "Cargo.lock"],
  };
  for (const [role, paths] of Object.entries(roles)) {
    for (const path of paths) assert.equal(roleOf(path, ""), role, path);
  }
  assert.equal(roleOf("bin/tool", "#!/bin/sh"), "source");
});

Deno.test("definitions are told from uses", () => {
  const definitions = [
    "  pub(crate) async fn it(&self) {",
    "func (r *Reader) it(n int) error {",
    "  def self.it",
    "static int *it(int a)\r\n{\r",
    "  public List<String> it(int a) throws IOException {",
    "  it: function (a) {",
    "  const it = async (a) => a;",
    "#define it 1",
    "it = 1",
  ];
  for (const text of definitions) assert.deepEqual([...definedNames(text)], ["it"], text);
  for (const text of ["  return it(a);", "  a.it(b)", "  it = 1", "it('works', () => {"]) {
    assert.deepEqual([...definedNames(text)], [], text);
  }
});

Deno.test("enormous and degenerate texts are read only at their start", () => {
  for (const unit of ["a", "aB", "a.", ".", "/", "a_", " ", "\n", "`", "漢", "a b(", "<!--"]) {
    const text = unit.repeat(500_000);
    const ranked = rankFiles({ title: "writeRows throws", body: text }, [...FILES, {
      path: "b.c",
      text: `${text} zebra`,
    }]);
    assert.ok(ranked.some(({ path }) => path === "src/export.js"), unit);
    assert.deepEqual(rankFiles({ title: "zebra" }, [{ path: "b.c", text: `${text} zebra` }]), [], unit);
  }
});

Deno.test("any ranking is sorted, bounded, without repeats, and independent of the files' order", async () => {
  const word = fc.oneof(fc.constantFrom("export", "a.js", "writeRows", "def", "\n"), fc.string({ unit: "binary" }));
  const text = fc.array(word, { maxLength: 6 }).map((words) => words.join(" "));
  const path = fc.oneof(fc.constantFrom("a.js", "x/a.js", "export.md", "tests/a.js", "__proto__"), fc.string());
  const files = fc.uniqueArray(fc.record({ path, text }), { selector: ({ path }) => path });
  await fc.assert(
    fc.property(fc.record({ title: text, body: fc.option(text) }), files, fc.nat(5), (issue, files, limit) => {
      const ranked = rankFiles(issue, files, limit);
      assert.ok(ranked.length <= limit);
      ranked.forEach(({ score }, i) => assert.ok(score >= 0 && score <= (ranked[i - 1]?.score ?? 1)));
      const paths = (ranked) => ranked.map(({ path }) => path);
      assert.deepEqual(paths(rankFiles(issue, [...files, ...files].toReversed(), limit)), paths(ranked));
    }),
    { seed: 1, numRuns: 200 },
  );
});
