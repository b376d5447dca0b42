import assert from "node:assert/strict";
import { startFixtureGitHub } from "../support/github/fixture_github.ts";
import { CONFIG, JOBS, project, SCHEDULE, SOURCE, spawn, WORKFLOW } from "./project.ts";

const INIT = "init --yes --action acme/bot@v1";
const COMMAND = 'agent: { backend: command, command: ["sh"] }\n';
const LABELS = ["Ready-To-Spec", "ready-to-implement", "plan-approved", "oz-review"];

async function doctor(repo: Awaited<ReturnType<typeof project>>, env: Record<string, string> = {}) {
  const { code, out } = await repo.ozma("doctor --json", { env, cwd: "src" });
  const lines: { area: string; status: string; detail: string }[] = JSON.parse(out);
  const having = (wanted: string) =>
    lines.filter(({ status }) => status === wanted).map(({ area, detail }) => `${area}: ${detail}`).join("\n");
  assert.equal(code, having("fix") ? 1 : 0);
  return { fixes: having("fix"), skips: having("skip"), out };
}

Deno.test("doctor names each missing thing, one line for each", async () => {
  await using repo = await project({ [CONFIG]: "version: 7\n" });
  const { code, out, err } = await repo.ozma("doctor", { env: { PATH: repo.outer } });
  assert.deepEqual([code, err], [1, "3 things to fix.\n"]);
  assert.match(out, /^fix +git +Install git.*\nfix +config +\.github\/oz\/config\.yml:1:10: .*\nskip +agent/);
  assert.match(out, /^fix +workflow .*ozma init/m);
});

Deno.test("what init writes passes, in one job and in three", async () => {
  for (const config of ["", COMMAND]) {
    await using repo = await project({ [CONFIG]: config });
    await repo.ozma(INIT);
    const { fixes, skips } = await doctor(repo);
    assert.equal(fixes, "");
    assert.match(skips, /^github: .*give a token/);
  }
});

