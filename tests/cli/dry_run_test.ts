import assert from "node:assert/strict";
import { join } from "node:path";
import { main } from "../../lib/cli/main.ts";
import { OPENED, PATH, PEOPLE, runsOf, startProject } from "../dry_run/project.ts";
import { DENO_ENV, ROOT } from "../support/world.ts";

async function ozma(cwd, ...args) {
  const printed = { out: "", err: "" };
  const stream = (name) => ({ print: (text = "") => printed[name] += `${text}\n`, paint: (_, text) => text });
  const terminal = { out: stream("out"), err: stream("err") };
  return {
    code: await main(["dry-run", ...args], { cwd, terminal, variable: (name) => ({ PATH })[name] }),
    ...printed,
  };
}

async function start(project, ...args) {
  const temp = join(project.root, "temp");
  await Deno.mkdir(temp);
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--frozen", join(ROOT, "scripts/cli.ts"), "dry-run", ...args],
    cwd: project.root,
    env: { ...DENO_ENV, TMPDIR: temp, OZMA_PHASE: "apply", OZMA_DRY_RUN: "true" },
    clearEnv: true,
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const finished = child.output().then(({ code, stdout, stderr }) => {
    const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
    return { code, out, err, left: [...Deno.readDirSync(temp)] };
  });
  return { child, finished };
}

Deno.test("with no arguments the demo plays outside any repository, names each workflow, and leaves nothing", async () => {
  await using project = await startProject();
  const { code, out, err, left } = await (await start(project)).finished;
  assert.equal(code, 0, err);
  for (
    const name of [
      "triage",
      "answer",
      "spec",
      "plan-approved",
      "implementation",
      "enforce",
      "review",
    ]
  ) {
    assert.match(out, new RegExp(`^  ${name} on #\\d: done$`, "m"));
  }
  const landmarks = ["bundled config", "answers are recorded", "delete the start comment", "comment on src/stats.js:7"];
  assert.deepEqual(landmarks.filter((text) => !out.includes(text)), []);
  assert.deepEqual(left, []);
  assert.deepEqual([...Deno.readDirSync(project.root)].map(({ name }) => name), ["temp"]);
});

Deno.test("an install plays what its back end can do, in as many jobs as its workflow file has", async () => {
  await using project = await startProject({ agent: { backend: "builtin" }, enforce: { mode: "warn" } });
  await project.write(".github/workflows/ozma.yml", await Deno.readTextFile(join(ROOT, "docs/ozma.yml")));
  const report = JSON.parse((await ozma(project.root, "--json")).out);
  const done = runsOf(report).filter(({ outcome }) => outcome === "done").map(({ workflow }) => workflow);
  assert.equal(report.outcome, "done");
  assert.deepEqual([...new Set(done)].sort(), ["announce-ready", "enforce", "triage"]);
  assert.match(report.steps[3].obstacle, /cannot do spec. `ozma dry-run --demo` shows it/);
  assert.doesNotMatch(report.caveats.join(" "), /three jobs|recorded/);

  await project.write(".github/workflows/ozma.yml", await Deno.readTextFile(join(ROOT, "docs/ozma-three-jobs.yml")));
  assert.match(JSON.parse((await ozma(project.root, "--json")).out).caveats.join(" "), /three jobs/);
});

Deno.test("an interrupted dry run stops its agent and leaves nothing", async () => {
  await using project = await startProject();
  const started = join(project.root, "started");
  const command = ["sh", "-c", 'touch "$0"; sleep 60', started];
  await project.write("other.yml", { version: 1, agent: { backend: "command", command } });
  const { child, finished } = await start(project, "--agent", "--config", "other.yml");
  let ended = false;
  finished.then(() => ended = true);
  while (!ended && !await Deno.stat(started).catch(() => false)) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  child.kill("SIGINT");
  const { code, err, left } = await finished;
  assert.deepEqual([code, left], [1, []]);
  assert.match(err, /The dry run was interrupted/);
});

Deno.test("a bad config exits 1 with each problem, and nothing is played", async () => {
  await using project = await startProject({
    enforce: { mode: "clsoe" },
    workflow_comments: { "create-spec-from-issue": { complete_created: "${pr_ulr}" } },
  });
  const { code, out, err } = await ozma(project.root, "--html", "page.html");
  assert.deepEqual([code, out], [1, ""]);
  assert.match(err, /config.yml:3:9: [^]*"close"[^]*config.yml:6:\d+: [^]*pr_url/);
  await assert.rejects(Deno.stat(join(project.root, "page.html")), Deno.errors.NotFound);
});

Deno.test("--json prints data alone, --html writes the page, and a failed step exits 1", async () => {
  await using project = await startProject();
  const body = "\x9b2J ##[error]";
  await project.write("story/fixture.yaml", {
    people: PEOPLE,
    events: [{ ...OPENED, body }, { do: "merge", by: "maya", on: 1 }],
  });
  const { code, out, err } = await ozma(project.root, "--fixture", "story", "--json", "--html", "out/page.html");
  assert.deepEqual([code, err], [1, "Wrote out/page.html\n"]);
  assert.deepEqual(JSON.parse(out).steps.map(({ outcome, quote }) => [outcome, quote]), [["done", body], [
    "failed",
    undefined,
  ]]);
  assert.ok(!out.includes("\x9b"));
  assert.deepEqual([...Deno.readDirSync(join(project.root, "out"))].map(({ name }) => name), ["page.html"]);
  assert.match(await Deno.readTextFile(join(project.root, "out/page.html")), /Export crashes/);
  assert.match((await ozma(project.root, "--fixture", "story", "--html", "out")).err, /out cannot be written/);
});

Deno.test("options that do not go together exit 2", async () => {
  await using project = await startProject();
  for (
    const [args, expected] of [
      ["--demo --fixture x", /Choose one of --demo and --fixture/],
      ["--agent --answers x", /Choose one of --agent and --answers/],
      ["--repo a/b", /--repo needs --issue or --pr/],
      ["--issue twelve", /--issue needs a number/],
      ["--pr 1 --repo nowhere", /OWNER\/NAME/],
      ["--event x --workflow reveiw", /"review"/],
    ]
  ) {
    const { code, out, err } = await ozma(project.root, ...args.split(" "));
    assert.deepEqual([code, out], [2, ""], args);
    assert.match(err, expected);
  }
});
