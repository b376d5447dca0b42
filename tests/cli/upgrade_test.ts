import assert from "node:assert/strict";
import { join } from "node:path";
import { parse } from "yaml";
import { runAction } from "../support/action.ts";
import { errorsOf } from "../support/workflow_parser.ts";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";
import { CONFIG, COPY, JOBS, project, SCHEDULE, snapshot, SOURCE, spawn, WORKFLOW } from "./project.ts";

const RELEASED = "2e968b3";
const INIT = "init --yes --action acme/bot@v1";
const RECORD = ".github/oz/installed.json";
const CLAUDE = "agent: { backend: claude }\n";
const OZMA_STEP = "      - name: Ozma\n";
const OWN_STEP = "      # Our tests need it.\n      - name: Set up Go\n        run: ./setup-go\n";
const hasHistory = (await spawn(["git", "cat-file", "-e", RELEASED], SOURCE)).code === 0;

const releasedFile = (name, action = "acme/bot@v1") =>
  Deno.readTextFileSync(join(SOURCE, `lib/cli/install/released/${name}.yml`)).replaceAll(`./${COPY}`, action);
const cronsOf = async (repo) => parse(await repo.read(SCHEDULE)).on.schedule.map(({ cron }) => cron);

/** The upgrade succeeds, GitHub can read what it wrote, doctor passes it, and a second one changes nothing. */
async function assertUpgrades(repo, line = "upgrade") {
  const { code, err } = await repo.ozma(line);
  assert.equal(code, 0, err);
  for (const file of [WORKFLOW, JOBS, SCHEDULE]) assert.deepEqual(errorsOf("workflow", await repo.read(file)), []);
  assert.doesNotMatch((await repo.ozma("doctor")).out, /^fix +workflow/m);
  const before = await repo.snapshot();
  await repo.ozma("upgrade");
  assert.deepEqual(await repo.snapshot(), before);
  return err;
}

Deno.test(
  "an install by the released commit keeps its edited cron and its added step",
  { ignore: !hasHistory },
  async () => {
    await using repo = await project();
    const old = join(repo.outer, "released");
    await Deno.mkdir(old);
    await spawn(["sh", "-c", `git archive ${RELEASED} | tar -xC "$0"`, old], SOURCE);
    const made = await spawn([Deno.execPath(), "run", "-A", join(old, "scripts/cli.ts"), "init", "--yes"], repo.root);
    assert.equal(made.code, 0, made.err);
    assert.equal(await repo.read(WORKFLOW), releasedFile("one_job", `./${COPY}`));
    await repo.edit(WORKFLOW, "7,22,37,52 * * * *", "0 3 * * *");
    await repo.edit(WORKFLOW, OZMA_STEP, OWN_STEP + OZMA_STEP);
    const releasedInputs = Object.keys(parse(await repo.read(WORKFLOW)).jobs.ozma.steps.at(-2).with);
    assert.match((await repo.ozma("doctor")).out, /earlier version[^]*is stale/);

    assert.match(await assertUpgrades(repo), /no longer subscribes to pull_request_target/);
    assert.deepEqual(await cronsOf(repo), ["0 3 * * *"]);
    assert.equal(parse(await repo.read(SCHEDULE)).jobs.ozma.if, undefined);
    assert.ok((await repo.read(JOBS)).includes(OWN_STEP));
    assert.match(await repo.read(JOBS), /actions\/checkout[^]*Set up Go[^]*name: Ozma\n/);
    assert.deepEqual(Object.keys(await snapshot(join(repo.root, COPY))).sort(), [
      ".gitattributes",
      "action.yml",
      "ozma-bundle",
    ]);

    // With only the action replaced, the released file's inputs still run it.
    await using world = await startWorld();
    world.agent("triage", DEFAULT_SCRIPT.triage(1));
    const inputs = { ...Object.fromEntries(releasedInputs.map((name) => [name, ""])), workflow: "auto" };
    const event = world.github.openIssue({ by: "rey", title: "It crashes" });
    const { outputs, log } = await runAction(world, event, inputs, { actionPath: join(repo.root, COPY) });
    assert.equal(outputs.outcome, "done", log);
  },
);

