import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gatherInstructions } from "../../lib/config/files/instructions.ts";
import { formatProblem } from "../../lib/config/problems.ts";
import { promptOverride } from "../../lib/config/files/prompts.ts";
import { loadRepository } from "../../lib/config/repository.ts";
import { ownersOf } from "../../lib/config/files/stakeholders.ts";
import { parseStakeholders } from "../../lib/config/files/stakeholders_file.ts";
import { parseTaxonomy } from "../../lib/config/files/taxonomy.ts";
import { parseVouches, vouchFor } from "../../lib/config/files/vouched.ts";
import { inRepository, placeOf, refusal } from "./scratch.ts";

const LATIN1 = Buffer.from("café\n", "latin1");

Deno.test("a repository's files are all read", async () => {
  const verification = "---\nname: Smoke\nmetadata:\n  verification: 'true'\n---\nRun it.";
  await inRepository({
    ".github/issue-triage/config.json": '{"labels": {"bug": {"color": "d73a4a"}}}',
    ".github/STAKEHOLDERS": "* @a",
    "CODEOWNERS": "* @b",
    ".github/VOUCHED.td": "ada",
    "docs/Contributing.rst": "Hello",
    ".github/ISSUE_TEMPLATE/bug.md": "---\nname: Bug\nlabels: bug, new\n---\n## Steps\n",
    ".github/ISSUE_TEMPLATE/config.yml": "blank_issues_enabled: false",
    ".agents/skills/review-pr-local/SKILL.md": "\ufeff---\r\ndescription: not: yaml\r\n---\r\n\r\nMind the locks.\r\n",
    ".agents/skills/triage-issue-local/SKILL.md": "---\nname: empty\n---\n\n",
    ".agents/skills/smoke/SKILL.md": verification,
    ".agents/skills/off/SKILL.md": "---\nmetadata: { verification: false }\n---\nNo.",
    ".agents/skills/README.md": "Not a skill",
  }, async (root) => {
    const { config: _config, ...repository } = await loadRepository(root);
    assert.deepEqual(repository, {
      root,
      configFile: ".github/oz/config.yml",
      bundled: true,
      warnings: [],
      taxonomy: [{ name: "bug", color: "d73a4a" }],
      stakeholders: [{ pattern: "*", owners: ["a"] }],
      vouches: new Map([["ada", "vouched"]]),
      skills: { "review-pr": "Mind the locks." },
      verificationSkills: [{ name: "Smoke", path: ".agents/skills/smoke/SKILL.md", text: verification }],
      issueTemplates: [{
        path: ".github/ISSUE_TEMPLATE/bug.md",
        name: "Bug",
        text: "## Steps",
        title: "",
        labels: ["bug", "new"],
        sections: [{ heading: "Steps", hint: "", required: true }],
      }],
      prompts: {},
      contributingPath: "docs/Contributing.rst",
    });
  });
});

Deno.test("the errors of every file come in one refusal", async () => {
  await inRepository({
    ".github/oz/config.yml": "review: 1",
    ".github/issue-triage/config.json": '{"labels": {"bug": {"color": "red"}}}',
    ".github/STAKEHOLDERS": LATIN1,
    ".github/oz/prompts/triag.md": "Hi",
    ".github/oz/prompts/review.md": "For ${repository}:\n  ${numbr}",
    ".github/oz/prompts/spec.md": "\n",
    ".agents/skills/review-pr-local/SKILL.md": LATIN1,
  }, async (root) => {
    const problems = await refusal(() => loadRepository(root));
    assert.deepEqual(problems.map(({ file, line, column, severity }) => `${file}:${line}:${column} ${severity}`), [
      ".github/oz/config.yml:1:9 error",
      ".github/issue-triage/config.json:1:30 error",
      ".github/STAKEHOLDERS:1:4 error",
      ".github/oz/prompts/review.md:2:3 error",
      ".github/oz/prompts/spec.md:1:1 error",
      ".github/oz/prompts/triag.md:1:1 error",
      ".agents/skills/review-pr-local/SKILL.md:1:4 error",
    ]);
    assert.deepEqual([problems[3].fix, problems[5].fix], ["Did you mean ${number}?", 'Did you mean "triage.md"?']);
  });
});

Deno.test("a broken file that belongs to another tool is only a warning", async () => {
  await inRepository({
    "docs/CODEOWNERS": "* @a\n!b @b",
    ".agents/skills/theirs/SKILL.md": "---\nmetadata:\n  verification: [\n---\n",
    ".github/ISSUE_TEMPLATE/form.yml": "name: Form",
    "AGENTS.md": LATIN1,
  }, async (root) => {
    const { warnings, stakeholders } = await loadRepository(root);
    assert.deepEqual(warnings.map(({ file, line }) => `${file}:${line}`), [
      "docs/CODEOWNERS:2",
      ".agents/skills/theirs/SKILL.md:3",
      ".github/ISSUE_TEMPLATE/form.yml:1",
      "AGENTS.md:1",
    ]);
    assert.deepEqual(stakeholders, [{ pattern: "*", owners: ["a"] }]);
  });
});

