import assert from "node:assert/strict";
import { parseConfig } from "../../lib/config/load.ts";
import { annotation, formatProblem } from "../../lib/config/problems.ts";
import { hook, notice, override, placeOf, problemsOf, refusal } from "./scratch.ts";

const FILE = ".github/oz/config.yml";
const OVERRIDE = "workflow_comments.shared.error_with_run_link";

const REFUSED: [text: string, place: string, says: RegExp][] = [
  ["triage:\n  bot_author_allowlist: [renovate[bot]]", "2:34", /Put the name in quotes/],
  ["silenced_comments: [triage.disclaimer]", "1:21 silenced_comments[0]", /"triage-new-issues.disclaimer"/],
  [override("Set $HOME"), `3:30 ${OVERRIDE}`, /Write \$\$HOME for the text itself: there is no such/],
  ["version: 2", "1:10 version", /version: 1/],
  ["- a", "1:1", /expected a mapping, found a list/],
  ["agent:\n  modle: x", "2:3 agent.modle", /unknown key. Did you mean "model"/],
  ["agent:\n  modle:", "2:3 agent.modle", /unknown key/],
  ["agent:\n  __proto__: { backend: oz }", "2:3 agent.__proto__", /unknown key/],
  ["agent:\n  backend: codx", "2:12 agent.backend", /Did you mean "codex"/],
  ["agent:\n  backend:codex", "2:3 agent", /space after the colon/],
  ["agent:\n  workflows:\n    reveiw: {}", "3:5 agent.workflows.reveiw", /"review"/],
  ["agent:\n  timeout_minutes: 0", "2:20 agent.timeout_minutes", /more than 0/],
  ["agent:\n  timeout_minutes: 30m", "2:20 agent.timeout_minutes", /no unit/],
  ["agent:\n  timeout_minutes: 1e9", "2:20 agent.timeout_minutes", /at most 7200/],
  ["agent:\n  model: “big”", "2:10 agent.model", /curly quotes/],
  ["agent:\n  backend: command", "1:1 agent.command", /needs a program/],
  ["agent:\n  backend: command\n  command: ./agent -v", "3:12 agent.command", /expected a list/],
  [
    "agent:\n  command: [x]\n  workflows:\n    spec: { backend: command }",
    "4:5 agent.workflows.spec.command",
    /needs a program/,
  ],
  ["agent:\n  base_url: llm.example.com", "2:13 agent.base_url", /https:\/\//],
  [
    "agent:\n  backend: openai\n  url: wss://a.example\n  model: m\ndisabled_workflows: [spec, implementation, pr-comment, verify, learn]",
    "3:3 agent.url",
    /base_url/,
  ],
  ["agent:\n  env: [OK, GITHUB_TOKEN]", "2:13 agent.env[1]", /never passed on/],
  ["agent:\n  env: [ACTIONS_RUNTIME_TOKEN]", "2:9 agent.env[0]", /never passed on/],
  ["budgets: { runs_per_day: 1.5 }", "1:26 budgets.runs_per_day", /whole number/],
  ["instructions: { fallback_names: [../x] }", "1:34 instructions.fallback_names[0]", /inside the folder/],
  ["review: {}\nreview: {}", "2:1 review", /duplicate key.*line 1/],
  ["agent:\n\tbackend: oz", "2:1", /tab/],
  ["agent:\n\u00a0\u00a0backend: oz", "2:1 \u00a0\u00a0backend", /U\+00A0/],
  ["version:\u00a01\nagent: {}", "1:1", /no-break/],
  ["```yaml\nversion: 1\n```", "1:1", /code fence/],
  ["version: 1\n<<<<<<< HEAD\nagent: {}", "2:1", /merge conflict/],
  ["version: 1\n---\nagent: {}", "2:1", /second YAML document/],
  [hook("event: after_edit, command: x, paths: [*.md]"), "2:46 hooks[0].paths[0]", /quotes/],
  [hook("event: after_edit, command: x, paths: [a, !b ]"), "2:49", /quotes/],
  ["workflow_comments: [a]", "1:1 workflow_comments", /expected a mapping/],
  ["workflow_comments:\n  shard: {}", "2:3 workflow_comments.shard", /unknown namespace.*"shared"/],
  ["workflow_comments:\n  shared.spec_preview: x", "2:3 workflow_comments.shared.spec_preview", /under "shared:"/],
  ["workflow_comments:\n  shared:\n    spec_previw: x", "3:5 workflow_comments.shared.spec_previw", /"spec_preview"/],
  [override("42"), `3:26 ${OVERRIDE}`, /expected a string, found a number/],
  [override("[a]"), `3:5 ${OVERRIDE}`, /found a list/],
  [override(""), `3:5 ${OVERRIDE}`, /silenced_comments/],
  [override('" "'), `3:26 ${OVERRIDE}`, /blank.*silenced_comments/],
  [override("See $workflow_run_url"), `3:30 ${OVERRIDE}`, /no braces/],
  [override('"a\\n\\t${workflow_run_url"'), `3:32 ${OVERRIDE}`, /not a complete placeholder/],
  [override("${{ github.run_id }}"), `3:26 ${OVERRIDE}`, /Actions expression/],
  [
    override("| # $x\n      For $5:\n\n        ${workflow_run_ur}"),
    `6:9 ${OVERRIDE}`,
    /Did you mean \$\{workflow_run_url\}/,
  ],
  [override(">-\n      One\n      two ${colour}"), `5:11 ${OVERRIDE}`, /can use:.*\$\{workflow_run_url\}/],
  ["silenced_comments: [triage-new-issues.disclamer]", "1:21 silenced_comments[0]", /"triage-new-issues.disclaimer"/],
  [hook("event: before_finsh, command: x"), "2:14 hooks[0].event", /"before_finish"/],
  [hook("command: x"), "2:5 hooks[0].event", /required/],
  [hook("event: before_agent"), "2:5 hooks[0]", /does nothing/],
  [hook("event: before_tool, command: x, match: '('"), "2:46 hooks[0].match", /regular expression/],
  [hook("event: before_agent, command: x, match: a"), "2:47 hooks[0].match", /never match/],
  [hook("event: before_write, command: x, match: coment"), "2:47 hooks[0].match", /never match.*"comment"/],
  [hook("event: before_workflow, command: x, paths: [a]"), "2:43 hooks[0].paths", /never match/],
  [hook("event: after_edit, command: x, paths: ['!a']"), "2:38 hooks[0].paths", /never match/],
  [hook("event: after_edit, command: x, workflows: []"), "2:38 hooks[0].workflows", /never match/],
  [hook("event: before_agent, command: x, workflows: [announce-ready]"), "2:40 hooks[0].workflows", /needs an agent/],
  [hook("event: before_write, prompt: x"), "2:36 hooks[0].prompt", /no agent/],
  [hook("event: after_workflow, command: x, block: true"), "2:49 hooks[0].block", /nothing left to block/],
  [hook("event: before_agent, prompt: x, block: true"), "2:46 hooks[0].block", /exit code/],
  [hook("event: before_agent, command: x, env: [WARP_API_KEY]"), "2:46 hooks[0].env[0]", /model's key/],
  [notice("type: slack"), "2:5 notify[0].url_env", /needs url_env/],
  [notice("type: webhook, url_env: A"), "2:5 notify[0].secret_env", /needs secret_env/],
  [notice("type: lark, app_id_env: A, app_secret_env: B"), "2:5 notify[0].chat_id", /needs chat_id/],
  [notice("type: feishu"), "2:5 notify[0].url_env", /app_id_env/],
];
for (const [text, place, says] of REFUSED) {
  Deno.test(`${JSON.stringify(text)} is refused at ${place}`, async () => {
    const problems = await problemsOf(text);
    assert.deepEqual(problems.map(placeOf), [place]);
    assert.match(formatProblem(problems[0]), says);
  });
}

const WARNED: [text: string, place: string, says: RegExp][] = [
  ["agents: {}", "1:1 agents", /unknown section.*Did you mean "agent"/],
  ["agent:\nbackend: oz", "2:1 backend", /Indent it under "agent:"/],
  [
    "agent: { backend: openai, model: m }\ndisabled_workflows: [learn]",
    "1:19 agent.backend",
    /implementation, pr-comment, spec, verify will/,
  ],
  [
    "agent: { workflows: { spec: { backend: openai, model: m } } }",
    "1:40 agent.workflows.spec.backend",
    /so spec will/,
  ],
  ["agent: { workflows: { sweep: { model: a } } }", "1:23 agent.workflows.sweep", /asks no agent/],
  [
    "agent:\n  backend: claude\n  workflows: { triage: { backend: openai, model: m } }",
    "3:3 agent.workflows",
    /one OZMA_AGENT_API_KEY.*api.anthropic.com, api.openai.com/,
  ],
  [override("Like #12 did"), `3:31 ${OVERRIDE}`, /starts a YAML comment/],
  [hook("event: after_edit, command: deno\u00a0fmt"), "2:35 hooks[0].command", /no-break/],
  [`${hook("event: before_tool, command: x")}\nagent: { backend: oz }`, "2:14 hooks[0].event", /will not run/],
  [notice("type: slack, url_env: A, chat_id: b"), "2:32 notify[0].chat_id", /does not use/],
];
for (const [text, place, says] of WARNED) {
  Deno.test(`${JSON.stringify(text)} loads with a warning at ${place}`, () => {
    const { warnings } = parseConfig(text, FILE);
    assert.deepEqual(warnings.map(placeOf), [place]);
    assert.match(formatProblem(warnings[0]), says);
  });
}

Deno.test("problems of every kind are reported together, in the order of the file", async () => {
  const problems = await problemsOf(
    `${hook("event: after_workflow, command: x, block: true, nmae: y")}\n${
      override("${a}")
    }\nenforce: 1\nenforce: 2\nsweeps: {}`,
  );
  assert.deepEqual(problems.map(({ key }) => key), [
    "hooks[0].block",
    "hooks[0].nmae",
    OVERRIDE,
    "enforce",
    "enforce",
    "sweeps",
  ]);
  assert.equal(problems[2].source, "    error_with_run_link: ${a}");
});

Deno.test("a blocking before_tool hook is refused only where the back end has tools and cannot honour it", async () => {
  const gated = (agent: string, workflows = "spec") =>
    `agent: { ${agent} }\n${hook(`event: before_tool, command: x, block: true, workflows: [${workflows}]`)}`;
  for (const agent of ["backend: oz", "backend: command, command: [a]", "backend: codex, url: 'ws://localhost:1'"]) {
    assert.deepEqual((await problemsOf(gated(agent))).map(({ key }) => key), ["hooks[0].block"]);
  }
  for (const agent of ["backend: builtin", "backend: codex", "backend: oz, workflows: { spec: { backend: claude } }"]) {
    assert.deepEqual(parseConfig(gated(agent), FILE).warnings, []);
  }
});

Deno.test("a secret written in place of its variable's name is refused and never repeated", async () => {
  const secrets = ["https://hooks.example/T0/B0/zqx", "zqxK3mPaT9vLw2RbN7cYhD", "cli_a1b2c3d4e5f6zqx8", "KEY=zqx"];
  for (const secret of secrets) {
    for (
      const text of [
        notice(`type: slack, url_env: ${secret}`),
        notice(`type: slak, url: ${secret}`),
        `agent:\n  env:\n    - ${secret}`,
      ]
    ) {
      assert.doesNotMatch(JSON.stringify(await problemsOf(text)), /zqx/);
    }
  }
});

Deno.test("a problem prints on one line, and its text cannot start a workflow command", async () => {
  const [problem] = await refusal(() => parseConfig('commits: { "a\\n::stop 5%": 1 }', "a,b:c.yml"));
  const text = "commits.a ::stop 5%: unknown key. Use one of: signed.";
  assert.equal(formatProblem(problem), `a,b:c.yml:1:12: error: ${text}`);
  assert.equal(annotation(problem), `::error file=a%2Cb%3Ac.yml,line=1,col=12::${text.replace("%", "%25")}`);
});