Deno.test("a released file that nobody edited becomes what a new install gets", async () => {
  for (const [name, config] of [["one_job", ""], ["three_jobs", CLAUDE], ["one_job", CLAUDE]]) {
    await using fresh = await project({ [CONFIG]: config });
    await using repo = await project({ [CONFIG]: config, [WORKFLOW]: releasedFile(name) });
    await fresh.ozma(INIT);
    await assertUpgrades(repo);
    for (const file of [WORKFLOW, JOBS, SCHEDULE]) assert.equal(await repo.read(file), await fresh.read(file));
  }
});

Deno.test("the edits that the released manual asked for all reach the new files", async () => {
  const config = `${CLAUDE}notify: [{ type: slack, url_env: SLACK_URL }]\n`;
  await using repo = await project({
    [CONFIG]: config,
    [WORKFLOW]: releasedFile("three_jobs").replaceAll("\n", "\r\n"),
  });
  await repo.edit(WORKFLOW, /17 6 \* \* 1/g, "0 9 * * 5");
  await repo.edit(WORKFLOW, "jobs:\r\n", "env:\r\n  SLACK_URL: ${{ secrets.CHAT }}\r\njobs:\r\n");
  await repo.edit(WORKFLOW, "phase: apply\r\n", "phase: apply\r\n          bot-login: acme[bot]\r\n");
  await repo.edit(WORKFLOW, "contents: read # for the checkout alone", "contents: read\r\n      packages: read");
  await repo.edit(WORKFLOW, "  queue: max\r\n", "");
  await repo.edit(WORKFLOW, /$/, "  hello:\r\n    runs-on: ubuntu-latest\r\n    steps:\r\n      - run: echo hello\r\n");
  assert.match(await assertUpgrades(repo), /upgrade --enterprise-server/);
  const [events, jobs, schedule] = await Promise.all(
    [WORKFLOW, JOBS, SCHEDULE].map((file) => repo.read(file).then(parse)),
  );
  assert.ok((await cronsOf(repo)).includes("0 9 * * 5") && !(await cronsOf(repo)).includes("17 6 * * 1"));
  assert.match(schedule.jobs.ozma.with.workflow, /'0 9 \* \* 5' && 'learn'/);
  assert.equal(jobs.env.SLACK_URL, "${{ secrets.CHAT }}");
  assert.doesNotMatch(await repo.read(JOBS), /secrets\.SLACK_URL/);
  assert.equal(jobs.jobs.apply.steps.find(({ name }) => name === "Ozma").with["bot-login"], "acme[bot]");
  for (const caller of [events, schedule]) assert.equal(caller.jobs.ozma.permissions.packages, "read");
  assert.equal(events.jobs.ozma.concurrency.queue, undefined);
  assert.deepEqual(Object.keys(events.jobs), ["ozma", "hello"]);
});

