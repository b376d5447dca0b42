import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";
import { BACKENDS } from "../../lib/config/config.ts";
import { loadRepository } from "../../lib/config/repository.ts";
import { CONFIG, project, snapshot, SOURCE, spawn, WORKFLOW } from "./project.ts";

const COPY = ".github/actions/ozma";
const TAXONOMY = ".github/issue-triage/config.json";
const PUBLISHED = "init --yes --action acme/bot@v1";
const jobsOf = (text: string) => Object.keys(parse(text).jobs);

Deno.test("init --yes sets up the defaults from any folder, and changes nothing the second time", async () => {
  await using repo = await project();
  const { code, out, err } = await repo.ozma("init --yes", { cwd: "src" });
  assert.deepEqual([code, out], [0, ""]);
  assert.match(err, /pull_request_target[^]*create and approve pull requests/);
  assert.doesNotMatch(err, /secret/);
  const { config, taxonomy, warnings } = await loadRepository(repo.root);
  assert.deepEqual([config.agent.backend, config.enforce.mode, warnings], ["builtin", "warn", []]);
  assert.ok(taxonomy.some(({ name }) => name === "bug"));
  assert.deepEqual(parse(await repo.read(WORKFLOW)), parse(await Deno.readTextFile(`${SOURCE}/docs/ozma.yml`)));
  const [, schema] = /^# yaml-language-server: \$schema=(\S+)/.exec(await repo.read(CONFIG))!;
  assert.ok(JSON.parse(await repo.read(`.github/oz/${schema}`)).properties.workflow_comments);

  const before = await repo.snapshot();
  assert.doesNotMatch((await repo.ozma("init --yes")).err, /^(created|replaced|differs)/m);
  assert.deepEqual(await repo.snapshot(), before);
  assert.equal((await repo.ozma("doctor")).code, 0);
});

Deno.test("each back end gets a valid config, and three jobs if it runs code", async () => {
  for (const backend of BACKENDS) {
    await using repo = await project();
    const { err } = await repo.ozma(`${PUBLISHED} --backend ${backend}`);
    const { config, warnings } = await loadRepository(repo.root);
    assert.deepEqual([config.agent.backend, warnings], [backend, []]);
    const oneJob = backend === "builtin" || backend === "openai";
    assert.deepEqual(jobsOf(await repo.read(WORKFLOW)), oneJob ? ["ozma"] : ["prepare", "agent", "apply"]);
    assert.equal(err.includes("gh secret set OZMA_AGENT_API_KEY"), backend !== "builtin" && backend !== "command");
  }
});

Deno.test("--action replaces the copy in every job, and is remembered", async () => {
  await using repo = await project();
  await repo.ozma(`${PUBLISHED} --backend codex`);
  const workflow = await repo.read(WORKFLOW);
  assert.equal(workflow.match(/uses: acme\/bot@v1$/gm)?.length, 3);
  assert.ok(!workflow.includes(COPY));
  await Deno.rename(`${repo.root}/${WORKFLOW}`, `${repo.root}/.github/workflows/bot.yaml`);
  const before = await repo.snapshot();
  await repo.ozma("init --yes --force");
  assert.deepEqual(await repo.snapshot(), before);
  assert.ok(!(`${COPY}/` in before));
});

Deno.test("a config and a taxonomy are kept even with --force, and the config decides the form", async () => {
  const files = { [CONFIG]: "agent:\r\n  workflows:\r\n    spec: { backend: claude }", [TAXONOMY]: '{"labels":{}}' };
  await using repo = await project(files);
  const { err } = await repo.ozma(`${PUBLISHED} --force --backend openai`);
  for (const [path, text] of Object.entries(files)) assert.equal(await repo.read(path), text);
  assert.equal(jobsOf(await repo.read(WORKFLOW)).length, 3);
  assert.match(err, /yaml-language-server[^]*Set `agent\.backend: openai`/);
});

Deno.test("nothing is overwritten without --force, and the copy is replaced as a whole", async () => {
  await using repo = await project({
    [WORKFLOW]: "name: mine\n",
    [`${COPY}/action.yml`]: "name: older\n",
    [`${COPY}/lib/gone.ts`]: "",
  });
  const copy = await snapshot(`${repo.root}/${COPY}`);
  assert.match((await repo.ozma("init --yes")).err, /^differs +\.github\/workflows\/ozma\.yml .*--force/m);
  assert.equal(await repo.read(WORKFLOW), "name: mine\n");
  assert.deepEqual(await snapshot(`${repo.root}/${COPY}`), copy);
  await repo.ozma("init --yes --force");
  assert.deepEqual(jobsOf(await repo.read(WORKFLOW)), ["ozma"]);
  assert.equal(parse(await repo.read(`${COPY}/action.yml`)).name, "Ozma");
  assert.ok(!(`${COPY}/lib/gone.ts` in await repo.snapshot()));
});

Deno.test("init writes nothing with no terminal, no answer, an invalid config or a link that leaves", async () => {
  await using repo = await project();
  const refuses = async (code: number, line: string, answers?: string[]) => {
    const before = await snapshot(repo.outer);
    assert.equal((await repo.ozma(line, { answers })).code, code);
    assert.deepEqual(await snapshot(repo.outer), before);
  };
  await refuses(2, "init");
  await refuses(1, "init", ["codex"]);
  await repo.write(CONFIG, "agent: { backend: nobody }");
  await refuses(1, "init --yes");
  await repo.write(CONFIG, "");
  await Deno.mkdir(`${repo.outer}/elsewhere`);
  await Deno.symlink(`${repo.outer}/elsewhere`, `${repo.root}/.github/workflows`);
  await refuses(1, "init --yes");
});

