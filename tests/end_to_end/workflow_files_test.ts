import assert from "node:assert/strict";
import { join } from "node:path";
import { parse } from "yaml";
import { planWorkflows } from "../../lib/cli/install/plan.ts";
import { DEFAULT_CHOICES } from "../../lib/cli/install/setup.ts";
import { BACKENDS } from "../../lib/config/config.ts";
import { parseConfig } from "../../lib/config/load.ts";
import { project, spawn } from "../cli/project.ts";
import { ACTION, evaluate } from "../support/action.ts";
import { ROOT } from "../support/root.ts";
import { errorsOf } from "../support/workflow_parser.ts";

const read = (name) => Deno.readTextFileSync(join(ROOT, name));
const assertPinned = (steps) => steps.forEach(({ uses }) => assert.match(uses ?? "./", /^\.\/|@[0-9a-f]{40}$/));
const CI = { file: ".github/workflows/ci.yml", events: ["pull_request"], workflow: { name: "C++ [all]", jobs: {} } };

function written(settings = {}, choices = {}) {
  const { config } = parseConfig(JSON.stringify(settings), "config.yml");
  const { texts } = planWorkflows({ config, choices: { ...DEFAULT_CHOICES, ...choices }, files: [CI] }, false);
  const present = Object.entries(texts).filter(([, text]) => text);
  return {
    texts: Object.fromEntries(present),
    ...Object.fromEntries(present.map(([role, text]) => [role, parse(text)])),
  };
}

const agentOn = (backend) => ({
  backend,
  ...["command", "acp"].includes(backend) && { command: ["./agent"] },
  ...backend === "openai" && { model: "m" },
});
const CODEX = { agent: agentOn("codex") };
const ozmaStep = ({ steps }) => steps.find(({ name }) => name === "Ozma");

Deno.test("GitHub's parser finds a mistake in a workflow", () => {
  assert.match(errorsOf("workflow", read("docs/ozma.yml").replace("inputs.number", "secrets.x")).join(), /secrets/);
});

Deno.test("this repository's own workflows are valid and pinned", () => {
  for (const name of ["ci", "release"]) {
    const text = read(`.github/workflows/${name}.yml`);
    assert.deepEqual(errorsOf("workflow", text), []);
    for (const { steps } of Object.values(parse(text).jobs)) assertPinned(steps);
  }
});