Deno.test("a colour may have a # or be all digits, and JSON may have tabs, comments and a last comma", () => {
  const text = '{\n\t// ours\n\t"labels": {\n\t\t"a": {"color": "#D73A4A", "description": "see http://x"},\n' +
    '\t\t"b": {"color": 008672}, /* "z": {}, */ "c": {"color": 5319e7},\n\t\t"d": {"color": "#f00"}, "e": null,\n\t}\n}';
  assert.deepEqual(parseTaxonomy(text, "f.json"), {
    labels: [
      { name: "a", color: "D73A4A", description: "see http://x" },
      { name: "b", color: "008672" },
      { name: "c", color: "5319e7" },
      { name: "d", color: "ff0000" },
      { name: "e" },
    ],
    warnings: [],
  });
});

Deno.test("a taxonomy that GitHub would refuse, or that is not JSON, gets its cause", async () => {
  const cases: [string, RegExp][] = [
    ['{"labels": {"a": {"color": "d73a4a"}, "b": ["c"]}}', /an object for this label/],
    ['{"labels": {"bug": {}, "Bug": {}}}', /duplicate label/],
    [`{"labels": {"${"x".repeat(51)}": {}}}`, /1 to 50/],
    ['{"labels": {"a": {} "b": {}}}', /syntax/],
    ['{"labels": {"a": {}', /syntax/],
    ['{"labels": {“a”: {}}}', /curly quotes/],
  ];
  for (const [text, says] of cases) {
    assert.match(formatProblem((await refusal(() => parseTaxonomy(text, "f.json")))[0]), says);
  }
  const { labels, warnings } = parseTaxonomy(
    `{"labels": {"a": {"colour": "", "description": "${"x".repeat(101)}"}}}`,
    "f",
  );
  assert.equal(labels[0].description?.length, 100);
  assert.deepEqual(warnings.map(({ fix }) => fix), ['Did you mean "color"?', "Shorten it."]);
});

Deno.test("owners follow CODEOWNERS: the last match wins, and docs/* stops at subfolders", () => {
  const { rules, warnings } = parseStakeholders(
    "# all\n* @all\n*.ts @Types, @org/web # why\ndocs/* docs a@example.com\n/build/ @build\n/build/free\n" +
      "**/logs @logs\n/app/[id]/ @route\n/my\\ files/ @spaces\n",
    "CODEOWNERS",
  );
  assert.deepEqual(warnings, []);
  const expected = {
    "a/b.ts": ["Types", "org/web"],
    "a/b.TS": ["all"],
    "docs/a.md": ["docs"],
    "docs/deep/a.md": ["all"],
    "build/x/y.ts": ["build"],
    "src/build/y": ["all"],
    "build/free/y": [],
    "a/logs/b": ["logs"],
    "app/[id]/page": ["route"],
    "app/i/page": ["all"],
    "my files/a": ["spaces"],
  };
  for (const [path, owners] of Object.entries(expected)) assert.deepEqual(ownersOf(rules, [path]), owners, path);
  assert.deepEqual(ownersOf(rules, ["a", "./build/a", "/build/b", ""]), ["build", "all"]);
});

Deno.test("a stakeholders line that could be misread is skipped with its place", () => {
  const { rules, warnings } = parseStakeholders(
    "My Documents @a\n@a @b\nsrc\\lib @a\ndocs,@a\n* @a!\n*.{js,ts} @a\n",
    "f",
  );
  assert.deepEqual(rules, []);
  assert.deepEqual(warnings.map(placeOf), ["1:4", "2:1", "3:1", "4:1", "5:3", "6:1"]);
});

Deno.test("a prompt comes from the profile's folder, then the model's, then the top", async () => {
  await inRepository({
    ".github/oz/prompts/review.md": "plain ${number}\n",
    ".github/oz/prompts/vendor/big/review.md": "model",
    ".github/oz/prompts/strict/review.md": "profile",
    ".github/oz/prompts/README.md": "About $these",
  }, async (root) => {
    const { prompts } = await loadRepository(root);
    assert.equal(promptOverride(prompts, "review", { profile: "strict", model: "vendor/big" }), "profile");
    assert.equal(promptOverride(prompts, "review", { profile: "other", model: "vendor/big" }), "model");
    assert.equal(promptOverride(prompts, "review", { model: "vendor" }), "plain ${number}");
    assert.equal(promptOverride(prompts, "spec", {}), undefined);
  });
});

