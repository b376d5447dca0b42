// The README's route through action.yml, with the hooks that `ozma init` writes. The agents are real; their models are scripted.

import assert from "node:assert/strict";
import { parse } from "yaml";
import { CONFIG, project } from "../cli/project.ts";
import { runInOneJob, runInThreeJobs } from "../support/action.ts";
import { realBinary } from "../support/agent_binaries.ts";
import { scriptedModel } from "../support/scripted_model.ts";
import { startWorld } from "../support/world.ts";
import { FIXED_SERVER, startNpmProject } from "./npm_project.ts";

const KEY = "sk-dummy-key-0123456789";
const BRANCH = "oz-agent/spec-issue-1";
const SPECS = ["specs/GH1/product.md", "specs/GH1/tech.md"];
const RUN_TESTS = { shell: 'npm test; echo "The tests exited with $?"' };

const SPEC_STEPS = [
  ...SPECS.map((path) => ({ create: path, content: "The server says HELLO!\n" })),
  { answer: { pr_title: "Specify the greeting", pr_summary: "Two specs." } },
];
const IMPLEMENTATION_STEPS = [
  RUN_TESTS,
  { shell: "sed s/helo/hello/ server.js > $TMPDIR/server.js && cp $TMPDIR/server.js server.js" },
  RUN_TESTS,
  { answer: { pr_title: "Spell the greeting right", pr_summary: "It lacked a letter." } },
];

async function configFromInit(files, backend) {
  await using repo = await project(files);
  await repo.ozma(`init --yes --action acme/ozma@v1 --backend ${backend}`);
  return parse(await repo.read(CONFIG));
}

const APPROVE_PLAN = { number: 2, by: "maya", label: "plan-approved" };
const MARK_READY = { number: 1, by: "maya", label: "ready-to-implement" };
/** Each agent meets both forms, and both orders of the last two labels. */
const ROUTES = [
  ["codex", "one job", runInOneJob, [APPROVE_PLAN, MARK_READY]],
  ["codex", "three jobs", runInThreeJobs, [MARK_READY, APPROVE_PLAN]],
  ["claude", "one job", runInOneJob, [MARK_READY, APPROVE_PLAN]],
  ["claude", "three jobs", runInThreeJobs, [APPROVE_PLAN, MARK_READY]],
];

for (const [backend, form, runJobs, labels] of ROUTES) {
  Deno.test(`the real ${backend} takes an npm project from issue to tested pull request, in ${form}`, async () => {
    await using npmProject = await startNpmProject();
    await using model = scriptedModel([...SPEC_STEPS, ...IMPLEMENTATION_STEPS]);
    const config = await configFromInit(npmProject.files, backend);
    Object.assign(config.agent, { command: [await realBinary(backend)], base_url: model.baseUrl, model: "scripted" });
    await using world = await startWorld({ config, files: npmProject.files });
    const { github } = world;
    const play = async (event) => {
      const run = await runJobs(world, event, KEY);
      assert.equal(run.code, 0, run.log);
      return run;
    };
    const changedPaths = () => github.pullRequest(2).pull.files.map(({ path }) => path).toSorted();

    github.openIssue({ by: "rey", title: "The greeting is misspelt", body: "It says HELO!" });
    await play(github.label({ number: 1, by: "maya", label: "ready-to-spec" }));
    await play(github.comment({ number: 1, by: "maya", body: "@oz-agent" }));
    assert.deepEqual(changedPaths(), SPECS);
    await play(github.label(labels[0]));
    assert.equal(model.requests.length, SPEC_STEPS.length, "one label alone starts nothing");
    const { log, summary } = await play(github.label(labels[1]));

    const asked = model.requests.slice(SPEC_STEPS.length).map(({ text }) => text);
    assert.equal(asked.length, IMPLEMENTATION_STEPS.length, `one implementation, not sent back\n${log}`);
    assert.match(asked[1], /The server said HELO![^]*The tests exited with 1/, "the agent saw the test fail");
    assert.match(asked[3], /The server said HELLO![^]*The tests exited with 0/, "the agent saw the test pass");
    assert.ok(!asked[3].includes(KEY) && !asked[3].includes(github.token), "the model saw no secret");

    assert.equal(world.pulls().length, 1);
    assert.deepEqual(changedPaths(), ["server.js", ...SPECS], "it holds nothing that setup left");
    assert.equal(await github.origin.read(BRANCH, "server.js"), FIXED_SERVER);
    assert.match(github.pullRequest(2).body, /Checks that passed\*\*\n\n- `tests`/);
    const invitations = world.comments(1).filter(({ marker }) => marker.workflow === "announce-ready-issue");
    assert.deepEqual(invitations.filter(({ marker }) => marker.request !== "ready-to-spec"), [], "nobody is invited");

    assert.match(log, /hook setup "install": passed[^]*sed s\/helo\/hello\/[^]*hook before_finish "tests": passed/);
    assert.match(summary, /tokens: \d+ in, \d+ out · turns: \d+/);
    assert.equal(/cost: about/.test(summary), backend === "claude", "only Claude Code reports a cost");
  });
}