Deno.test("each fault of a workflow file gets its fix", async () => {
  await using repo = await project({ [CONFIG]: COMMAND });
  await repo.ozma(INIT);
  const faults = [
    [WORKFLOW, "permissions: {}", "permissions: write-all", /`permissions: \{\}` at the top/],
    [WORKFLOW, "contents: write", "contents: read", /job "ozma" needs `contents: write`/],
    [WORKFLOW, ',"oz-review"', "", /does not name the label "oz-review"/],
    [SCHEDULE, '"17 6 * * 1"', '"0 0 * * 0"', /learn runs on the cron "17 6 \* \* 1"/],
    [JOBS, "issues: write", "issues: read", /job "prepare" needs `issues: write`/],
    [JOBS, "      checks: read\n", "", /job "prepare" needs `checks: read`/],
    [JOBS, "contents: write", "contents: read", /job "apply" needs `contents: write`/],
    [JOBS, "contents: read # for", "contents: write # for", /job "agent" runs the agent, so it must not write/],
    [JOBS, "persist-credentials: false", "fetch-depth: 1", /job "prepare" leaves the token/],
    [JOBS, "repository.default_branch", "pull_request.head.sha", /may check out a pull request's config/],
    [JOBS, /acme\/bot@v1/g, "./.github/actions/ozma", /has no action\.yml/],
    [WORKFLOW, "permissions: {}", "permissions: {", /ozma\.yml:\d+:\d+: error/],
  ];
  for (const [file, from, to, expected] of faults) {
    const good = await repo.read(file);
    await repo.edit(file, from, to);
    const { fixes } = await doctor(repo);
    assert.match(fixes, expected);
    assert.ok(fixes.match(/^workflow:/gm).length === 1 || /\{$|^\.\//.test(to), fixes);
    await repo.write(file, good);
  }
});

Deno.test("a config that has outgrown its workflow files is noticed, and upgrade mends them", async () => {
  await using repo = await project();
  await repo.ozma(INIT);
  await repo.write(CONFIG, `${COMMAND}notify: [{ type: slack, url_env: SLACK_URL }]\nlabels: { review: look }\n`);
  const { fixes } = await doctor(repo);
  for (const fault of [/three-job form/, /nothing sets SLACK_URL/, /label "look"/, /ozma-jobs\.yml no longer fits/]) {
    assert.match(fixes, fault);
  }
  await repo.ozma("upgrade");
  assert.equal((await doctor(repo)).fixes, "");
  await repo.write(".github/workflows/old.yml", "uses: warpdotdev/oz-for-oss/.github/workflows/x.yml@main\n");
  assert.match((await doctor(repo)).fixes, /old\.yml runs oz-for-oss/);
});

Deno.test("the manual's backlog file passes, with any back end", async () => {
  const pages = [...Deno.readDirSync(`${SOURCE}/docs`)].filter(({ name }) => name.endsWith(".md"));
  const manual = pages.map(({ name }) => Deno.readTextFileSync(`${SOURCE}/docs/${name}`)).join("\n");
  const [, backlog] = /```yaml\n(name: Ozma backlog\n[^`]+)```/.exec(manual);
  for (const config of ["", COMMAND, "agent: { backend: claude }\nnotify: [{ type: slack, url_env: SLACK_URL }]"]) {
    const file = backlog.replace("./.github/actions/ozma", "acme/ozma@v1");
    await using repo = await project({ [CONFIG]: config, ".github/workflows/backlog.yml": file });
    await repo.ozma(INIT);
    assert.equal((await doctor(repo)).fixes, "");
  }
});

Deno.test("a missing program is a fix, a key that this machine lacks is not, and a key is never shown", async () => {
  await using repo = await project({
    [CONFIG]:
      "agent:\n  backend: command\n  command: [./none]\n  workflows:\n    triage: { backend: openai, model: m }\n",
  });
  await repo.ozma(INIT);
  const { fixes, skips } = await doctor(repo);
  assert.match(fixes, /command program: .*none/);
  assert.doesNotMatch(fixes, /openai/);
  assert.match(skips, /openai key: [^]*only on this machine/);
  assert.doesNotMatch((await doctor(repo, { OZMA_AGENT_API_KEY: "dummy-key-123" })).out, /dummy-key-123/);
});

Deno.test("with a token doctor reads each workflow's state, the policy, the allowed actions and the secrets", async () => {
  await using repo = await project();
  await repo.ozma(`${INIT} --backend claude --fork-events on`);
  await using github = await startFixtureGitHub({ path: Deno.env.get("PATH")!, labels: LABELS });
  const env = { GH_TOKEN: github.token, GITHUB_API_URL: github.url, GITHUB_REPOSITORY: "acme/widgets" };
  let answers = {};
  github.intercept(({ path }) => {
    const body = answers[path.replace(/^.*(actions\/|\/(?=meta))|\?.*/g, "")];
    return body && { status: 200, body };
  });
  const fixesWith = async (given) => (answers = given, (await doctor(repo, env)).fixes);
  assert.equal(await fixesWith({}), "", "what GitHub does not show is no fault");

  const workflows = [{ path: WORKFLOW, state: "active" }, { path: SCHEDULE, state: "disabled_inactivity" }];
  assert.match(await fixesWith({ workflows: { workflows } }), /60 days.*\ngh workflow enable ozma-schedule\.yml$/);

  const printed = JSON.parse(/echo '(.*)' \| gh api/.exec(await fixesWith({ policies: { policies: [] } }))[1]);
  const summary = { id: 4, name: "Ozma", enforcement: "active", source_type: "Repository" };
  const withPolicy = (policy) =>
    fixesWith({ "policies": { policies: [summary] }, "policies/4": { ...summary, ...policy } });
  assert.equal(await withPolicy(printed), "", "the printed command makes a policy that passes");
  const everywhere = await withPolicy({ rules: printed.rules });
  assert.match(everywhere, /policy "Ozma" blocks schedule for \S+ozma-schedule\.yml/);
  const elsewhere = { workflow_path: { include: [".github/workflows/ci*"], exclude: [] } };
  assert.match(await withPolicy({ ...printed, conditions: elsewhere }), /GitHub blocks pull_request_target/);

  const allowing = (...patterns_allowed) =>
    fixesWith({
      "permissions": { enabled: true, allowed_actions: "selected" },
      "permissions/selected-actions": { github_owned_allowed: true, patterns_allowed },
    });
  assert.match(await allowing(), /: denoland\/setup-deno@\*$/);
  assert.equal(await allowing("denoland/*"), "");

  assert.match(await fixesWith({ secrets: { secrets: [] } }), /gh secret set OZMA_AGENT_API_KEY$/);
  const shared = { secrets: [{ name: "OZMA_AGENT_API_KEY" }] };
  assert.equal(await fixesWith({ "secrets": { secrets: [] }, "organization-secrets": shared }), "");

  const enterprise = { meta: { installed_version: "3.19.0" } };
  assert.match(await fixesWith(enterprise), /ozma upgrade --enterprise-server/);
  await repo.ozma("upgrade --enterprise-server");
  assert.equal(await fixesWith(enterprise), "");
});

Deno.test("with a token doctor reads the labels and settings, and writes nothing", async () => {
  await using repo = await project({ [CONFIG]: COMMAND });
  await repo.ozma(INIT);
  await using github = await startFixtureGitHub({ path: Deno.env.get("PATH")!, labels: LABELS.slice(0, 3) });
  const env = { GH_TOKEN: github.token, GITHUB_API_URL: github.url };
  assert.match((await doctor(repo, env)).skips, /No origin remote/);

  for (const address of ["git@git.invalid:acme/widgets.git", "https://me:secret@git.invalid/acme/widgets/"]) {
    await spawn(["git", "config", "remote.origin.url", address], repo.root);
    assert.match(
      (await doctor(repo, env)).fixes,
      /^github: Create the missing labels:\nfor name in oz-review; do\n.*\ndone$/,
    );
  }
  assert.match((await doctor(repo, { GH_TOKEN: github.token })).skips, /Set GITHUB_API_URL/);
  github.settings.pullRequestsForbidden = true;
  assert.match((await doctor(repo, env)).fixes, /Allow GitHub Actions to create and approve pull requests/);
  const restore = github.intercept(({ path }) =>
    path.includes("/actions/") ? { status: 403, body: { message: "Must have admin rights" } } : undefined
  );
  assert.match((await doctor(repo, env)).skips, /Only an admin's token/);
  restore();
  assert.match((await doctor(repo, { ...env, GH_TOKEN: "stale" })).fixes, /does not accept the token/);
  assert.match((await doctor(repo, { ...env, GITHUB_REPOSITORY: "acme/other" })).fixes, /cannot read acme\/other/);
  assert.deepEqual(github.requests.filter(({ writes }) => writes), []);
});

Deno.test("after an init that saw no labels, doctor and a second init name the repository's own", async () => {
  await using repo = await project();
  await repo.ozma(INIT);
  const labels = [...LABELS, "kind/bug", "enhancement", "type: feature", "status: needs info"];
  await using github = await startFixtureGitHub({ path: Deno.env.get("PATH")!, labels });
  const env = { GH_TOKEN: github.token, GITHUB_API_URL: github.url, GITHUB_REPOSITORY: "acme/widgets" };
  const { fixes, skips } = await doctor(repo, env);
  assert.equal(fixes, "");
  for (const said of [skips, (await repo.ozma(INIT, { env })).err]) {
    assert.match(said, /needs_info: \["status: needs info"\][^]*"bug" to "kind\/bug"/);
    assert.doesNotMatch(said, /type: feature/);
  }
});

Deno.test("a workflow of the repository's own needs its label, its schedule and its agent in the files", async () => {
  const own = (name, on, subject) => [
    `.github/oz/workflows/${name}.md`,
    `---\ndescription: Ours\nsubject: ${subject}\non: { ${on} }\nwrites: { ${
      subject === "issue" ? "comment" : "issue"
    }: true }\n---\nDo it.\n`,
  ];
  await using repo = await project();
  await repo.ozma(INIT);
  await repo.write(...own("explain", "label: needs explaining", "issue"));
  await repo.write(...own("digest", "schedule: weekly", "repository"));
  const config = "agent:\n  workflows:\n    explain: { backend: openai, model: m, key_env: OTHER_KEY }\n" +
    "    digest: { backend: openai, model: m, key_env: OTHER_KEY }\n";
  await repo.write(CONFIG, config);
  const { fixes } = await doctor(repo);
  for (const fault of [/label "needs explaining"/, /nothing sets OTHER_KEY/, /needs `contents: write`/]) {
    assert.match(fixes, fault);
  }
  await repo.ozma("upgrade");
  assert.equal((await doctor(repo)).fixes, "");

  await using github = await startFixtureGitHub({ path: Deno.env.get("PATH")!, labels: LABELS });
  const env = { GH_TOKEN: github.token, GITHUB_API_URL: github.url, GITHUB_REPOSITORY: "acme/widgets" };
  assert.match((await doctor(repo, env)).fixes, /for name in 'needs explaining'; do/);
  assert.match((await repo.ozma("init --yes --create-labels", { env })).err, /created +the label needs explaining/);
  assert.equal((await doctor(repo, env)).fixes, "");

  await repo.write(CONFIG, `${config}disabled_workflows: [sweep]\n`);
  assert.match((await doctor(repo)).fixes, /schedule of digest, and it never runs\. Take sweep out/);
});

Deno.test("an agent's program that the workflow file installs need not be on this machine", async () => {
  await using repo = await project({ [CONFIG]: "agent: { backend: acp, command: [some-agent, --acp] }\n" });
  await repo.ozma(INIT);
  assert.match((await doctor(repo)).fixes, /some-agent was not found[^]*in a step before Ozma's/);
  const step = "      - name: Fetch the tasks\n";
  await repo.edit(JOBS, step, `      - run: npm install -g @acme/some-agent-cli\n${step}`);
  assert.equal((await doctor(repo)).fixes, "");
});

Deno.test("upgrade mends all that doctor finds after a scheduled workflow is added, with or without a model", async () => {
  const digest =
    "---\ndescription: A digest\nsubject: repository\non: { schedule: weekly }\nwrites: { issue: true }\n---\nSum up.\n";
  for (const backend of ["builtin", "openai"]) {
    await using repo = await project();
    await repo.ozma(`${INIT} --backend ${backend}`);
    await repo.write(".github/oz/workflows/digest.md", digest);
    await repo.ozma("upgrade");
    assert.equal((await doctor(repo)).fixes, "", backend);
  }
});
