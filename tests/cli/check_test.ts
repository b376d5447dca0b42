import assert from "node:assert/strict";
import { CONFIG, project } from "./project.ts";

const BAD = "version: 1\nenforce:\n  mode: clsoe\n";

Deno.test("check passes where there is no config, and says which it used", async () => {
  await using repo = await project();
  const { code, out, err } = await repo.ozma("check", { cwd: "src" });
  assert.deepEqual([code, err], [0, "No problems.\n"]);
  assert.match(out, /the bundled one/);
});

Deno.test("a problem is shown with its place, its line and the fix", async () => {
  await using repo = await project({ [CONFIG]: BAD });
  const { code, out, err } = await repo.ozma("check", { cwd: "src" });
  assert.deepEqual([code, out], [1, ""]);
  const [place, ...rest] = err.split("\n");
  assert.ok(place.startsWith(`${CONFIG}:3:9: error: enforce.mode: `));
  assert.deepEqual(rest.slice(0, 2), ["  3 |   mode: clsoe", "    |         ^"]);
  assert.match(rest[2], /^ {2}fix: .*"close"/);
  assert.ok(err.endsWith("1 error.\n"));
});

Deno.test("the problems of every kind of file come together", async () => {
  const files = {
    [CONFIG]: BAD,
    ".github/issue-triage/config.json": '{"labels": {"bug": {"color": "reddish"}}}',
    ".github/STAKEHOLDERS": "/src/ not!a!login\n",
    ".github/oz/prompts/triage.md": "Look at ${repositry}.",
    ".agents/skills/review-pr-local/SKILL.md": "---\nname: x\n",
  };
  await using repo = await project(files);
  const { code, out } = await repo.ozma("check --json");
  const { ok, problems } = JSON.parse(out);
  assert.deepEqual([code, ok], [1, false]);
  assert.deepEqual(new Set(problems.map(({ file }: { file: string }) => file)), new Set(Object.keys(files)));
});

Deno.test("--config is relative to the current folder, and replaces the repository's config", async () => {
  await using repo = await project({ [CONFIG]: BAD, "src/good.yml": "version: 1\n", "src/bad.yml": BAD });
  const run = (file: string) => repo.ozma(`check --config ${file}`, { cwd: "src" });
  assert.equal((await run("good.yml")).code, 0);
  assert.match((await run("bad.yml")).err, /^src\/bad\.yml:3:9: error/);
  const missing = await run("none.yml");
  assert.equal(missing.code, 1);
  assert.match(missing.err, /none\.yml:1:1: error: the file does not exist/);
});

Deno.test("a warning is shown, and passes unless the check is strict", async () => {
  await using repo = await project({ [CONFIG]: "enforse:\n  mode: warn\n" });
  const { code, err } = await repo.ozma("check");
  assert.equal(code, 0);
  assert.match(err, /:1:1: warning: [^]*"enforce"[^]*1 warning\./);
  assert.equal((await repo.ozma("check --strict")).code, 1);
  assert.equal(JSON.parse((await repo.ozma("check --strict --json")).out).ok, false);
  await repo.write(CONFIG, "enforce:\n  mode: warn\n");
  assert.equal((await repo.ozma("check --strict")).code, 0);
});

Deno.test("in Actions each problem is an annotation, and the file's own text is no command", async () => {
  await using repo = await project({ [CONFIG]: 'enforce:\n  mode: "##[error]\\n::stop-commands::x \\e[31m"\n' });
  const env = { GITHUB_ACTIONS: "true" };
  const { out, err } = await repo.ozma("check", { env });
  assert.match(out, /^::error file=\.github\/oz\/config\.yml,line=2,col=9::enforce\.mode: .*\n$/);
  assert.doesNotMatch(err, /^\s*::|##\[/m);
  assert.ok(!err.includes("\x1b"));
  const json = await repo.ozma("check --json", { env });
  assert.equal(JSON.parse(json.out).problems.length, 1);
  assert.equal(json.err, out);
});

Deno.test("the mark stays under the mistake in a long line, and after wide characters", async () => {
  const shown = async (before: string) => {
    await using repo = await project({ [CONFIG]: `workflow_comments:\n  notify:\n    button: ${before} \${x}\n` });
    return (await repo.ozma("check")).err.split("\n").slice(1, 3);
  };
  const [long, longMark] = await shown("word ".repeat(100));
  assert.ok(long.length < 120);
  assert.equal(longMark.indexOf("^"), long.indexOf("$"));
  const [wide, wideMark] = await shown("打开");
  assert.equal(wideMark.indexOf("^"), wide.indexOf("$") + 2);
});

Deno.test("check lists hooks and notices, and runs neither", async () => {
  await using repo = await project({
    [CONFIG]: `hooks:
  - { event: before_workflow, name: gate, command: touch ran, block: true, workflows: [triage] }
notify:
  - { type: slack, url_env: SLACK_URL, outcomes: [failed] }
`,
  });
  const before = await repo.snapshot();
  const { out } = await repo.ozma("check");
  assert.match(out, /^hook +before_workflow: gate \(blocks; in triage\)$/m);
  assert.match(out, /^notice +slack: when failed \(reads SLACK_URL\)$/m);
  const { hooks, notices } = JSON.parse((await repo.ozma("check --json")).out);
  assert.deepEqual([hooks[0].command, notices[0].type], ["touch ran", "slack"]);
  assert.deepEqual(await repo.snapshot(), before);
});

Deno.test("openai with no model fails the check, and the config still opens for the other work", async () => {
  const text = "agent: { backend: codex, model: m, workflows: { triage: { backend: openai } } }";
  await using repo = await project({ [CONFIG]: text });
  const { code, out } = await repo.ozma("check --json");
  assert.equal(code, 1);
  assert.equal(JSON.parse(out).config, CONFIG);
  assert.match(out, /needs a model/);
});
