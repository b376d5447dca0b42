import assert from "node:assert/strict";
import { parse } from "yaml";
import { proposeMapping } from "../../lib/cli/init/labels.ts";
import { BACKENDS } from "../../lib/config/config.ts";
import { loadRepository } from "../../lib/config/repository.ts";
import { runAction } from "../support/action.ts";
import { startFixtureGitHub } from "../support/github/fixture_github.ts";
import { startWorld } from "../support/world.ts";
import { CHECKS, CONFIG, COPY, JOBS, project, SCHEDULE, snapshot, spawn, WORKFLOW } from "./project.ts";

const TAXONOMY = ".github/issue-triage/config.json";
const PUBLISHED = "init --yes --action acme/bot@v1";
const jobsOf = async (repo) => Object.keys(parse(await repo.read(JOBS)).jobs);
const template = (labels) => `---\nname: Report\nabout: x\nlabels: ${JSON.stringify(labels)}\n---\n## Steps\n`;
const taxonomyOf = async ({ root }) => (await loadRepository(root)).taxonomy.map(({ name }) => name);

Deno.test("init --yes sets up the defaults from any folder, and changes nothing the second time", async () => {
  await using repo = await project();
  const { code, out, err } = await repo.ozma(PUBLISHED, { cwd: "src" });
  assert.equal(code, 0);
  assert.equal(out, "");
  assert.doesNotMatch(err, /secret|pull_request_target/);
  const { config, warnings } = await loadRepository(repo.root);
  assert.equal(config.agent.backend, "builtin");
  assert.equal(config.enforce.mode, "off");
  assert.deepEqual(warnings, []);
  assert.ok((await taxonomyOf(repo)).includes("bug"));
  const [, schema] = /^# yaml-language-server: \$schema=(\S+)/.exec(await repo.read(CONFIG))!;
  assert.ok(JSON.parse(await repo.read(`.github/oz/${schema}`)).properties.workflow_comments);

  const before = await repo.snapshot();
  assert.doesNotMatch((await repo.ozma("init --yes")).err, /^(created|updated|replaced|differs)/m);
  assert.deepEqual(await repo.snapshot(), before);
  assert.equal((await repo.ozma("doctor")).code, 0);
});

Deno.test("each back end gets a valid config, and three jobs if it runs code, in a new install and by a switch", async () => {
  await using switching = await project();
  await switching.ozma(PUBLISHED);
  for (const backend of [...BACKENDS, "openai", "codex", "builtin"]) {
    await using fresh = await project();
    for (const repo of [fresh, switching]) {
      const { err } = await repo.ozma(`${PUBLISHED} --backend ${backend}`);
      const { config, warnings } = await loadRepository(repo.root);
      assert.equal(config.agent.backend, backend);
      assert.deepEqual(warnings, []);
      const oneJob = backend === "builtin" || backend === "openai";
      assert.deepEqual(await jobsOf(repo), oneJob ? ["ozma"] : ["prepare", "agent", "apply"]);
      assert.equal(err.includes("gh secret set OZMA_AGENT_API_KEY"), backend !== "builtin" && backend !== "command");
    }
    const configs = await Promise.all([fresh, switching].map(async ({ root }) => (await loadRepository(root)).config));
    assert.deepEqual(configs[1], configs[0], `nothing is left of the back end before ${backend}`);
  }
});

Deno.test("a switch changes only the back end's word in the config, and takes edits to the job along", async () => {
  const config = "# Ours\r\nagent:   { backend: builtin,  handle: bot }  # keep\r\n";
  await using repo = await project({ [CONFIG]: config, [TAXONOMY]: '{"labels":{}}' });
  await repo.ozma(PUBLISHED);
  await repo.edit(JOBS, "ubuntu-latest", "big-runner");
  assert.equal((await repo.ozma("init --yes --backend codex")).code, 0);
  assert.equal(await repo.read(CONFIG), config.replace("builtin", "codex"));
  assert.equal(await repo.read(TAXONOMY), '{"labels":{}}');
  assert.equal((await repo.read(JOBS)).match(/runs-on: big-runner/g).length, 3);
});

