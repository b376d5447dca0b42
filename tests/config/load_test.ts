import assert from "node:assert/strict";
import { agentFor } from "../../lib/config/config.ts";
import { readRoutingConfig } from "../../lib/config/routing_config.ts";
import { loadConfig, parseConfig } from "../../lib/config/load.ts";
import { configOf, hook, inRepository, notice, override, refusal } from "./scratch.ts";

const FILE = ".github/oz/config.yml";

Deno.test("a repository with no config gets the bundled one, which holds only the defaults", async () => {
  await inRepository({}, async (root) => {
    const nothing = { authors: [], labels: [], paths: [] };
    const config = {
      wording: { overrides: {}, silenced: [] },
      agent: {
        backend: "builtin",
        url_auth: "header",
        env: [],
        network: false,
        handle: "oz-agent",
        timeout_minutes: 30,
        workflows: {},
      },
      ownWorkflows: [],
      disabled_workflows: [],
      labels: {
        triaged: ["triaged"],
        needs_triage: [],
        needs_info: ["needs-info"],
        ready_to_spec: ["ready-to-spec"],
        ready_to_implement: ["ready-to-implement"],
        plan_approved: ["plan-approved"],
        review: ["oz-review"],
      },
      specs: { folder: "specs/GH${number}" },
      branches: { prefix: "oz-agent/" },
      comments: { progress: "auto" },
      enforce: { exempt: nothing },
      review: { verdicts: false, ignore: nothing, min_severity: "nit", max_comments: 30, max_parts: 4 },
      fix: { attempts: 0 },
      commits: { signed: "auto" },
      triage: {
        prior_triage_labels: ["triaged"],
        bot_author_allowlist: [],
        comment: "auto",
        labels: { allow: [], deny: [] },
      },
      self_improvement: { base_branch: "auto" },
      budgets: { runs_per_thread: 8, runs_per_day: 50 },
      sweep: { lookback_hours: 24, max_items: 10, reserve_requests: 200 },
      instructions: { fallback_names: ["CLAUDE.md", ".cursorrules"], max_bytes: 32768 },
      hooks: [],
      notify: [],
    };
    assert.deepEqual(await loadConfig(root), { config, file: FILE, bundled: true, warnings: [] });
    assert.deepEqual(configOf(""), config);
  });
});

Deno.test("config.yaml is read too, and both spellings together are refused", async () => {
  await inRepository({ ".github/oz/config.yaml": "enforce: { mode: off }" }, async (root) => {
    const { config, file, bundled } = await loadConfig(root);
    assert.deepEqual([config.enforce.mode, file, bundled], ["off", ".github/oz/config.yaml", false]);
    await Deno.writeTextFile(`${root}/${FILE}`, "");
    assert.match((await refusal(() => loadConfig(root)))[0].message, /both this file and .github\/oz\/config.yml/);
  });
});

Deno.test("a file chosen by name may lie outside the repository, and must exist", async () => {
  await inRepository({ "../draft.yml": "review: { verdicts: true }", "a/b.yml": "review: 3" }, async (root) => {
    assert.equal((await loadConfig(root, { file: "../draft.yml" })).config.review.verdicts, true);
    assert.equal((await refusal(() => loadConfig(root, { file: `${root}/a/b.yml` })))[0].file, "a/b.yml");
    assert.match((await refusal(() => loadConfig(root, { file: "c.yml" })))[0].message, /does not exist/);
  });
});

Deno.test("a config written for oz-for-oss loads", () => {
  const { config, warnings } = parseConfig(
    "version: 1\nself_improvement:\n  reviewers: []\n  base_branch: develop\ntriage:\n  prior_triage_labels:\n    - seen\n" +
      "workflow_comments:\n  shared:\n    error_with_run_link: 'See ${workflow_run_url} (costs $5, or $$6)'\n",
    FILE,
  );
  assert.deepEqual(warnings, []);
  assert.deepEqual(config.self_improvement, { reviewers: [], base_branch: "develop" });
  assert.deepEqual(config.triage.prior_triage_labels, ["seen"]);
  assert.deepEqual(config.wording.overrides, {
    "shared.error_with_run_link": "See ${workflow_run_url} (costs $5, or $$6)",
  });
});

