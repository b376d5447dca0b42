import assert from "node:assert/strict";
import { startFixtureGitHub } from "../support/github/fixture_github.ts";
import { CONFIG, project, spawn, WORKFLOW } from "./project.ts";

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
  const good = await repo.read(WORKFLOW);
  const faults: [string | RegExp, string, RegExp][] = [
    ["permissions: {}", "permissions: write-all", /`permissions: \{\}` at the top/],
    ["issues: write", "issues: read", /job "prepare" needs `issues: write`/],
    ["contents: write", "contents: read", /job "apply" needs `contents: write`/],
    ["contents: read # for", "contents: write # for", /job "agent" runs the agent, so it must not write/],
    ["persist-credentials: false", "fetch-depth: 1", /job "prepare" leaves the token/],
    ["repository.default_branch", "pull_request.head.sha", /may check out a pull request's config/],
    [/acme\/bot@v1/g, "./.github/actions/ozma", /has no action\.yml/],
    ["permissions: {}", "permissions: {", /ozma\.yml:\d+:\d+: error/],
  ];
  for (const [from, to, expected] of faults) {
    await repo.write(WORKFLOW, good.replace(from, to));
    const { fixes } = await doctor(repo);
    assert.match(fixes, expected);
    assert.ok(!fixes.includes("\n") || to.endsWith("{"), fixes);
  }
});

Deno.test("a config that has outgrown its workflow file is noticed", async () => {
  await using repo = await project();
  await repo.ozma(INIT);
  await repo.write(CONFIG, `${COMMAND}notify: [{ type: slack, url_env: SLACK_URL }]\n`);
  await repo.write(".github/workflows/old.yml", "uses: warpdotdev/oz-for-oss/.github/workflows/x.yml@main\n");
  assert.match((await doctor(repo)).fixes, /three-job form[^]*nothing sets SLACK_URL[^]*old\.yml runs oz-for-oss/);
});

Deno.test("a missing program or key is a fix, and a key is never shown", async () => {
  await using repo = await project({
    [CONFIG]:
      "agent:\n  backend: command\n  command: [./none]\n  workflows:\n    triage: { backend: openai, model: m }\n",
  });
  await repo.ozma(INIT);
  const { fixes } = await doctor(repo);
  assert.match(fixes, /command program: .*none/);
  assert.match(fixes, /openai key: [^]*gh secret set OZMA_AGENT_API_KEY/);
  const keyed = await doctor(repo, { OZMA_AGENT_API_KEY: "dummy-key-123" });
  assert.doesNotMatch(keyed.fixes, /openai/);
  assert.doesNotMatch(keyed.out, /dummy-key-123/);
  await repo.write(CONFIG, "agent: { backend: openai }\n");
  assert.match((await doctor(repo, { OZMA_AGENT_API_KEY: "dummy-key-123" })).fixes, /openai settings: .*agent\.model/);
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