Deno.test("action.yml is a valid composite action with pinned steps and no expression in a script", () => {
  assert.deepEqual(errorsOf("action", read("action.yml")), []);
  assertPinned(ACTION.runs.steps);
  assert.ok(Object.keys(ACTION.inputs).length <= 12);
  assert.doesNotMatch(ACTION.runs.steps.map(({ run }) => run).join("\n"), /\$\{\{| -A |--allow-all|--allow-\w+\s/);
});

Deno.test("for every back end and choice, the files are valid, pinned, and grant nothing at the top", () => {
  const choices = [{}, { forkEvents: true }, { private: true }, { enterpriseServer: true, forkEvents: true }];
  for (const [backend, choice] of BACKENDS.flatMap((backend) => choices.map((choice) => [backend, choice]))) {
    const { texts, jobs, ...callers } = written({ agent: agentOn(backend), fix: { attempts: 1 } }, choice);
    for (const text of Object.values(texts)) assert.deepEqual(errorsOf("workflow", text), [], text);
    for (const caller of Object.values(callers)) assert.deepEqual(caller.permissions, {});
    for (const job of Object.values(jobs.jobs)) {
      assertPinned(job.steps);
      assert.match(job.steps[0].with.ref, /github\.event\.repository\.default_branch/);
      assert.equal(job.steps[0].with["persist-credentials"], false);
      assert.deepEqual(Object.keys(ozmaStep(job).with).filter((input) => !ACTION.inputs[input]), []);
    }
    assert.equal(Object.values(texts).join().match(/'\/oz-'/g).length, 1, "the filter stands once");
    assert.ok(!("schedule" in callers.events.on));
    assert.equal("pull_request_target" in callers.events.on, Boolean(choice.forkEvents));
    if (choice.enterpriseServer) {
      assert.doesNotMatch(Object.values(texts).join(), /queue:|artifact-id|[&*]pull_request/);
    } else assert.ok(texts.events.trimEnd().split("\n").length <= 60);
  }
});

const [OWN, FORK] = ["acme/widgets", "sam/widgets"];
const sender = { type: "User" };
const issue = (...names) => ({ number: 7, labels: names.map((name) => ({ name })) });
const onIssue = (action, more) => ["issues", { action, sender, issue: issue(), ...more }];
const labelled = (name) => onIssue("labeled", { label: { name } });
const comment = (
  body,
  more,
) => ["issue_comment", { action: "created", sender, issue: issue(), comment: { body }, ...more }];
const pull = (name, repo, { merged, title = "A change", ...more } = {}) => [
  name,
  {
    action: "opened",
    sender,
    pull_request: { number: 7, merged, title, head: { repo: { full_name: repo } } },
    ...more,
  },
];

/** The group that the event's run waits in, or nothing if it is dropped. */
function groupOf({ jobs: { ozma } }, [event_name, event], inputs = {}) {
  const context = { github: { event_name, event, repository: OWN }, inputs };
  const passes = evaluate(`!!(${ozma.if ?? "true"})`, context) === "true";
  return passes ? ozma.concurrency.group.replace(/\$\{\{.*\}\}/, (inner) => evaluate(inner, context)) : undefined;
}

function assertFilter(file, { kept = [], dropped = [] }) {
  for (const event of kept) assert.equal(groupOf(file, event), "ozma-7", JSON.stringify(event));
  for (const event of dropped) assert.equal(groupOf(file, event), undefined, JSON.stringify(event));
}

Deno.test("the filter passes what may be Ozma's business, and a thread's runs queue together", () => {
  const { events } = written({}, { forkEvents: true });
  assertFilter(events, {
    kept: [
      onIssue("opened"),
      onIssue("edited", { issue: issue("needs-info") }),
      labelled("Ready-To-Spec"),
      ...["/oz-changelog", "/oz-ask why?", "/oz-fix", "/OZ-HELP", "/oz-implment"].map((body) => comment(body)),
      comment('/oz-review\n> <!-- oz-agent-metadata: {"workflow":"x"} -->'),
      comment("@my-handle hello"),
      comment("Version 2", { issue: issue("needs-info") }),
      pull("pull_request", OWN),
      pull("pull_request", OWN, { action: "edited" }),
      pull("pull_request", OWN, { action: "closed", merged: true, title: "Spec for #3" }),
      pull("pull_request", OWN, { action: "labeled", label: { name: "plan-approved" } }),
      pull("pull_request_target", FORK),
      pull("pull_request_review", OWN, { review: { body: "@oz-agent fix", state: "commented" } }),
      pull("pull_request_review", OWN, { review: { body: null, state: "approved" } }),
    ],
    dropped: [
      labelled("bug"),
      onIssue("edited"),
      comment("Thanks!"),
      comment("@oz-agent", { sender: { type: "Bot" } }),
      comment('@oz-agent <!-- oz-agent-metadata: {"workflow":"x"} -->'),
      pull("pull_request", FORK),
      pull("pull_request", OWN, { action: "closed", merged: false, title: "Spec for #3" }),
      pull("pull_request", OWN, { action: "closed", merged: true }),
      pull("pull_request_target", OWN),
      pull("pull_request_review_comment", FORK, { comment: { body: "@oz-agent fix" } }),
      pull("pull_request_review", OWN, { review: { body: null, state: "commented" } }),
    ],
  });
  assert.equal(groupOf(events, ["workflow_dispatch", {}], { number: "7" }), "ozma-7");
  assert.ok(events.on.issues.types.includes("edited") && events.on.pull_request_target.types.includes("closed"));
  assertFilter(written().events, { kept: [pull("pull_request", OWN)], dropped: [pull("pull_request", FORK)] });
});

Deno.test("the filter uses the repository's own labels, whatever they hold", () => {
  const odd = ["it's: #1", '${{ "x" }}', "🚀 go"];
  const labels = { ready_to_implement: odd, needs_info: ["who's {there}", "S-waiting"], review: [] };
  const { events, texts } = written({ labels, enforce: { exempt: { labels: ["trivial"] } } });
  assert.deepEqual(errorsOf("workflow", texts.events), []);
  assertFilter(events, {
    kept: [
      ...[...odd, "trivial"].map(labelled),
      ...labels.needs_info.map((name) => comment("x", { issue: issue(name) })),
    ],
    dropped: [labelled("ready-to-implement"), labelled("oz-review"), comment("x", { issue: issue("needs-info") })],
  });
});

Deno.test("an idle private install starts under 200 jobs a month, whether or not init knew that it is private", () => {
  const valuesOf = (field, range) =>
    field.startsWith("*") ? Math.ceil(range / Number(field.split("/")[1] ?? 1)) : field.split(",").length;
  const jobsIn31Days = ({ schedule }, isPrivate) =>
    schedule.on.schedule
      .filter(({ cron }) => groupOf(schedule, ["schedule", { schedule: cron, repository: { private: isPrivate } }]))
      .map(({ cron }) => cron.split(" "))
      .reduce(
        (sum, [minute, hour, , , day]) => sum + valuesOf(minute, 60) * valuesOf(hour, 24) * (day === "*" ? 31 : 5),
        0,
      );
  assert.equal(jobsIn31Days(written(CODEX), true), 129);
  assert.equal(jobsIn31Days(written(CODEX, { private: true }), true), 129);
  assert.equal(jobsIn31Days(written(), false), 2976);
});

Deno.test("with attempts, a check that ends on one of Ozma's branches starts a run", () => {
  assert.equal(written(CODEX).checks, undefined);
  const { checks } = written({ ...CODEX, fix: { attempts: 2 }, branches: { prefix: "bot/" } });
  assert.deepEqual(checks.on.workflow_run, {
    types: ["completed"],
    branches: ["bot/**"],
    workflows: ["C\\+\\+ \\[all\\]"],
  });
  for (const name of ["workflow_run", "check_suite"]) {
    const ended = (more) => [name, {
      [name]: { conclusion: "failure", head_branch: "bot/implement-issue-1", pull_requests: [{ number: 7 }], ...more },
    }];
    assertFilter(checks, {
      kept: [ended(), ended({ conclusion: "success" })],
      dropped: [ended({ head_branch: "main" }), ended({ pull_requests: [] })],
    });
  }
});

Deno.test("each job gets the variables that it needs, and no others", () => {
  const { prepare, agent, apply } = written({
    agent: {
      backend: "codex",
      env: ["DATABASE_URL", "JAVA_HOME"],
      workflows: { review: { backend: "claude", key_env: "OTHER_KEY" } },
    },
    hooks: [{ event: "setup", command: "x", env: ["MIRROR"] }, {
      event: "before_write",
      command: "x",
      env: ["POLICY"],
    }],
    notify: [{ type: "slack", url_env: "SLACK_URL" }],
  }).jobs.jobs;
  const namesIn = (job) => [...new Set(JSON.stringify(job).match(/(?<=secrets\.)\w+/g))].sort();
  assert.deepEqual(namesIn(agent), ["DATABASE_URL", "MIRROR", "OTHER_KEY", "OZMA_AGENT_API_KEY"]);
  for (const job of [prepare, apply]) assert.deepEqual(namesIn(job), ["POLICY", "SLACK_URL"]);
  assert.deepEqual(agent.permissions, { contents: "read" });
  assert.equal(prepare.permissions.contents, "read");
  assert.doesNotMatch(Object.values(written().texts).join(), /secrets\.|sysctl|artifact|learn|contents: write/);
  assert.doesNotMatch(written({ agent: agentOn("claude") }).texts.jobs, /codex/i);
  assert.match(written({ agent: agentOn("claude") }).texts.jobs, /bubblewrap socat/);
  assert.doesNotMatch(written({ agent: agentOn("command") }).texts.jobs, /sudo|OZMA_AGENT_API_KEY|actions\/cache/);
});

Deno.test("the agent's cache is saved only where no agent runs, and restored only where nothing can be written", () => {
  const { prepare, agent, apply } = written(CODEX).jobs.jobs;
  const cacheSteps = ({ steps }) => steps.filter(({ uses }) => uses?.startsWith("actions/cache"));
  const [[saving], [restoring]] = [prepare, agent].map(cacheSteps);
  assert.equal(saving.with["lookup-only"], true);
  assert.match(restoring.uses, /^actions\/cache\/restore@/);
  assert.deepEqual({ ...restoring.with, "lookup-only": true }, saving.with);
  assert.deepEqual(cacheSteps(apply), []);
  assert.doesNotMatch(written(CODEX, { enterpriseServer: true }).texts.jobs, /actions\/cache/);
});

Deno.test("the pull request that installs Ozma passes with a notice, and later ones run it", async () => {
  for (
    const [action, file] of [[undefined, ".github/actions/ozma/action.yml"], [
      "acme/ozma@v1",
      ".github/workflows/a.yml",
    ]]
  ) {
    await using repo = await project();
    const job = written({}, { action }).jobs.jobs.ozma;
    const play = async () => {
      const output = await Deno.makeTempFile({ dir: repo.outer });
      const script = job.steps.find(({ id }) => id === "install").run;
      const { code, out } = await spawn(["bash", "-e", "-c", script], repo.root, { GITHUB_OUTPUT: output });
      const outputs = Object.fromEntries((await Deno.readTextFile(output)).split("\n").map((line) => line.split("=")));
      return {
        code,
        notice: out.startsWith("::notice"),
        runs: evaluate(ozmaStep(job).if, { steps: { install: { outputs } } }),
      };
    };
    assert.deepEqual(await play(), { code: 0, notice: true, runs: "false" });
    await repo.write(file, "name: Ozma\n");
    assert.deepEqual(await play(), { code: 0, notice: false, runs: "true" });
  }
});