Deno.test("a switch never hands the agent's job a token that the one job was given", async () => {
  await using repo = await project();
  await repo.ozma(PUBLISHED);
  await repo.edit(JOBS, "          number:", "          github-token: ${{ secrets.PAT }}\n          number:");
  const before = await repo.snapshot();
  const { code, err } = await repo.ozma("init --yes --backend codex");
  assert.equal(code, 1);
  assert.match(err, /conflict: jobs > ozma/);
  assert.deepEqual(await repo.snapshot(), before);
});

Deno.test("options set keys in a config of any shape", async () => {
  for (
    const text of ["", "# Only a comment\n", "agent:\nfix:\n", "{ version: 1 }", "agent:\n  backend:\n  handle: bot\n"]
  ) {
    await using repo = await project({ [CONFIG]: text });
    const { err } = await repo.ozma(`${PUBLISHED} --backend claude --model 4.5 --enforce warn --fix-attempts 3`);
    const { agent, enforce, fix } = (await loadRepository(repo.root)).config;
    const found = { backend: agent.backend, model: agent.model, mode: enforce.mode, attempts: fix.attempts };
    assert.deepEqual(found, { backend: "claude", model: "4.5", mode: "warn", attempts: 3 }, err);
    assert.ok(CHECKS in await repo.snapshot());
  }
});

Deno.test("--action and a renamed file are remembered", async () => {
  await using repo = await project();
  await repo.ozma(`${PUBLISHED} --backend codex`);
  assert.ok(!(await repo.read(JOBS)).includes(COPY));
  await Deno.rename(`${repo.root}/${WORKFLOW}`, `${repo.root}/.github/workflows/bot.yaml`);
  const before = await repo.snapshot();
  await repo.ozma("init --yes --force");
  assert.deepEqual(await repo.snapshot(), before);
  assert.ok(!(`${COPY}/` in before));
});

Deno.test("another's file is not overwritten without --force", async () => {
  await using repo = await project({ [WORKFLOW]: "name: mine\n" });
  assert.match((await repo.ozma(PUBLISHED)).err, /^differs +\.github\/workflows\/ozma\.yml .*--force/m);
  assert.equal(await repo.read(WORKFLOW), "name: mine\n");
  assert.ok(!(SCHEDULE in await repo.snapshot()));
  await repo.ozma(`${PUBLISHED} --force`);
  assert.equal(parse(await repo.read(WORKFLOW)).name, "Ozma");
});

