# Every key of format 1. Later versions must read this file as it stands.
version: 1
workflow_comments:
  create-spec-from-issue:
    complete_created: |
      The [specs](${pr_url}) cost $5 and $$.

      ${spec_preview_markdown}
silenced_comments: [triage-new-issues.disclaimer]
disabled_workflows: [learn]
agent:
  backend: command
  command: [./agent]
  model: large
  env: [MY_AGENT_KEY]
  handle: helper
  timeout_minutes: 12
  profile: terse
  workflows:
    triage: { backend: openai, model: small, base_url: "https://llm.example.com/v1" }
    spec: { backend: codex, url: "wss://llm.example.com", url_auth: query }
enforce: { mode: close }
review: { verdicts: true }
triage: { prior_triage_labels: [seen], bot_author_allowlist: ["sentry[bot]"] }
self_improvement: { reviewers: [octocat], base_branch: next }
budgets: { runs_per_thread: 2, runs_per_day: 3 }
sweep: { lookback_hours: 4, max_items: 5, reserve_requests: 6 }
instructions: { fallback_names: [RULES.md], max_bytes: 1000 }
hooks:
  - {
      event: before_finish,
      name: tests,
      command: make test,
      prompt: Fix it.,
      workflows: [implementation],
      paths: [src/],
      block: true,
      timeout_seconds: 7,
      env: [CI],
    }
  - { event: before_write, name: audit, command: cat, match: close }
notify:
  - { type: webhook, url_env: HOOK_URL, secret_env: HOOK_SECRET, workflows: [review], outcomes: [done] }
  - { type: lark, app_id_env: APP_ID, app_secret_env: APP_SECRET, chat_id: oc_1, base_url: "https://lark.example.com" }