Deno.test("instructions come one a folder from the root down, within the budget", async () => {
  await inRepository({
    "../AGENTS.md": "outside",
    "AGENTS.md": "root",
    "CLAUDE.md": "unused",
    "a/AGENTS.override.md": "éé",
    "a/AGENTS.md": "overridden",
    "a/b/AGENTS.md": " \n",
    "a/b/CLAUDE.md": "fallback",
    "c/AGENTS.md": "elsewhere",
  }, async (root) => {
    const gather = (max_bytes: number) =>
      gatherInstructions(root, ["a/b/x.ts", "a/y.ts", "../z", "new/z"], { fallback_names: ["CLAUDE.md"], max_bytes });
    const all = await gather(16);
    assert.deepEqual([all.files.map(({ text }) => text), all.cut], [["root", "éé", "fallback"], []]);
    assert.deepEqual(await gather(7), {
      files: [{ path: "AGENTS.md", text: "root" }, { path: "a/AGENTS.override.md", text: "é" }],
      cut: ["a/AGENTS.override.md", "a/b/CLAUDE.md"],
      warnings: [],
    });
  });
});

Deno.test("a flood of warnings drops no label and hides no error", async () => {
  const labels = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`l${n}`, { owner: "a" }]));
  assert.equal(parseTaxonomy(JSON.stringify({ labels }), "f").labels.length, 300);
  const problems = await refusal(() => parseTaxonomy(JSON.stringify({ labels: { ...labels, L0: {} } }), "f"));
  assert.match(problems.at(-1)!.message, /duplicate label/);
});

Deno.test("another tool's issue-triage/config.json is ignored with one warning, which does not speak of YAML", () => {
  const theirs = [
    '{"labels": {"allowed": ["bug"]}}',
    '{"labels": {"allowed": ["bug"], "colors": {"bug": "d73a4a"}, "max": 3}}',
    '{"labels": {"allowed": ["bug"], "defaults": {"color": "red"}}}',
    '{"labels": {"kind": {"allowed": ["bug"]}}}',
    '{"labels": {"rules": {"bug": "crash"}}}',
    '{"labels": [{"name": "bug"}]}',
    '{"model": "small"}',
    "[]",
    "",
  ];
  for (const text of theirs) {
    const { labels, warnings } = parseTaxonomy(text, "f.json");
    assert.deepEqual(labels, [], text);
    assert.match(
      warnings.map(formatProblem).join("\n"),
      /^f\.json:1:\d+: warning: .*another tool's.*\{"labels".*$/,
      text,
    );
  }
});

Deno.test("the root folder stands for every file, and wildcards match beside plain text", () => {
  const owner = (pattern: string, path: string) => ownersOf(parseStakeholders(`${pattern} @a`, "f").rules, [path]);
  const matching = ["/", "./", ".", "/**", "**/src/**", "src/**/deep/", "/src/deep/**/a.ts", "s?c/", "*.ts", "a.*"];
  for (const pattern of matching) assert.deepEqual(owner(pattern, "src/deep/a.ts"), ["a"], pattern);
  for (const pattern of ["/*", "/deep/", "rc/", "a.ts/"]) {
    assert.deepEqual(owner(pattern, "src/deep/a.ts"), [], pattern);
  }
});

Deno.test("VOUCHED.td is read as vouch reads it", () => {
  const { vouches, warnings } = parseVouches(
    "# ada is\n\nAda\ngithub:bo since May: good\n-github:Cy spam\n  -di\ngitlab:ed\n-ada\n- flo\n@gus\nrenovate[bot]\nhttps://github.com/hal\n",
    "f",
  );
  assert.deepEqual(Object.fromEntries(vouches), {
    ...{ ada: "vouched", bo: "vouched", gus: "vouched", "renovate[bot]": "vouched" },
    ...{ cy: "denounced", di: "denounced" },
  });
  assert.deepEqual(warnings.map(placeOf), ["8:1", "9:1", "12:1"]);
  assert.equal(vouchFor(vouches, "CY"), "denounced");
  assert.equal(vouchFor(vouches, undefined), undefined);
});

Deno.test("a config under a name that Ozma does not read is pointed out", async () => {
  const misplaced = [".ozma.yml", ".github/oz/config.yml.txt", ".github/ozma/config.yml", ".github/ozma.yml"];
  const others = { ".github/oz/config.schema.json": "{}", ".github/ozma/action.yml": "", ".github/config.yml": "" };
  await inRepository(
    { ...others, ...Object.fromEntries(misplaced.map((file) => [file, "version: 1"])) },
    async (root) => {
      const { warnings } = await loadRepository(root);
      assert.deepEqual(warnings.map(({ file }) => file), misplaced);
      assert.equal(warnings[0].fix, "Move it to .github/oz/config.yml.");
      const chosen = await loadRepository(root, { file: ".ozma.yml" });
      assert.deepEqual(chosen.warnings.map(({ file }) => file), misplaced.slice(1));
    },
  );
});

Deno.test("a misspelt config file or folder beside the config is pointed out", async () => {
  const files = { ".github/oz/confg.yml": "", ".github/oz/workflow/a.md": "", ".github/oz/scripts/a.sh": "" };
  await inRepository(files, async (root) => {
    const { warnings } = await loadRepository(root);
    assert.deepEqual(warnings.map(({ fix }) => fix), [
      "Move it to .github/oz/config.yml.",
      "Rename it to .github/oz/workflows.",
    ]);
  });
});