Deno.test("init writes nothing where it cannot do it all", async () => {
  await using repo = await project();
  const refuses = async (code: number, line: string, said: RegExp, answers?: string[]) => {
    const before = await snapshot(repo.outer);
    const result = await repo.ozma(line, { answers });
    assert.equal(result.code, code);
    assert.match(result.err, said);
    assert.deepEqual(await snapshot(repo.outer), before);
  };
  await refuses(2, "init", /no terminal/);
  await refuses(1, "init", /No answer/, ["codex"]);
  await refuses(2, `${PUBLISHED} --fix-attempts many`, /from 0 to 10/);
  await refuses(2, `${PUBLISHED} --create-labels`, /give a token/);
  await repo.write("deno.json", '{ "name": "@ozma/ozma" }');
  await refuses(1, PUBLISHED, /Ozma's own repository/);
  await repo.write("deno.json", "{}");
  await repo.write(CONFIG, "agent: { backend: nobody }");
  await refuses(1, PUBLISHED, /agent\.backend/);
  await repo.write(CONFIG, "");
  await Deno.mkdir(`${repo.outer}/elsewhere`);
  await Deno.symlink(`${repo.outer}/elsewhere`, `${repo.root}/.github/workflows`);
  await refuses(1, PUBLISHED, /leads outside/);
  await Deno.remove(`${repo.root}/.git`, { recursive: true });
  await refuses(1, PUBLISHED, /not a git repository/);
});

Deno.test("on a terminal init asks, asks again after a typo, and turns on only what is asked for", async () => {
  for (const answer of ["y", ""]) {
    await using repo = await project();
    const answers = ["claud", "Claude", "perhaps", answer, answer, answer, "n"];
    const { err } = await repo.ozma("init --action acme/bot@v1", { answers });
    assert.match(err, /Did you mean "claude"/);
    const { config, taxonomy } = await loadRepository(repo.root);
    assert.deepEqual(taxonomy, []);
    assert.equal(config.enforce.mode, answer ? "warn" : "off");
    assert.equal(config.fix.attempts, answer ? 2 : 0);
    assert.equal("pull_request_target" in parse(await repo.read(WORKFLOW)).on, Boolean(answer));
    assert.equal(err.includes("actions/policies"), Boolean(answer));
  }
});

Deno.test("the taxonomy takes the templates' labels, and has no `bug` beside the repository's own", async () => {
  const cases = [
    [["Bug", "crash"], ["Bug", "enhancement", "crash"]],
    [["kind/bug", "kind/feature"], ["kind/bug", "kind/feature"]],
    [["C-bug"], ["C-bug"]],
    [["🐛 Bug"], ["🐛 Bug"]],
    [["type: bug :bug:"], ["type: bug :bug:"]],
  ];
  for (const [labels, expected] of cases) {
    await using repo = await project({ ".github/ISSUE_TEMPLATE/report.md": template(labels) });
    await repo.ozma(PUBLISHED);
    assert.deepEqual((await taxonomyOf(repo)).filter((name) => /bug|crash|enhance|feature/i.test(name)), expected);
  }
});

Deno.test("a label is proposed for the role that its name means, and for no other", () => {
  const roles = {
    needs_triage: ["needs-triage", "S-needs-triage", "Status: Untriaged", "pending triage", "Needs: Triage :mag:"],
    needs_info: ["triage/needs-information", "more-info-needed", "status: waiting for response", "S-needs-info"],
    triaged: ["triage/accepted"],
    ready_to_spec: ["needs-rfc"],
    ready_to_implement: ["S-accepted", "accepting prs", "PR welcome"],
  };
  const unrelated = ["help wanted", "triage/duplicate", "info", "not accepted", "needs-rebase", "waiting for review"];
  assert.deepEqual(proposeMapping([...Object.values(roles).flat(), ...unrelated]), roles);
  assert.deepEqual(proposeMapping(["needs-info", "Triaged"]), {});
});

Deno.test("with a token init maps the repository's labels, and creates the missing ones only when told to", async () => {
  await using repo = await project({ ".github/ISSUE_TEMPLATE/report.md": template(["needs-triage"]) });
  const labels = ["bug", "kind/bug", "status: needs info", "PR welcome"];
  await using github = await startFixtureGitHub({ path: Deno.env.get("PATH")!, labels });
  const created = [];
  github.intercept(({ method, body }) =>
    method === "POST" ? (created.push(body.name), { status: 201, body }) : undefined
  );
  const env = { GH_TOKEN: github.token, GITHUB_API_URL: github.url, GITHUB_REPOSITORY: "acme/widgets" };
  assert.match((await repo.ozma(PUBLISHED, { env })).err, /for name in ready-to-spec plan-approved oz-review; do/);
  assert.deepEqual(created, []);
  assert.deepEqual(parse(await repo.read(CONFIG)).labels, {
    needs_triage: "needs-triage",
    needs_info: "status: needs info",
    ready_to_implement: "PR welcome",
  });
  assert.deepEqual((await taxonomyOf(repo)).filter((name) => /bug|info/.test(name)), [
    "kind/bug",
    "status: needs info",
  ]);
  assert.match(await repo.read(WORKFLOW), /"PR welcome"/);

  assert.doesNotMatch((await repo.ozma("init --yes --create-labels", { env })).err, /gh label create/);
  assert.deepEqual(created, ["triaged", "ready-to-spec", "plan-approved", "oz-review"]);
  const refused = await repo.ozma("init --yes", { env: { ...env, GH_TOKEN: "stale" } });
  assert.equal(refused.code, 0);
  assert.match(refused.err, /labels on GitHub were not read/);
});

Deno.test("init lists the oz-for-oss workflows, but not a fork's own tests", async () => {
  const calling = (...targets) => `jobs:\n${targets.map((target, n) => `  job${n}:\n    uses: ${target}\n`).join("")}`;
  const running = (...steps) => `jobs:\n  one:\n    steps:\n${steps.map((step) => `      - ${step}\n`).join("")}`;
  await using repo = await project({
    ".github/workflows/triage.yml": calling("warpdotdev/oz-for-oss/.github/workflows/triage-new-issues.yml@main"),
    ".github/workflows/ci.yml": `# uses: warpdotdev/oz-for-oss/x\n${calling("acme/ci/.github/workflows/ci.yml@v1")}`,
    ".github/workflows/run-tests.yml": running("uses: ./.github/actions/setup-oz-python", "run: python -m unittest"),
  });
  const listed = (text: string) => Array.from(text.matchAll(/^ +\.github\/workflows\/(\S+)$/gm), ([, name]) => name);
  const first = (await repo.ozma(PUBLISHED)).err;
  assert.deepEqual(listed(first), ["triage.yml"]);
  assert.doesNotMatch(first, /enforce\.mode/);
  const gate = "./.github/workflows/gate.yml";
  await repo.write(gate, running("run: python .github/scripts/enforce_pr_issue_state.py"));
  await repo.write(".github/workflows/caller.yml", calling(gate));
  await repo.write(".github/workflows/hooks.yml", calling(gate, "./.github/workflows/run-tests.yml"));
  const [deleted, kept] = (await repo.ozma(PUBLISHED)).err.split("Keep these");
  assert.deepEqual(listed(deleted), ["caller.yml", "gate.yml", "triage.yml"]);
  assert.deepEqual(listed(kept), ["hooks.yml"]);
  assert.match(kept, /enforce\.mode: close/);
});

Deno.test("the copy is a few generated files that pass the formatter, and runs with no package at hand", async () => {
  await using repo = await project({
    ".gitignore": "lib/\n*.lock\n*.js\n*.bundle\n",
    "package.json": '{ "type": "commonjs", "dependencies": { "zod": "1.0.0" } }\n',
  });
  await repo.ozma("init --yes --copy --backend codex --fix-attempts 1");
  const added = Object.keys(await repo.snapshot()).filter((path) => /^\.github.*[^/]$/.test(path)).sort();
  assert.ok(added.length <= 12, added.join());
  const tracked = await spawn(["git", "ls-files", "--others", "--exclude-standard", ".github"], repo.root);
  assert.deepEqual(tracked.out.trim().split("\n").sort(), added);
  assert.match(
    (await spawn(["git", "check-attr", "-a", `${COPY}/ozma-bundle`], repo.root)).out,
    /linguist-generated: set/,
  );
  const formatted = await spawn([Deno.execPath(), "fmt", "--check"], repo.root);
  assert.equal(formatted.code, 0, formatted.err);
  assert.match(await repo.read(`${COPY}/ozma-bundle`), /^\/\/ zod\n\/\/ MIT License/m);

  await using world = await startWorld({ files: { "deno.json": '{"workspace": ["./absent"]}' } });
  world.agent("triage", { answer: { labels: ["bug"], summary: "It crashes." } });
  const env = { DENO_DIR: `${repo.outer}/empty`, NPM_CONFIG_REGISTRY: world.github.url };
  const event = world.github.openIssue({ by: "rey", title: "It crashes" });
  const { outputs, log } = await runAction(world, event, {}, { actionPath: `${repo.root}/${COPY}`, env });
  assert.equal(outputs.outcome, "done", log);
  assert.deepEqual(Object.keys(await snapshot(env.DENO_DIR)).filter((path) => /^npm\/./.test(path)), []);

  assert.doesNotMatch((await repo.ozma("doctor")).out, /stale/);
  await repo.edit(`${COPY}/ozma-bundle`, /$/, "// edited\n");
  assert.match((await repo.ozma("doctor")).out, /^fix .*is stale.*ozma upgrade/m);
});

Deno.test("no code in the copy asks where its module is, which CommonJS would answer with nothing", async () => {
  const search = ["git", "grep", "--no-index", "-lE", "import[.]meta[.](url|dirname|filename|main)", "lib"];
  const files = (await spawn(search, `${import.meta.dirname}/../..`)).out.trim().split("\n");
  assert.ok(files.includes("lib/cli/commands.ts"));
  assert.deepEqual(files.filter((path) => !/^lib\/(cli|dry_run)\//.test(path)), []);
});

Deno.test("init warns of a config under another name and of another tool's taxonomy, and goes on", async () => {
  const taxonomy = '{"labels": {"allowed": ["bug"]}}';
  await using repo = await project({
    ".github/ozma.yml": "version: 1\n",
    ".github/issue-triage/config.json": taxonomy,
  });
  const { code, err } = await repo.ozma("init --yes --action acme/bot@v1");
  assert.equal(code, 0);
  assert.match(err, /ozma\.yml:1:1: warning: Ozma does not read a config under this name/);
  assert.match(err, /another tool's/);
  assert.equal(await repo.read(".github/issue-triage/config.json"), taxonomy);
});