Deno.test("on a terminal init asks, and asks again after a typo", async () => {
  await using repo = await project();
  const { code, err } = await repo.ozma("init --action acme/bot@v1", { answers: ["claud", "Claude", "perhaps", "n"] });
  assert.equal(code, 0);
  assert.match(err, /Did you mean "claude"/);
  const { config, taxonomy } = await loadRepository(repo.root);
  assert.deepEqual([config.agent.backend, taxonomy], ["claude", []]);
});

Deno.test("the taxonomy takes in the labels of the issue templates", async () => {
  const template = "---\nname: Crash\nabout: x\nlabels: Bug, crash\n---\n## Steps\n";
  await using repo = await project({ ".github/ISSUE_TEMPLATE/crash.md": template });
  await repo.ozma(PUBLISHED);
  const names = (await loadRepository(repo.root)).taxonomy.map(({ name }) => name);
  assert.deepEqual(names.filter((name) => /bug|crash/i.test(name)), ["bug", "crash"]);
});

Deno.test("init lists the oz-for-oss workflows, and tells those who enforced how to go on closing", async () => {
  const calling = (target: string) => `jobs:\n  one:\n    uses: ${target}\n`;
  await using repo = await project({
    ".github/workflows/triage.yml": calling("warpdotdev/oz-for-oss/.github/workflows/triage-new-issues.yml@main"),
    ".github/workflows/ci.yml": `# uses: warpdotdev/oz-for-oss/x\n${calling("acme/ci/.github/workflows/ci.yml@v1")}`,
  });
  const listed = (text: string) => Array.from(text.matchAll(/^ +\.github\/workflows\/(\S+)$/gm), ([, name]) => name);
  const first = (await repo.ozma(PUBLISHED)).err;
  assert.deepEqual(listed(first), ["triage.yml"]);
  assert.doesNotMatch(first, /enforce\.mode/);
  await repo.write(".github/workflows/gate.yml", "run: python .github/scripts/enforce_pr_issue_state.py\n");
  await repo.write(".github/workflows/caller.yml", calling("./.github/workflows/gate.yml"));
  const second = (await repo.ozma(PUBLISHED)).err;
  assert.deepEqual(listed(second), ["caller.yml", "gate.yml", "triage.yml"]);
  assert.match(second, /enforce\.mode: close/);
});

Deno.test("the copy is the entrypoints' module graph, is committed whole, and runs inside another project", async () => {
  await using repo = await project({
    ".gitignore": "lib/\n*.lock\nscripts\n",
    "package.json": '{"type": "commonjs", "workspaces": ["packages/*"], "dependencies": {"zod": "1.0.0"}}',
    "deno.json": '{"workspace": ["./src"], "nodeModulesDir": "manual", "imports": {"yaml": "./none.ts"}}',
    "src/deno.json": "{}",
  });
  await repo.ozma("init --yes");
  const copy = `${repo.root}/${COPY}`;
  const before = await repo.snapshot();
  const files = Object.keys(await snapshot(copy)).filter((path) => !path.endsWith("/")).sort();
  assert.deepEqual(files.filter((path) => /cli|dry_run|tests|docs/.test(path.replace("client", ""))), []);
  const tracked = await spawn(["git", "ls-files", "--others", "--exclude-standard"], copy);
  assert.deepEqual(tracked.out.trim().split("\n").sort(), files);

  const scripts = files.filter((path) => path.startsWith("scripts/"));
  await Deno.writeTextFile(
    `${repo.outer}/all.ts`,
    scripts.map((path) => `import "./repo/${COPY}/${path}";`).join("\n"),
  );
  await Deno.writeTextFile(`${repo.outer}/event.json`, "{}");
  const { steps } = parse(await repo.read(`${COPY}/action.yml`)).runs;
  const { run, env } = steps.find(({ id }: { id: string }) => id === "ozma");
  const [info, ran] = await Promise.all([
    spawn([Deno.execPath(), "info", "--json", "--no-npm", "--config", `${copy}/deno.json`, "all.ts"], repo.outer, {
      DENO_NO_PACKAGE_JSON: "1",
    }),
    spawn(["bash", "-eo", "pipefail", "-c", run], repo.root, {
      ...Object.fromEntries(Object.entries<string>(env).filter(([, value]) => !value.includes("${{"))),
      GITHUB_ACTION_PATH: copy,
      GITHUB_WORKSPACE: repo.root,
      GITHUB_EVENT_NAME: "push",
      GITHUB_EVENT_PATH: `${repo.outer}/event.json`,
      GITHUB_OUTPUT: `${repo.outer}/output`,
      RUNNER_TEMP: repo.outer,
    }),
  ]);
  const graph = (JSON.parse(info.out).modules as { specifier: string }[])
    .flatMap(({ specifier }) =>
      specifier.startsWith("file:") ? fileURLToPath(specifier).split(`${COPY}/`)[1] ?? [] : []
    );
  const rest = [".gitattributes", ".gitignore", "LICENSE", "action.yml", "deno.json", "deno.lock"];
  assert.deepEqual([...graph, ...rest].sort(), files);
  assert.equal(ran.code, 0, ran.err);
  assert.match(await Deno.readTextFile(`${repo.outer}/output`), /^outcome\b[^]*skipped/m);
  assert.deepEqual(await repo.snapshot(), before);
});