const SAME: [string, string, string][] = [
  ["a quoted version", 'version: "1"', "version: 1"],
  ["document markers", "%YAML 1.1\n---\nenforce: { mode: off }\n...\n---\n", 'enforce: { mode: "off" }'],
  [
    "sections with only comments",
    "agent:\n  # model: x\nhooks:\nworkflow_comments:\n  shared:\nsilenced_comments:",
    "",
  ],
  ["an empty key", "agent:\n  backend:\n  workflows:\n    triage:", "agent: {}"],
  [
    "anchors and merge keys",
    "agent:\n  workflows:\n    spec: &s { model: a, profile: p }\n    learn: { model: b, <<: [*s] }",
    "agent: { workflows: { spec: { model: a, profile: p }, learn: { model: b, profile: p } } }",
  ],
  [
    "logins with @",
    "agent:\n  handle: @bot\nself_improvement:\n  reviewers: [@a, '@o/t']",
    "agent: { handle: bot }\nself_improvement: { reviewers: [a, o/t] }",
  ],
  [
    "text that looks like a number",
    "agent: { model: 4.10, command: [sleep, 010] }",
    'agent: { model: "4.10", command: [sleep, "010"] }',
  ],
  [
    "a command that looks like a boolean",
    "hooks: [{ event: before_write, command: false }]",
    'hooks: [{ event: before_write, command: "false" }]',
  ],
  ["a quoted number", 'agent: { timeout_minutes: "0.5" }', "agent: { timeout_minutes: 0.5 }"],
  ["yes for true", "review: { verdicts: yes }", "review: { verdicts: true }"],
  ["a quoted false", 'review: { verdicts: "false" }', "review: { verdicts: false }"],
  [
    "a no-break space in a label",
    "triage: { prior_triage_labels: [a\u00a0b] }",
    "triage: { prior_triage_labels: [a b] }",
  ],
];
for (const [name, untidy, clean] of SAME) {
  Deno.test(`a config with ${name} means the same as the clean one`, () =>
    assert.deepEqual(configOf(untidy), configOf(clean)));
}

Deno.test("hooks and notices get their defaults, and a block scalar loses its final line ends", () => {
  const config = configOf(
    `${hook('event: after_edit, command: "deno fmt\\ndeno lint"')}\n${notice("type: slack, url_env: SLACK_URL")}\n` +
      override("|+\n      One\n        two  \n\n"),
  );
  assert.deepEqual(config.hooks, [
    {
      event: "after_edit",
      name: "deno fmt",
      command: "deno fmt\ndeno lint",
      block: false,
      timeout_seconds: 30,
      env: [],
    },
  ]);
  assert.deepEqual(config.notify, [{ type: "slack", url_env: "SLACK_URL", outcomes: ["failed", "waiting"] }]);
  assert.deepEqual(config.wording.overrides, { "shared.error_with_run_link": "One\n  two" });
});

Deno.test("a workflow inherits the base's model and program only along with its back end", () => {
  const config = configOf(
    "agent:\n  backend: codex\n  model: big\n  command: [fork]\n  timeout_minutes: 5\n" +
      "  workflows: { triage: { backend: openai }, review: { model: small } }",
  );
  const shared = { url_auth: "header", env: [], network: false, handle: "oz-agent", timeout_minutes: 5 };
  assert.deepEqual(agentFor(config, "triage"), { ...shared, backend: "openai" });
  assert.deepEqual(agentFor(config, "review"), { ...shared, backend: "codex", model: "small", command: ["fork"] });
});

Deno.test("routing sees the config's handle, however the file spells it", async () => {
  const cases = [
    [undefined, "oz-agent"],
    ["agent:\n  # handle: other", "oz-agent"],
    [override("We handle it"), "oz-agent"],
    ["agent: { handle: @bot }", "bot"],
    ['x: &a { "h\\x61ndle": bot }\nagent: { <<: *a }', "bot"],
  ];
  for (const [text, handle] of cases) {
    await inRepository(text ? { [FILE]: text } : {}, async (root) => {
      assert.equal((await readRoutingConfig(root)).agent.handle, handle, text);
    });
  }
});