Deno.test("a conflict is shown and changes nothing, and --force settles it and keeps the other edits", async () => {
  await using repo = await project();
  await repo.ozma(INIT);
  await repo.edit(WORKFLOW, "'Bot'", "'Robot'");
  await repo.edit(WORKFLOW, "name: Ozma", "name: Our bot # renamed");
  await assertUpgrades(repo);
  await repo.write(CONFIG, "labels: { review: look }\n");
  const before = await repo.snapshot();
  const { code, err } = await repo.ozma("upgrade");
  assert.equal(code, 1);
  assert.match(err, /ozma\.yml: conflict: jobs > ozma > if\n[^]*You have:[^]*Robot[^]*Ozma now needs:[^]*"look"/);
  assert.deepEqual(await repo.snapshot(), before);
  await assertUpgrades(repo, "upgrade --force");
  assert.match(await repo.read(WORKFLOW), /^name: Our bot # renamed\n[^]*types: \[created\][^]*"look"[^]*'Bot'/m);
});

Deno.test("edits outlast one upgrade after another", async () => {
  await using repo = await project({ [CONFIG]: CLAUDE });
  await repo.ozma(INIT);
  await repo.edit(SCHEDULE, "7,22,37,52 * * * *", "0 * * * *");
  await repo.edit(JOBS, OZMA_STEP, OWN_STEP + OZMA_STEP);
  await repo.edit(JOBS, /actions\/checkout@\w+/g, "actions/checkout@v99");
  await repo.edit(JOBS, /acme\/bot@v1/g, "acme/bot@v2");
  await repo.edit(WORKFLOW, "      - synchronize\n", "");
  await repo.write(".github/workflows/own.yml", "on: push\njobs:\n  a:\n    steps:\n      - { uses: acme/bot@v2 }\n");
  for (
    const [config, line] of [["agent: { backend: codex }", "--fork-events on"], ["", "--action acme/bot@v3"], [
      CLAUDE,
      "--fork-events off",
    ]]
  ) {
    await repo.write(CONFIG, config);
    await assertUpgrades(repo, `upgrade ${line}`);
    assert.ok((await cronsOf(repo)).includes("0 * * * *") && !(await cronsOf(repo)).includes("7,22,37,52 * * * *"));
    assert.ok((await repo.read(JOBS)).includes(OWN_STEP) && (await repo.read(JOBS)).includes("checkout@v99"));
    assert.doesNotMatch(await repo.read(WORKFLOW), /synchronize/);
  }
  for (const file of [JOBS, ".github/workflows/own.yml"]) assert.doesNotMatch(await repo.read(file), /bot@v[12]/);
});

Deno.test("files copied from the manual can be upgraded", async () => {
  const copied = (name) => Deno.readTextFileSync(join(SOURCE, "docs", name)).replaceAll(`./${COPY}`, "acme/bot@v1");
  await using repo = await project({
    [CONFIG]: CLAUDE,
    [WORKFLOW]: copied("ozma.yml"),
    [SCHEDULE]: copied("ozma-schedule.yml"),
    [JOBS]: copied("ozma-three-jobs.yml"),
  });
  await assertUpgrades(repo);
  assert.doesNotMatch(await repo.read(JOBS), /codex/i);
});

Deno.test("upgrade changes nothing with no install, a broken file, a newer install or a stranger's file in the way", async () => {
  await using repo = await project();
  const refuses = async (said) => {
    const before = await repo.snapshot();
    const { code, err } = await repo.ozma("upgrade");
    assert.equal(code, 1);
    assert.match(err, said);
    assert.deepEqual(await repo.snapshot(), before);
  };
  await refuses(/Run `ozma init`/);
  await repo.write(WORKFLOW, releasedFile("one_job"));
  await repo.write(JOBS, "name: Another\n");
  await refuses(/ozma-jobs\.yml is not Ozma's/);
  await Deno.remove(join(repo.root, JOBS));
  await repo.ozma("upgrade");
  await repo.edit(RECORD, /"version": ".*"/, '"version": "10.0.0"');
  await refuses(/Ozma 10\.0\.0 wrote this install/);
  await repo.write(RECORD, "<<<<<<<");
  await refuses(/installed\.json.*not what Ozma wrote/);
  await repo.edit(JOBS, "jobs:", "jobs: {");
  await refuses(/ozma-jobs\.yml:\d+:\d+: error/);
});

Deno.test("init --backend switches a released install without a terminal, keeps its time limit, and says what went", async () => {
  await using repo = await project({ [CONFIG]: "version: 1\n", [WORKFLOW]: releasedFile("one_job") });
  await repo.edit(WORKFLOW, "timeout-minutes: 120", "timeout-minutes: 20");
  const { code, err } = await repo.ozma("init --backend codex");
  assert.equal(code, 0, err);
  assert.match(err, /no longer subscribes to pull_request_target/);
  assert.equal(parse(await repo.read(JOBS)).jobs.agent["timeout-minutes"], 20);
});

Deno.test("init --backend brings the workflow files to a back end that the config names already", async () => {
  await using repo = await project();
  await repo.ozma(INIT);
  await repo.write(CONFIG, CLAUDE);
  await repo.ozma("init --yes --backend claude");
  assert.deepEqual(Object.keys(parse(await repo.read(JOBS)).jobs), ["prepare", "agent", "apply"]);
});
